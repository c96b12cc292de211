// SPDX-License-Identifier: MIT
/*
 * The queue between the audio thread and a driver.  A driver takes frames when
 * it likes, so none can be written again, and the queue is kept short instead.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "daemon/controllers/plugin/plugin.h"
#include "daemon/dsp/convert.h"

/*
 * While a writer is late the audio thread keeps the buffer only half full, so
 * half must cover what the driver holds.  These are on top of that.
 */
#define PLAYBACK_MS 40
#define CAPTURE_MS 500
#define STALL_MS 1500

static struct plugin_pcm *to_queue(struct pcm *pcm)
{
	return container_of(pcm, struct plugin_pcm, pcm);
}

/* Gives the bytes of a span that lie before the end of the ring. */
static size_t find_span(const struct plugin_pcm *queue, int64_t at,
			size_t frames, uint8_t **start)
{
	int64_t first = at % queue->pcm.buffer_frames;

	*start = queue->ring + first * queue->frame_bytes;
	return min64((int64_t)frames, queue->pcm.buffer_frames - first) *
	       queue->frame_bytes;
}

static void copy_in(struct plugin_pcm *queue, const uint8_t *data,
		    size_t frames)
{
	uint8_t *start;
	size_t bytes = find_span(queue, queue->queued, frames, &start);

	memcpy(start, data, bytes);
	memcpy(queue->ring, data + bytes, frames * queue->frame_bytes - bytes);
	queue->queued += (int64_t)frames;
}

static size_t copy_out(struct plugin_pcm *queue, uint8_t *data, size_t room)
{
	size_t frames = min64((int64_t)room, queue->queued - queue->taken);
	uint8_t *start;
	size_t bytes = find_span(queue, queue->taken, frames, &start);

	memcpy(data, start, bytes);
	memcpy(data + bytes, queue->ring, frames * queue->frame_bytes - bytes);
	queue->taken += (int64_t)frames;
	return frames;
}

/* The driver's side */

static void wake_audio_thread(struct plugin_pcm *queue)
{
	queue->heard_ns = monotonic_ns();
	eventfd_write(queue->pcm.wake.fd, 1);
}

size_t plugin_pcm_take(struct plugin_pcm *pcm, void *data, size_t frames)
{
	size_t taken = copy_out(pcm, data, frames);

	for (size_t i = taken; i < frames; i++)
		memcpy((uint8_t *)data + i * pcm->frame_bytes, pcm->silence,
		       pcm->frame_bytes);
	/* Running dry is a gap only if more follows. */
	if (pcm->starved && taken)
		pcm->xruns++;
	pcm->starved = taken < frames;
	return taken;
}

void plugin_pcm_played(struct plugin_pcm *pcm, size_t frames)
{
	pcm->played += (int64_t)frames;
	wake_audio_thread(pcm);
}

void plugin_pcm_give(struct plugin_pcm *pcm, const void *data, size_t frames)
{
	int64_t size = pcm->pcm.buffer_frames;
	size_t skipped = max64((int64_t)frames - size, 0);
	int64_t excess;

	frames -= skipped;
	pthread_mutex_lock(&pcm->capture_lock);
	excess = pcm->queued + (int64_t)frames - pcm->taken - size;
	if (excess > 0 || skipped) {
		pcm->taken += excess;
		pcm->xruns++;
	}
	copy_in(pcm, (const uint8_t *)data + skipped * pcm->frame_bytes,
		frames);
	pthread_mutex_unlock(&pcm->capture_lock);
	wake_audio_thread(pcm);
}

void plugin_pcm_fail(struct plugin_pcm *pcm, int err)
{
	if (pcm->error)
		return;
	strscpy(pcm->error_text, drender_last_error(), sizeof(pcm->error_text));
	pcm->error = err;
	wake_audio_thread(pcm);
}

/* The audio thread's side */

static int check_driver(struct plugin_pcm *queue)
{
	queue->pcm.underruns = queue->xruns;
	if (queue->error)
		return failed(queue->error, "%s", queue->error_text);
	if (queue->start_wanted &&
	    monotonic_ns() - queue->heard_ns > STALL_MS * NSEC_PER_MSEC)
		return failed(-ETIMEDOUT,
			      "the driver has not called back for %d ms",
			      STALL_MS);
	return 0;
}

static int start_driver(struct pcm *pcm)
{
	struct plugin_pcm *queue = to_queue(pcm);

	if (!queue->start_wanted) {
		queue->heard_ns = monotonic_ns();
		queue->start_wanted = true;
		plugin_wake(queue->plugin);
	}
	return 0;
}

static int get_position(struct pcm *pcm, struct pcm_position *position)
{
	struct plugin_pcm *queue = to_queue(pcm);

	position->played = queue->played;
	position->end = queue->queued;
	position->writable = position->end;
	return check_driver(queue);
}

static int write_frames(struct pcm *pcm, int64_t at, const void *data,
			size_t frames)
{
	copy_in(to_queue(pcm), data, frames);
	return 0;
}

static ssize_t read_frames(struct pcm *pcm, void *data, size_t frames)
{
	struct plugin_pcm *queue = to_queue(pcm);

	start_driver(pcm);
	/* The driver wakes us again once it has let go. */
	if (pthread_mutex_trylock(&queue->capture_lock))
		return 0;
	frames = copy_out(queue, data, frames);
	pthread_mutex_unlock(&queue->capture_lock);
	pcm->underruns = queue->xruns;
	return frames ? (ssize_t)frames : check_driver(queue);
}

static void close_pcm(struct pcm *pcm)
{
	plugin_close(to_queue(pcm));
}

static const struct pcm_ops queue_ops = {
	.position = get_position,
	.write = write_frames,
	.commit = start_driver,
	.read = read_frames,
	.close = close_pcm,
};

int plugin_pcm_prepare(struct plugin_pcm *pcm,
		       const struct drender_format *format,
		       uint32_t held_frames, uint32_t burst_frames)
{
	static const double zeros[DRENDER_MAX_CHANNELS];
	struct plugin *plugin = pcm->plugin;
	uint32_t ms = pcm == &plugin->pcms[PLAYBACK] ? PLAYBACK_MS : CAPTURE_MS;
	int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);

	if (fd < 0)
		return failed(-errno, "cannot make a descriptor: %m");
	*pcm = (struct plugin_pcm){
		.pcm = {
			.ops = &queue_ops,
			.format = *format,
			.buffer_frames = format->rate * ms / 1000 +
					 2 * (held_frames + burst_frames),
			.wake = { .fd = fd, .events = POLLIN },
		},
		.plugin = plugin,
		.frame_bytes = drender_frame_bytes(format),
		.capture_lock = PTHREAD_MUTEX_INITIALIZER,
	};
	convert_encode(format->sample, pcm->silence, zeros, format->channels,
		       0);
	pcm->ring = calloc(pcm->pcm.buffer_frames, pcm->frame_bytes);
	if (pcm->ring)
		return 0;
	close(fd);
	return failed(-ENOMEM, "out of memory");
}

void plugin_pcm_release(struct plugin_pcm *pcm)
{
	if (!pcm->ring)
		return;
	close(pcm->pcm.wake.fd);
	free(pcm->ring);
	pcm->ring = NULL;
}
