// SPDX-License-Identifier: MIT
#include <errno.h>
#include <poll.h>
#include <stdlib.h>

#include "common/error.h"
#include "common/wav.h"
#include "fuse/recorder.h"

#define MAX_READ (128 << 10)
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
	/* Comes before the stream: a header, or the rest of a split frame. */
	uint8_t carried[WAV_HEADER_MAX];
	size_t carried_size;
};

/* Returns bytes, or -EAGAIN if there are none yet. */
static ssize_t take(struct recorder *recorder, uint8_t *data, size_t size)
{
	size_t frame = recorder->frame_bytes;
	size_t done = min64((int64_t)size, (int64_t)recorder->carried_size);
	ssize_t frames;

	memcpy(data, recorder->carried, done);
	recorder->carried_size -= done;
	memmove(recorder->carried, recorder->carried + done,
		recorder->carried_size);
	if (done == size || recorder->error)
		return done ? (ssize_t)done : recorder->error;

	frames = drender_stream_read(recorder->link.stream, data + done,
				     (size - done + frame - 1) / frame);
	frames = link_result(&recorder->link, frames ?: -EAGAIN);
	if (frames < 0 && frames != -EAGAIN && frames != -ECANCELED)
		recorder->error = file_report(recorder->file, (int)frames);
	/* Being stopped is the end of the recording, not a fault. */
	if (frames < 0)
		return done || frames == -ECANCELED ? (ssize_t)done : frames;
	done += frames * frame;
	if (done > size) {
		recorder->carried_size = done - size;
		memcpy(recorder->carried, data + size, done - size);
	}
	return min64((int64_t)done, (int64_t)size);
}

/* Answers with what there is, or returns an error. */
static int try_read(struct recorder *recorder, fuse_req_t req, size_t size)
{
	static uint8_t data[MAX_READ + sizeof(recorder->carried)];
	ssize_t result = take(recorder, data, min64((int64_t)size, MAX_READ));

	if (result >= 0)
		fuse_reply_buf(req, (char *)data, result);
	return result < 0 ? (int)result : 0;
}

static bool is_readable(struct recorder *recorder)
{
	return recorder->carried_size || recorder->error ||
	       link_is_ready(&recorder->link);
}

/* A waiter's offset is when it gives up, once it has been interrupted. */
static bool gives_up(struct waiter *waiter)
{
	if (!waiter->interrupted)
		return false;
	if (!waiter->offset) {
		if (caller_interruption(waiter->req) == INTERRUPTED_TO_END)
			return true;
		waiter->offset = monotonic_ns() +
				 SIGNAL_GRACE_MS * NSEC_PER_MSEC;
	}
	task_run_at(waiter->task, waiter->offset);
	return monotonic_ns() >= waiter->offset;
}

static void pump(struct task *task)
{
	struct recorder *recorder = container_of(task, struct recorder,
						 link.task);
	struct waiter *waiter, *next;

	list_for_each_entry_safe(waiter, next, &recorder->waiters, link) {
		int err = try_read(recorder, waiter->req, waiter->size);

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
		return try_read(recorder, req, size);
	waiter = waiter_add(&recorder->waiters, req, &recorder->link.task);
	if (!waiter)
		return -ENOMEM;
	waiter->size = size;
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
	struct recorder *recorder = file->recorder;
	struct drender_status status;
	int err;

	if (!recorder) {
		recorder = calloc(1, sizeof(*recorder));
		if (!recorder)
			return failed(-ENOMEM, "no memory for another stream");
		recorder->file = file;
		list_init(&recorder->waiters);
		task_init(&recorder->link.task, pump);
		file->recorder = recorder;
	}
	err = link_open(&recorder->link, file, flags, setup);
	if (err) {
		recorder_release(file);
		return err;
	}
	status = link_status(&recorder->link);
	recorder->frame_bytes = drender_frame_bytes(&status.format);
	recorder->carried_size = 0;
	recorder->error = 0;
	pump(&recorder->link.task);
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
	/* Without a header, it is what would play back as it is. */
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
		file->recorder->carried_size =
			make_header(file->recorder->carried,
				    link_status(&file->recorder->link).format);
	return err;
}

const struct file_ops recorder_ops = {
	.open = open_by_name,
	.read = recorder_read,
	.poll = recorder_poll,
	.release = recorder_release,
};
