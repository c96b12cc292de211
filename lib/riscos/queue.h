/* SPDX-License-Identifier: MIT */
/*
 * A stereo stream that never makes its writer wait, as a RISC OS module never
 * does.  It keeps every frame until that has been played, and its thread stands
 * in for the sound interrupt: it passes on what the daemon had no room for, and
 * asks the owner for more when little is left.
 *
 * Context: every call is made with the owner's lock held.
 */
#ifndef LIB_RISCOS_QUEUE_H
#define LIB_RISCOS_QUEUE_H

#include "lib/riscos/call.h"

struct frame {
	int16_t left, right;
};

struct queue {
	/* The owner may change these, and then calls queue_flush(). */
	void (*refill)(struct queue *queue); /* may drop the lock */
	uint32_t low_water; /* refill() is called with fewer frames left */
	bool last_resort; /* refill() only stands in for a writer who is late */
	bool ending; /* leave the daemon once all has been played */

	/* The owner may read these.  Counts are in frames. */
	struct drender_stream *stream; /* NULL once it has ended */
	uint32_t rate;
	uint64_t written;
	uint64_t played; /* or too late to change; see queue_update() */
	uint32_t underruns;
	bool paused;
	bool closing;
	int error; /* -ECANCELED if it was stopped, or has ended */
	pid_t process; /* that has the thread: the parent, after a fork */

	pthread_mutex_t *lock;
	pthread_cond_t changed;
	pthread_t thread;
	bool thread_closes;
	bool play_out;
	struct frame *frames;
	size_t capacity;
	uint64_t first; /* the number of frames[0] */
	uint64_t sent; /* to the stream */
	uint64_t origin; /* the frame at the stream's position 0 */
	int64_t gather_until_ns; /* 0 unless frames are being held back */
	char error_text[252];
};

/* How far sound is made ahead of being heard, in frames. */
uint32_t queue_lead(uint32_t rate);

_kernel_oserror *queue_open(struct queue **result, pthread_mutex_t *lock,
			    const char *name, uint32_t rate);

/*
 * Drops the lock while it waits, so the owner must have let go of the pointer.
 * refill() may call it; "closing" is then set, and the queue lasts until
 * refill() returns.  NULL is allowed.
 */
void queue_close(struct queue *queue, bool play_out);

/* Fails if a thread that will never run again has it, as after a fork. */
bool queue_lock_at_exit(pthread_mutex_t *lock);

/* Brings "played" up to date.  Returns "error". */
int queue_update(struct queue *queue);

/* As an error block: NULL if all is well. */
_kernel_oserror *queue_error(const struct queue *queue);

static inline uint64_t queue_left(const struct queue *queue)
{
	return queue->written - queue->played;
}

/* Returns frames to fill in before queue_flush(); NULL sets "error". */
struct frame *queue_append(struct queue *queue, size_t count);
void queue_flush(struct queue *queue);

/* The frames from "played" to "written". */
struct frame *queue_unplayed(struct queue *queue);

/* For the frames that are appended from now on. */
void queue_set_rate(struct queue *queue, uint32_t rate);

/* Plays the unplayed frames afresh: they, or the rate, have changed. */
void queue_restart(struct queue *queue, uint32_t rate);

/* What was left counts as played. */
void queue_discard(struct queue *queue);

void queue_pause(struct queue *queue, bool paused);
void queue_set_gains(struct queue *queue, float left, float right);

#endif
