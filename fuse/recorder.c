// SPDX-License-Identifier: MIT
#include <errno.h>
#include <poll.h>
#include <stdlib.h>

#include "common/error.h"
#include "common/wav.h"
#include "fuse/recorder.h"

#define MAX_READ (128 << 10)
/* Programs look at the start of a file to learn its kind, and then go back. */
#define SEEKABLE_BYTES (128 << 10)
#define MAX_FRAME_BYTES (DRENDER_MAX_CHANNELS * sizeof(double))
#define DEFAULT_QUEUE_MS 2000
#define DEFAULT_PERIOD_MS 40
/* How long a signal that is not fatal waits for data, rather than give EINTR. */
#define SIGNAL_GRACE_MS 100

struct recorder {
	struct file *file;
	struct link link;
	size_t frame_bytes;
	struct list_head waiters;
	bool polled;
	int error;
	off_t position; /* where the latest read ended */
	/* The latest stretch of the file: held bytes, from the offset start. */
	off_t start;
	size_t held;
	uint8_t data[SEEKABLE_BYTES + MAX_READ + MAX_FRAME_BYTES];
};

/* Returns 0 once it holds size bytes; otherwise -EAGAIN, or what ended it. */
static int gather(struct recorder *recorder, size_t size)
{
	size_t frame = recorder->frame_bytes;
	ssize_t frames;

	if (recorder->held >= size)
		return 0;
	if (recorder->error)
		return recorder->error;
	frames = drender_stream_read(recorder->link.stream,
				     recorder->data + recorder->held,
				     (size - recorder->held + frame - 1) /
					     frame);
	frames = link_result(&recorder->link, frames);
	if (frames >= 0) {
		recorder->held += frames * frame;
		return recorder->held >= size ? 0 : -EAGAIN;
	}
	if (frames != -EAGAIN && frames != -ECANCELED)
		recorder->error = file_report(recorder->file, (int)frames);
	return (int)frames;
}

static void forget_before(struct recorder *recorder, off_t offset)
{
	size_t size = offset - recorder->start;

	recorder->start = offset;
	recorder->held -= size;
	memmove(recorder->data, recorder->data + size, recorder->held);
}

/* Answers with what there is, or if it must be whole, with all; or fails. */
static int try_read(struct recorder *recorder, fuse_req_t req, size_t size,
		    off_t offset, bool whole)
{
	int64_t at, ready;
	int err;

	if (!recorder->file->ops->seekable)
		offset = recorder->position;
	if (offset < recorder->start)
		return -ESPIPE;
	/* It is looking for what follows the sound. */
	if (offset > SEEKABLE_BYTES &&
	    offset > recorder->start + (off_t)recorder->held) {
		fuse_reply_buf(req, NULL, 0);
		return 0;
	}
	if (offset > SEEKABLE_BYTES)
		forget_before(recorder, offset);

	at = offset - recorder->start;
	size = min64((int64_t)size, MAX_READ);
	err = gather(recorder, at + size);
	ready = clamp64((int64_t)recorder->held - at, 0, (int64_t)size);
	if (err == -EAGAIN && whole)
		return err;
	/* Being stopped is the end of the recording, not a fault. */
	if (err && err != -ECANCELED && !ready)
		return err;
	fuse_reply_buf(req, (char *)recorder->data + at, ready);
	recorder->position = offset + ready;
	return 0;
}

static bool is_readable(struct recorder *recorder)
{
	return recorder->start + (off_t)recorder->held > recorder->position ||
	       recorder->error || link_is_ready(&recorder->link);
}

static bool gives_up(struct waiter *waiter)
{
	if (!waiter->interrupted)
		return false;
	if (!waiter->give_up_ns) {
		if (caller_interruption(waiter->req) == INTERRUPTED_TO_END)
			return true;
		waiter->give_up_ns = monotonic_ns() +
				     SIGNAL_GRACE_MS * NSEC_PER_MSEC;
	}
	task_run_at(waiter->task, waiter->give_up_ns);
	return monotonic_ns() >= waiter->give_up_ns;
}

