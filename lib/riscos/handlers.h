/* SPDX-License-Identifier: MIT */
/*
 * The 16-bit sound buffer, and the handlers that fill it in turn: SoundDMA's
 * linear handler, then SharedSound's.  Each process has its own, which plays as
 * one stream while any handler is installed.
 *
 * Context: handlers.lock is held for every call, and over all of "handlers".
 */
#ifndef LIB_RISCOS_HANDLERS_H
#define LIB_RISCOS_HANDLERS_H

#include "lib/riscos/call.h"

#define FULL_VOLUME 0xFFFFFFFFU
#define STEP_BITS 24

/* In a handler's R3. */
#define HANDLER_MIX BIT(0)
#define HANDLER_ZEROED BIT(1)
#define HANDLER_SCALED BIT(30)
#define HANDLER_MUTED BIT(31)

/* In the order in which they run.  SharedSound's have their own numbers. */
enum handler_type {
	HANDLER_LINEAR = -1,
	HANDLER_IMMEDIATE,
	HANDLER_CALL_BACK,
	HANDLER_PROCESS,
};

struct handler {
	struct routine routine; /* its address is 0 in a free slot */
	intptr_t parameter;
	enum handler_type type;
	uint32_t flags;
	uint32_t rate; /* in RATE_UNITS; 0 follows the system's */
	uint32_t volume;
	char name[NAME_SIZE];
};

struct handlers {
	pthread_mutex_t lock;
	struct handler slots[1 + MAX_HANDLERS]; /* the linear one is first */
	uint32_t rate; /* Hz; 0 until handlers_know_rate() */
	uint32_t buffer_frames;
	uint32_t driver_volume;
};

extern struct handlers handlers;

_kernel_oserror *handlers_know_rate(void);

/* Moves to the output's nearest rate. */
_kernel_oserror *handlers_set_rate(uint32_t hz);

/* Both are in 8.24 fixed point: microseconds, and source frames. */
uint32_t handlers_period(void);
uint32_t handler_step(const struct handler *handler);

_kernel_oserror *handler_install(struct handler *slot,
				 const struct handler *handler);

/* Waits until it has returned, unless it is the caller.  Drops the lock. */
void handler_remove(struct handler *slot);

uint32_t handlers_underruns(void);

/* An error if the handlers are no longer being heard. */
_kernel_oserror *handlers_check(void);

/* Opens the stream again if it has been lost.  Drops the lock. */
_kernel_oserror *handlers_revive(void);

#endif
