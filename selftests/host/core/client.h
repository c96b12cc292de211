/* SPDX-License-Identifier: MIT */
/* libdrender calls that must work, for tests whose subject is something else. */
#ifndef SELFTESTS_HOST_CORE_CLIENT_H
#define SELFTESTS_HOST_CORE_CLIENT_H

#include <drender/drender.h>

#include "selftests/host/support/harness.h"

#define assert_works(call)                                               \
	do {                                                             \
		if ((call) < 0)                                          \
			fail_msg("%s: %s", #call, drender_last_error()); \
	} while (0)

void assert_fails(long result, int error, const char *words);

/* Long enough a queue that a busy machine causes no underrun. */
struct drender_params params_s16(uint32_t rate, uint32_t channels);
struct drender_stream *open_with(struct drender_params params);
void write_all(struct drender_stream *stream, const void *data, size_t frames);
void finish(struct drender_stream *stream);
void play(struct drender_params params, const void *data, size_t frames);
struct drender_status status_of(struct drender_stream *stream);

/* Returns once the output has run for that long. */
void let_play(unsigned int ms);

__printf(1, 2) int control(const char *format, ...);

int16_t *make_constant(size_t samples, int16_t value);

/* The largest step between neighbouring frames of a channel, in 16-bit units. */
double largest_step(struct sound sound, unsigned int channel);

#endif
