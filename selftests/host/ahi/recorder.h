/* SPDX-License-Identifier: MIT */
/*
 * What the recording test drivers share.  The words in $TEST_DRIVER say how one
 * behaves.  In $SCRATCH it lists the calls that it gets in "calls", appends what
 * it plays to "played.raw", and records from "input.raw", then silence.
 */
#ifndef SELFTESTS_HOST_AHI_RECORDER_H
#define SELFTESTS_HOST_AHI_RECORDER_H

#include <pthread.h>
#include <stdatomic.h>

#include "common/util.h"

__printf(1, 2) bool option(const char *format, ...);

/* Notes a call.  With "hang=NAME" it never returns; "fail=NAME" gives true. */
__printf(2, 3) bool called(const char *name, const char *format, ...);

void play_bytes(const void *data, size_t bytes);
void record_bytes(void *data, size_t bytes, size_t *offset);

/*
 * Calls tick once a period from a thread, or with "manual" whenever the test
 * calls driver_tick().  With "stall" it gives up after three.
 */
struct ticker {
	void (*tick)(void *context);
	void *context;
	int64_t period_ns;
	pthread_t thread;
	atomic_bool running;
};

enum {
	PLAY,
	RECORD
};

void ticker_start(int way, void (*tick)(void *context), void *context,
		  int64_t period_ns);
void ticker_stop(int way);

/* Waits for that way to be started, and then moves it on by a period. */
void driver_tick(int way);

#endif
