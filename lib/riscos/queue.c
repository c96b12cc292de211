// SPDX-License-Identifier: MIT
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/riscos/queue.h"

#define DEFAULT_LEAD_MS 60
#define MIN_LEAD_MS 10
#define MAX_LEAD_MS 1000
#define STREAM_SECONDS 4
#define MAX_FRAMES (1U << 28)

/* How long a stream that should be playing out may stand still. */
#define PATIENCE_MS 1000

/* No call holds a module's lock for this long while the daemon answers. */
#define EXIT_LOCK_SECONDS 2

uint32_t queue_lead(uint32_t rate)
{
	const char *text = getenv("DRENDER_RISCOS_LEAD_MS");
	long ms = text && *text ? strtol(text, NULL, 10) : DEFAULT_LEAD_MS;

	return clamp64(ms, MIN_LEAD_MS, MAX_LEAD_MS) * rate / 1000;
}

/* Keeps the first failure of a libdrender call.  Returns whether it worked. */
static bool succeeded(struct queue *queue, long result)
{
	if (result < 0 && result != -EAGAIN && !queue->error) {
		queue->error = (int)result;
		strscpy(queue->error_text, drender_last_error(),
			sizeof(queue->error_text));
	}
	return result >= 0;
}

static void give_up(struct queue *queue, int error, const char *text)
{
	queue->error = error;
	strscpy(queue->error_text, text, sizeof(queue->error_text));
}

_kernel_oserror *queue_error(const struct queue *queue)
{
	if (!queue->error)
		return NULL;
	return swi_error(DRENDER_RISCOS_ERRNO - queue->error, "%s",
			 queue->error_text);
}

int queue_update(struct queue *queue)
{
	struct drender_status status = { .size = sizeof(status) };

	if (queue->error ||
	    !succeeded(queue, drender_stream_status(queue->stream, &status)))
		return queue->error;
	/* What is already on its way to the device cannot ride out a delay. */
	queue->played = clamp64(queue->origin + status.position + status.delay -
					status.queued,
				queue->played, queue->sent);
	queue->underruns = status.underruns;
	return 0;
}

struct frame *queue_unplayed(struct queue *queue)
{
	return queue->frames + (queue->played - queue->first);
}

/* Leaves half free, so that a frame is moved only about once. */
static bool make_room(struct queue *queue, size_t count)
{
	size_t needed = queue_left(queue) + count;
	struct frame *frames;

	memmove(queue->frames, queue_unplayed(queue),
		queue_left(queue) * sizeof(*frames));
	queue->first = queue->played;
	if (2 * needed <= queue->capacity)
		return true;
	if (needed > MAX_FRAMES)
		return false;
	frames = reallocarray(queue->frames, 2 * needed, sizeof(*frames));
	if (!frames)
		return false;
	queue->frames = frames;
	queue->capacity = 2 * needed;
	return true;
}

struct frame *queue_append(struct queue *queue, size_t count)
{
	if (queue->written - queue->first + count > queue->capacity &&
	    !make_room(queue, count)) {
		give_up(queue, -ENOMEM, "Not enough memory to queue the sound");
		return NULL;
	}
	queue->written += count;
	return queue->frames + (queue->written - count - queue->first);
}

/*
 * Sound that started with next to nothing queued would break at the first delay,
 * so after silence it waits a little for more.
 */
static bool is_gathering(struct queue *queue)
{
	int64_t lead = queue_lead(queue->rate), now = monotonic_ns();

	if (queue->paused || queue->ending || queue->closing ||
	    queue->played < queue->sent || queue_left(queue) >= (uint64_t)lead)
		return false;
	if (!queue->gather_until_ns)
		queue->gather_until_ns = now +
					 lead / 2 * NSEC_PER_SEC / queue->rate;
	return now < queue->gather_until_ns;
}

static void send_frames(struct queue *queue)
{
	ssize_t count;

	if (queue->error || queue->sent == queue->written ||
	    is_gathering(queue))
		return;
	queue->gather_until_ns = 0;
	count = drender_stream_write(queue->stream,
				     queue->frames +
					     (queue->sent - queue->first),
				     queue->written - queue->sent);
	if (succeeded(queue, count))
		queue->sent += count;
}

static bool needs_thread(const struct queue *queue)
{
	return !queue->error && !queue->paused &&
	       (queue->refill || queue->ending || queue->sent < queue->written);
}

void queue_flush(struct queue *queue)
{
	send_frames(queue);
	if (needs_thread(queue))
		pthread_cond_signal(&queue->changed);
}

static struct drender_format format_at(uint32_t rate)
{
	return (struct drender_format){
		.sample = DRENDER_S16_LE,
		.rate = rate,
		.channels = 2,
	};
}

void queue_set_rate(struct queue *queue, uint32_t rate)
{
	struct drender_format format = format_at(rate);

	if (!queue->error && rate != queue->rate &&
	    succeeded(queue,
		      drender_stream_set_format(queue->stream, &format, 0)))
		queue->rate = rate;
}

void queue_restart(struct queue *queue, uint32_t rate)
{
	if (queue->error ||
	    !succeeded(queue, drender_stream_drop(queue->stream)))
		return;
	queue->origin = queue->played;
	queue->sent = queue->played;
	queue->gather_until_ns = 0;
	queue_set_rate(queue, rate);
	queue_flush(queue);
}

void queue_discard(struct queue *queue)
{
	queue->played = queue->written;
	queue_restart(queue, queue->rate);
}

