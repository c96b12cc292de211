/* SPDX-License-Identifier: MIT */
#ifndef LIB_STREAM_H
#define LIB_STREAM_H

#include "lib/connection.h"
#include "lib/segment.h"

/*
 * Locks, outermost first: turn, lock, daemon.lock.  Only the holder of turn may
 * take bytes from wake_fd, so a sleeper never loses its wake-up to another thread.
 */
struct drender_stream {
	struct drender daemon;
	pthread_mutex_t turn; /* held through a whole transfer or drain */
	pthread_mutex_t lock; /* for all below; never held across a wait */
	int wake_fd;
	struct wire_open opened_with;
	float gains[2];
	atomic_bool nonblock;
	atomic_bool polled; /* the program has asked for wake_fd */
	enum ring_wait last_wait;

	int error; /* found on our side: -EPIPE, or -ECANCELED while closing */
	int64_t checked_ns; /* when we last looked for the daemon's hang-up */

	struct segment segments[PROTOCOL_MAX_FORMATS]; /* oldest first */
	unsigned int segment_count;
	int64_t earlier_frames; /* played from segments that have gone */

	drender_callback *callback;
	void *callback_context;
	void *callback_buffer; /* not NULL while there is a thread to join */
	pthread_t thread;
	int thread_result;
	char thread_error[ERROR_TEXT_SIZE];
};

static inline struct segment *stream_newest(struct drender_stream *stream)
{
	return &stream->segments[stream->segment_count - 1];
}

static inline bool stream_reads(const struct drender_stream *stream)
{
	return stream->opened_with.flags & (DRENDER_CAPTURE | DRENDER_MONITOR);
}

/* Context for these four: lock held. */

/* The error that has ended the stream, with its text set, or 0. */
int stream_error(struct drender_stream *stream);
void stream_check_daemon(struct drender_stream *stream);
void stream_forget_played(struct drender_stream *stream);
/* Tells the daemon of new data, if it has asked to be told. */
void stream_announce(struct drender_stream *stream);

/* Context: turn and lock held; it lets go of lock while it sleeps. */
int stream_wait(struct drender_stream *stream, enum ring_wait what,
		bool nonblock);

/* As the public calls, but in the mode given here. */
ssize_t stream_transfer(struct drender_stream *stream, void *data,
			size_t frames, bool nonblock);
int stream_drain(struct drender_stream *stream, bool nonblock);

void stream_take_turn(struct drender_stream *stream);
void stream_end_turn(struct drender_stream *stream);

/* Ends the callback's thread, if there is one, without draining. */
void stream_cancel_callback(struct drender_stream *stream);

#endif
