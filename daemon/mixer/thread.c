// SPDX-License-Identifier: MIT
/*
 * The audio thread: run a cycle, tell the clients, sleep.  It never allocates,
 * logs or waits for a client.
 */
#include <errno.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>

#include "daemon/mixer/engine.h"

/* A converter, or QEMU's, may hold this much when its DMA has moved on. */
#define TAIL_NS (50 * NSEC_PER_MSEC)
#define STALL_NS (2 * NSEC_PER_SEC)
#define SHORTEST_SLEEP_NS (NSEC_PER_MSEC / 4)
#define LOOK_AGAIN_NS NSEC_PER_MSEC

void engine_listen(struct engine *engine)
{
	struct epoll_event events[64];
	int count = epoll_wait(engine->epoll_fd, events, ARRAY_SIZE(events), 0);

	for (int i = 0; i < count; i++) {
		struct stream *stream = events[i].data.ptr;

		if (stream && !stream_listen(stream))
			epoll_ctl(engine->epoll_fd, EPOLL_CTL_DEL,
				  stream->wake_fd, NULL);
	}
}

static bool needs_clearing_up(const struct stream *stream, bool busy)
{
	const struct voice *oldest = list_first_entry(&stream->voices,
						      struct voice, node);

	if (stream->leaving && !busy)
		return true;
	return oldest != stream_newest(stream) && voice_is_spent(oldest);
}

/* Returns how soon a stream needs another look, in ns. */
static int64_t tell_clients(struct engine *engine, bool notice)
{
	int64_t soonest = INT64_MAX;
	struct stream *stream;

	/* Work that ended while we slept is taken to have ended just now. */
	if (engine->busy)
		engine->busy_ns = engine->now_ns;
	engine->busy = false;
	list_for_each_entry(stream, &engine->streams, node) {
		bool busy = stream_is_busy(stream);

		engine->busy |= busy && !engine->changing_rate;
		notice |= needs_clearing_up(stream, busy);
		if (!stream_ask_for_data(stream, engine->now_ns, true))
			soonest = stream->hungry ?
					  0 :
					  min64(soonest, LOOK_AGAIN_NS);
		stream_report(stream, engine->now_ns, true);
	}
	if (notice)
		eventfd_write(engine->notice_fd, 1);
	return soonest;
}

static int64_t linger_left_ns(const struct engine *engine)
{
	int64_t end_ns = engine->busy_ns + (engine->started ? TAIL_NS : 0);
	int64_t linger_ns = TAIL_NS;

	if (engine->direction == PLAYBACK)
		linger_ns = max64(engine->settings.linger_ms * NSEC_PER_MSEC,
				  TAIL_NS);
	if (engine->order == ENGINE_RUN && !engine->changing_rate)
		end_ns = max64(engine->busy_ns, engine->joined_ns) + linger_ns;
	return end_ns - engine->now_ns;
}

/* Returns how long to sleep, 0 when the PCM should close, or an error. */
static int64_t run_cycle(struct engine *engine)
{
	int64_t was_played = engine->played, was_ns = engine->now_ns;
	uint32_t underruns = engine->pcm->underruns;
	bool was_started = engine->started;
	int64_t frames, sleep_ns;

	frames = engine->direction == PLAYBACK ? playback_cycle(engine) :
						 capture_cycle(engine);
	if (frames < 0)
		return frames;
	/* One long gap is our own, from a suspend or SIGSTOP, not the device's. */
	engine->still_ns += min64(engine->now_ns - was_ns, STALL_NS / 4);
	if (!was_started || engine->played != was_played)
		engine->still_ns = 0;
	if (engine->still_ns > STALL_NS)
		return failed(
			-ETIMEDOUT,
			"it has stopped moving sound: check the device or its driver");

	sleep_ns = tell_clients(engine, underruns != engine->pcm->underruns);
	if (engine->order == ENGINE_ABORT ||
	    (!engine->busy && linger_left_ns(engine) <= 0))
		return 0;

	if (!engine->busy)
		sleep_ns = min64(sleep_ns, linger_left_ns(engine));
	sleep_ns = min64(sleep_ns, scale64_up(frames, NSEC_PER_SEC,
					      engine->pcm->format.rate));
	return max64(sleep_ns, SHORTEST_SLEEP_NS);
}

void *engine_thread(void *argument)
{
	struct engine *engine = argument;
	struct pollfd events = { .fd = engine->epoll_fd, .events = POLLIN };
	int64_t sleep_ns;

	pthread_setname_np(pthread_self(), "drenderd-audio");
	engine_lock(engine);
	while ((sleep_ns = run_cycle(engine)) > 0) {
		struct timespec timeout = ns_to_timespec(sleep_ns);
		int ready;

		engine_unlock(engine);
		ready = ppoll(&events, 1, &timeout, NULL);
		engine_lock(engine);
		/* Under the lock, no stream that it names can have been freed. */
		if (ready > 0)
			engine_listen(engine);
	}
	engine->error = (int)sleep_ns;
	strscpy(engine->error_text, drender_last_error(),
		sizeof(engine->error_text));
	engine->thread_ended = true;
	engine_unlock(engine);
	eventfd_write(engine->notice_fd, 1);
	return NULL;
}