void queue_pause(struct queue *queue, bool paused)
{
	if (!queue->error && paused != queue->paused)
		succeeded(queue, drender_stream_pause(queue->stream, paused));
	queue->paused = paused;
	queue_flush(queue);
}

void queue_set_gains(struct queue *queue, float left, float right)
{
	if (!queue->error)
		succeeded(queue,
			  drender_stream_set_gains(queue->stream, left, right));
}

static bool has_played_out(struct queue *queue)
{
	return queue->sent == queue->written &&
	       succeeded(queue, drender_stream_drain(queue->stream));
}

/* Context: no other thread has the queue any more. */
static void play_out(struct queue *queue)
{
	struct pollfd ready = { drender_stream_fd(queue->stream), POLLIN, 0 };
	int64_t deadline = 0;
	uint64_t played = UINT64_MAX;

	while (!queue_update(queue) && !has_played_out(queue)) {
		if (queue->played != played)
			deadline = monotonic_ns() + PATIENCE_MS * NSEC_PER_MSEC;
		else if (monotonic_ns() > deadline)
			return;
		played = queue->played;
		poll(&ready, 1, PATIENCE_MS / 10);
		send_frames(queue);
	}
}

static void destroy(struct queue *queue)
{
	if (queue->play_out && !queue->error && !queue->paused)
		play_out(queue);
	drender_stream_close(queue->stream);
	pthread_cond_destroy(&queue->changed);
	free(queue->frames);
	free(queue);
}

/* Sleeps until the next thing is due, if the stream keeps moving. */
static void wait_for_work(struct queue *queue)
{
	int64_t frames = (int64_t)(queue->sent - queue->played);
	int64_t shortest = max64(queue->rate / 1000, queue->low_water / 4);
	struct timespec until;

	if (!needs_thread(queue)) {
		pthread_cond_wait(&queue->changed, queue->lock);
		return;
	}
	if (queue->sent < queue->written)
		frames /= 2;
	else if (queue->refill)
		frames -= queue->low_water;
	until = ns_to_timespec(
		queue->gather_until_ns ?:
			monotonic_ns() + max64(frames, shortest) *
						 NSEC_PER_SEC / queue->rate);
	pthread_cond_clockwait(&queue->changed, queue->lock, CLOCK_MONOTONIC,
			       &until);
}

/* Returns whether there may be more to do at once. */
static bool work(struct queue *queue)
{
	send_frames(queue);
	if (queue_update(queue) || queue->paused)
		return false;
	if (queue->refill && queue_left(queue) < queue->low_water &&
	    !(queue->last_resort && queue->gather_until_ns)) {
		queue->refill(queue);
		return true;
	}
	if (queue->ending && has_played_out(queue)) {
		drender_stream_close(queue->stream);
		queue->stream = NULL;
		queue->played = queue->written;
		give_up(queue, -ECANCELED, "The stream has ended");
	}
	return false;
}

static void *run(void *context)
{
	struct queue *queue = context;

	pthread_mutex_lock(queue->lock);
	while (!queue->closing)
		if (!work(queue))
			wait_for_work(queue);
	pthread_mutex_unlock(queue->lock);
	if (queue->thread_closes)
		destroy(queue);
	return NULL;
}

/* Signals are for the program's own threads. */
static int start_thread(struct queue *queue)
{
	sigset_t all, before;
	int err;

	sigfillset(&all);
	sigdelset(&all, SIGSEGV);
	sigdelset(&all, SIGBUS);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	err = pthread_create(&queue->thread, NULL, run, queue);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return -err;
}

_kernel_oserror *queue_open(struct queue **result, pthread_mutex_t *lock,
			    const char *name, uint32_t rate)
{
	struct drender_params params = {
		.size = sizeof(params),
		.flags = DRENDER_NONBLOCK,
		.format = format_at(rate),
		.queue_frames = rate * STREAM_SECONDS,
		.name = name,
	};
	struct queue *queue = calloc(1, sizeof(*queue));
	_kernel_oserror *error;

	if (!queue)
		return swi_error(DRENDER_RISCOS_ERRNO + ENOMEM,
				 "Out of memory");
	queue->lock = lock;
	queue->rate = rate;
	queue->process = getpid();
	queue->frames = malloc(sizeof(*queue->frames));
	pthread_cond_init(&queue->changed, NULL);
	if (succeeded(queue, drender_stream_open(&queue->stream, &params)) &&
	    (!queue->frames || start_thread(queue)))
		give_up(queue, -ENOMEM, "Cannot start the sound thread");
	error = queue_error(queue);
	if (error)
		destroy(queue);
	else
		*result = queue;
	return error;
}

void queue_close(struct queue *queue, bool play_out)
{
	pthread_mutex_t *lock;

	/* After a fork the thread, and so the queue, is the parent's. */
	if (!queue || queue->process != getpid())
		return;
	lock = queue->lock;
	queue->closing = true;
	queue->play_out = play_out;
	if (pthread_equal(queue->thread, pthread_self())) {
		queue->thread_closes = true;
		pthread_detach(queue->thread);
		return;
	}
	pthread_cond_signal(&queue->changed);
	pthread_mutex_unlock(lock);
	pthread_join(queue->thread, NULL);
	destroy(queue);
	pthread_mutex_lock(lock);
}

/* By the wall clock: ThreadSanitizer does not know pthread_mutex_clocklock(). */
bool queue_lock_at_exit(pthread_mutex_t *lock)
{
	struct timespec until = { .tv_sec = time(NULL) + EXIT_LOCK_SECONDS };

	return !pthread_mutex_timedlock(lock, &until);
}
