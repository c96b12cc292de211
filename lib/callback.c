// SPDX-License-Identifier: MIT
/* Playing and recording through a callback, on a thread of the library's. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "lib/stream.h"

static int run_periods(struct drender_stream *stream)
{
	void *buffer = stream->callback_buffer;
	bool reads = stream_reads(stream);
	size_t period, used;
	ssize_t result;

	do {
		/* Asking for sound only once it fits keeps the delay short. */
		stream_take_turn(stream);
		period = stream_newest(stream)->shape.period_frames;
		result = stream_wait(stream, WAIT_PERIOD, false);
		stream_end_turn(stream);
		if (!result && reads)
			result = stream_transfer(stream, buffer, period, false);
		if (result < 0)
			return (int)result;

		used = stream->callback(stream->callback_context, buffer,
					period);
		if (!reads)
			stream_transfer(stream, buffer,
					used < period ? used : period, false);
	} while (used >= period);

	return reads ? 0 : stream_drain(stream, false);
}

static void *callback_thread(void *argument)
{
	struct drender_stream *stream = argument;

	stream->thread_result = run_periods(stream);
	strscpy(stream->thread_error, drender_last_error(),
		sizeof(stream->thread_error));
	return NULL;
}

static int start_thread(struct drender_stream *stream)
{
	struct segment *newest = stream_newest(stream);
	sigset_t all, callers;
	int err;

	stream->callback_buffer = calloc(newest->shape.period_frames,
					 newest->ring.frame_bytes);
	if (!stream->callback_buffer)
		return failed(-ENOMEM, "out of memory");

	/* The program's signals are for its own threads. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &callers);
	err = pthread_create(&stream->thread, NULL, callback_thread, stream);
	pthread_sigmask(SIG_SETMASK, &callers, NULL);
	if (!err)
		return 0;
	free(stream->callback_buffer);
	stream->callback_buffer = NULL;
	return failed(-err, "cannot start a thread: %s", strerror(err));
}

int drender_stream_start(struct drender_stream *stream,
			 drender_callback *callback, void *context)
{
	int err;

	if (!callback)
		return failed(-EINVAL, "the callback is NULL");
	pthread_mutex_lock(&stream->lock);
	if (stream->callback_buffer) {
		err = failed(-EBUSY,
			     "the stream has a callback already: join it first");
	} else {
		stream->callback = callback;
		stream->callback_context = context;
		err = start_thread(stream);
	}
	pthread_mutex_unlock(&stream->lock);
	return err;
}

static void reap_thread(struct drender_stream *stream)
{
	pthread_join(stream->thread, NULL);
	pthread_mutex_lock(&stream->lock);
	free(stream->callback_buffer);
	stream->callback_buffer = NULL;
	pthread_mutex_unlock(&stream->lock);
}

int drender_stream_join(struct drender_stream *stream)
{
	if (!stream->callback_buffer)
		return failed(-EINVAL, "the stream has no callback to join");
	if (pthread_equal(stream->thread, pthread_self()))
		return failed(-EDEADLK, "a callback cannot join itself");
	reap_thread(stream);
	if (stream->thread_result)
		return failed(stream->thread_result, "%s",
			      stream->thread_error);
	return 0;
}

void stream_cancel_callback(struct drender_stream *stream)
{
	if (!stream->callback_buffer)
		return;
	pthread_mutex_lock(&stream->lock);
	stream->error = -ECANCELED;
	pthread_mutex_unlock(&stream->lock);
	/* Ends its poll() even if the daemon is not answering. */
	shutdown(stream->wake_fd, SHUT_RD);
	reap_thread(stream);
}
