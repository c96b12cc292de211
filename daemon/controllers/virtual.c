// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>

#include "common/error.h"
#include "daemon/controllers/virtual.h"

struct virtual_pcm {
	struct pcm pcm;
	struct controller *controller;
	virtual_sink *sink;
	size_t frame_bytes;
	bool running;
	int64_t start_ns;
	int64_t start; /* played, at start_ns */
	int64_t played;
	int64_t end;
	char buffer[]; /* empty without a sink */
};

static struct virtual_pcm *to_virtual(struct pcm *pcm)
{
	return container_of(pcm, struct virtual_pcm, pcm);
}

static char *buffer_span(struct virtual_pcm *device, int64_t first,
			 int64_t *frames)
{
	int64_t index = first % device->pcm.buffer_frames;

	*frames = min64(*frames, device->pcm.buffer_frames - index);
	return device->buffer + index * device->frame_bytes;
}

static int64_t clock_frames(const struct virtual_pcm *device)
{
	if (!device->running)
		return device->played;
	return device->start + scale64(monotonic_ns() - device->start_ns,
				       device->pcm.format.rate, NSEC_PER_SEC);
}

static int virtual_commit(struct pcm *pcm)
{
	struct virtual_pcm *device = to_virtual(pcm);

	if (!device->running) {
		device->running = true;
		device->start = device->played;
		device->start_ns = monotonic_ns();
	}
	return 0;
}

static int virtual_position(struct pcm *pcm, struct pcm_position *position)
{
	struct virtual_pcm *device = to_virtual(pcm);
	int64_t now = clock_frames(device);

	/* A file can wait, so being late leaves no gap in it. */
	if (now > device->end) {
		now = device->end;
		device->running = false;
		pcm->underruns++;
	}
	while (device->sink && device->played < now) {
		int64_t frames = now - device->played;
		const char *data = buffer_span(device, device->played, &frames);
		int err = device->sink(device->controller, data,
				       frames * device->frame_bytes);

		if (err)
			return err;
		device->played += frames;
	}
	device->played = now;
	position->played = now;
	/* Frames are played only here, so no write can come too late. */
	position->writable = now;
	position->end = device->end;
	return 0;
}

static int virtual_write(struct pcm *pcm, int64_t at, const void *data,
			 size_t frames)
{
	struct virtual_pcm *device = to_virtual(pcm);
	int64_t end = at + (int64_t)frames;

	while (device->sink && at < end) {
		int64_t piece = end - at;
		char *to = buffer_span(device, at, &piece);

		memcpy(to, data, piece * device->frame_bytes);
		data = (const char *)data + piece * device->frame_bytes;
		at += piece;
	}
	device->end = max64(device->end, end);
	return 0;
}

static ssize_t virtual_read(struct pcm *pcm, void *data, size_t frames)
{
	struct virtual_pcm *device = to_virtual(pcm);
	int64_t ready;

	virtual_commit(pcm);
	ready = min64(clock_frames(device) - device->played, (int64_t)frames);
	memset(data, 0, ready * device->frame_bytes);
	device->played += ready;
	return ready;
}

static void virtual_close(struct pcm *pcm)
{
	free(to_virtual(pcm));
}

static const struct pcm_ops virtual_ops = {
	.position = virtual_position,
	.write = virtual_write,
	.commit = virtual_commit,
	.read = virtual_read,
	.close = virtual_close,
};

int virtual_open(struct controller *controller,
		 const struct drender_format *format, virtual_sink *sink,
		 struct pcm **pcm)
{
	uint32_t frames = format->rate * LONG_BUFFER_MS / 1000;
	size_t frame_bytes = drender_frame_bytes(format);
	struct virtual_pcm *device =
		calloc(1, sizeof(*device) + (sink ? frames * frame_bytes : 0));

	if (!device)
		return failed(-ENOMEM, "drenderd is out of memory");
	device->pcm.ops = &virtual_ops;
	device->pcm.format = *format;
	device->pcm.buffer_frames = frames;
	device->pcm.wake.fd = -1;
	device->controller = controller;
	device->sink = sink;
	device->frame_bytes = frame_bytes;
	*pcm = &device->pcm;
	return 0;
}

static int null_open(struct controller *controller, enum direction direction,
		     const struct drender_format *wanted, struct pcm **pcm)
{
	struct drender_format format = *wanted;

	format.sample = DRENDER_S32_LE;
	return virtual_open(controller, &format, NULL, pcm);
}

static void null_destroy(struct controller *controller)
{
	free(controller);
}

static const struct controller_ops null_ops = {
	.open = null_open,
	.destroy = null_destroy,
};

int null_controller_new(const char *unused, struct controller **controller)
{
	*controller = calloc(1, sizeof(**controller));
	if (!*controller)
		return failed(-ENOMEM, "drenderd is out of memory");
	controller_init(*controller, &null_ops, "null", "");
	(*controller)->flags = DRENDER_DEVICE_PLAYS | DRENDER_DEVICE_RECORDS;
	return 0;
}