static void pump(struct task *task)
{
	struct recorder *recorder = container_of(task, struct recorder,
						 link.task);
	/* OSS programs take a short read for a fault. */
	bool whole = recorder->file->node->kind == FILE_DSP;
	struct waiter *waiter, *next;

	list_for_each_entry_safe(waiter, next, &recorder->waiters, link) {
		int err = try_read(recorder, waiter->req, waiter->size,
				   waiter->offset,
				   whole && !waiter->interrupted);

		if (!err)
			waiter_end(waiter);
		else if (err != -EAGAIN)
			fuse_reply_err(waiter_end(waiter), -err);
		else if (gives_up(waiter))
			fuse_reply_err(waiter_end(waiter), EINTR);
	}
	if (recorder->polled && is_readable(recorder)) {
		recorder->polled = false;
		file_wake_poller(recorder->file);
	}
	link_watch(&recorder->link,
		   recorder->polled || !list_empty(&recorder->waiters));
}

static int recorder_read(struct file *file, fuse_req_t req, size_t size,
			 off_t offset)
{
	struct recorder *recorder = file->recorder;
	struct waiter *waiter;

	if (file->flags & O_NONBLOCK)
		return try_read(recorder, req, size, offset, false);
	waiter = waiter_add(&recorder->waiters, req, &recorder->link.task);
	if (!waiter)
		return -ENOMEM;
	waiter->size = size;
	waiter->offset = offset;
	pump(&recorder->link.task);
	return 0;
}

static unsigned int recorder_poll(struct file *file, unsigned int wanted)
{
	struct recorder *recorder = file->recorder;

	if (is_readable(recorder))
		return POLLIN;
	if (wanted & (POLLIN | POLLRDNORM)) {
		recorder->polled = true;
		pump(&recorder->link.task);
	}
	return 0;
}

static void recorder_release(struct file *file)
{
	struct recorder *recorder = file->recorder;

	if (!recorder)
		return;
	waiters_fail(&recorder->waiters, -EINTR);
	link_close(&recorder->link);
	free(recorder);
	file->recorder = NULL;
}

int recorder_open(struct file *file, uint32_t flags,
		  const struct link_setup *setup)
{
	struct recorder *recorder = calloc(1, sizeof(*recorder));
	struct drender_status status;
	int err;

	if (!recorder)
		return failed(-ENOMEM, "no memory for another stream");
	recorder->file = file;
	list_init(&recorder->waiters);
	task_init(&recorder->link.task, pump);
	err = link_open(&recorder->link, file, flags, setup);
	if (err) {
		free(recorder);
		return err;
	}
	status = link_status(&recorder->link);
	recorder->frame_bytes = drender_frame_bytes(&status.format);
	file->recorder = recorder;
	return 0;
}

struct link *recorder_link(struct recorder *recorder)
{
	return &recorder->link;
}

static size_t make_header(uint8_t *header, struct drender_format format)
{
	return wav_header(header, &format, WAV_UNKNOWN_LENGTH);
}

static int open_by_name(struct file *file)
{
	const struct name_options *options = &file->options;
	struct link_setup setup = { 0 };
	struct drender_settings defaults;
	int64_t rate;
	int err = link_get_defaults(&defaults);

	if (err)
		return err;
	/* Left first, unlike the raw default, as other programs would expect. */
	if (!options->wav)
		setup.format = defaults.raw;
	setup.format.sample = DRENDER_S16_LE;
	name_apply_format(options, &setup.format);
	if (options->wav &&
	    !make_header((uint8_t[WAV_HEADER_MAX]){ 0 }, setup.format))
		return failed(
			-EINVAL,
			"WAV cannot hold %s: use u8, s16le, s24le, s32le, f32le, f64le, alaw or mulaw",
			drender_sample_name(setup.format.sample));

	/* A device's own rate is not known yet, but is likely to be near this. */
	rate = setup.format.rate ?: 48000;
	setup.queue_frames = max64(
		scale64_up(rate, options->latency_ms ?: DEFAULT_QUEUE_MS, 1000),
		2);
	setup.period_frames = clamp64(setup.queue_frames / 4, 1,
				      rate * DEFAULT_PERIOD_MS / 1000);
	err = recorder_open(file,
			    file->node->kind == FILE_MONITOR ? DRENDER_MONITOR :
							       DRENDER_CAPTURE,
			    &setup);
	if (!err && options->wav)
		file->recorder->held =
			make_header(file->recorder->data,
				    link_status(&file->recorder->link).format);
	return err;
}

const struct file_ops recorder_ops = {
	.seekable = true,
	.open = open_by_name,
	.read = recorder_read,
	.poll = recorder_poll,
	.release = recorder_release,
};
