/* SPDX-License-Identifier: MIT */
/*
 * DigitalRenderer.  Each process has its own, which plays as one stream.
 *
 * On RISC OS a buffer leaves the ring when the hardware takes it, a little
 * before it is heard.  Here that is "slack" frames before, which is enough to
 * ride out Linux's scheduling even if the ring is tiny.  Polling is a ring of
 * one buffer.
 *
 * Context: renderer.lock is held for every call, and over both variables.
 */
#ifndef LIB_RISCOS_RENDERER_SESSION_H
#define LIB_RISCOS_RENDERER_SESSION_H

#include "lib/riscos/vidc.h"

#include <drender/riscos/DRender.h>

enum {
	ERROR_CANNOT_START = 0,
	ERROR_BAD_SWI = 1,
	ERROR_ACTIVE = 2,
	ERROR_BUFFER_SIZE = 3,
	ERROR_MEMORY = 4,
	ERROR_INACTIVE = 5,
	ERROR_NO_16_BIT = 10,
	ERROR_RATE = 11,
	ERROR_CHANNELS = 12,
};

/* From one activation to its deactivation. */
struct session {
	struct queue *queue; /* NULL while inactive */
	enum {
		POLLING,
		STREAMING,
		CALLING_BACK
	} mode;
	uint32_t state; /* the bits that do not come from the queue */
	unsigned int channels;
	uint32_t size; /* frames in a buffer */
	uint32_t rate;
	uint32_t period_us; /* 0 in 16-bit mode */
	uint32_t slack;
	uint64_t taken; /* frames that the hardware would have had by now */
	uint32_t buffers_primed;
	uint32_t buffers_given;
	int64_t clock_ns; /* when it started; while paused, how long it ran */
	struct frame *recent; /* the last buffer, indexed modulo size */
	int levels[VIDC_CHANNELS]; /* a frame that is not complete yet */
	unsigned int level_count;
	struct routine fill;
};

/* What lasts from one session to the next. */
struct renderer {
	pthread_mutex_t lock;
	uint32_t buffers; /* in the ring; 0 when not streaming */
	uint32_t flags;
	uint32_t format;
};

extern struct renderer renderer;
extern struct session session;

static inline bool is_16_bit(void)
{
	return session.state & DRState_16bit;
}

_kernel_oserror *session_begin(struct session *wanted);

/* Waits for the buffer that is being filled, if any.  Drops the lock. */
void session_stop_calling_back(void);

/* Drops the lock. */
void session_end(bool play_out);

/* Catches up with playback, and with a *DRenderOff from elsewhere. */
_kernel_oserror *session_update(void);

/* The count is over all channels, and need not make whole frames. */
void session_add(const void *samples, size_t count, bool linear);

/* Sets the pace of the queue to suit the mode, the ring and the flags. */
void session_pace(void);

#endif
