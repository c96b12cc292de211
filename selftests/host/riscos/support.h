/* SPDX-License-Identifier: MIT */
/* What the tests of the RISC OS modules share. */
#ifndef SELFTESTS_HOST_RISCOS_SUPPORT_H
#define SELFTESTS_HOST_RISCOS_SUPPORT_H

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include <drender/drender.h>
#include <drender/riscos.h>
#include <drender/riscos/swis.h>

#include "selftests/host/support/harness.h"

#define RATE 48000

/* Far enough ahead that a busy machine causes no gap. */
void start_sound_system(void);

/* Each gives the registers afterwards; the inputs run from R0. */
#define REGISTERS(...) (&(_kernel_swi_regs){ { __VA_ARGS__ } })
#define call_swi(number, ...) \
	expect_swi(number, REGISTERS(__VA_ARGS__), NULL, __FILE__, __LINE__)
#define assert_swi_fails(errnum, number, ...)                                  \
	expect_swi(number, REGISTERS(__VA_ARGS__), &(int){ errnum }, __FILE__, \
		   __LINE__)
_kernel_swi_regs expect_swi(int number, _kernel_swi_regs *in, const int *errnum,
			    const char *file, int line);

#define address_of(pointer) ((intptr_t)(pointer))

/* The modules have no way to wait but polling.  Fails after 30 s. */
#define poll_until(condition)                                       \
	for (int64_t deadline = monotonic_ns() + 30 * NSEC_PER_SEC; \
	     !(condition); usleep(1000))                            \
	assert_true(monotonic_ns() < deadline)

/* Runs drender, checks its exit status and gives what it printed. */
char *drender_says(int status, const char *words);
void assert_contains(const char *text, const char *part);

int count_streams(void);

/* Stops the daemon.  The silence at each end is left out. */
struct sound heard(void);
int sample_at(struct sound sound, size_t frame, unsigned int channel);

/* Stereo frames, with the sides changed over. */
int16_t *swapped(const int16_t *samples, size_t frames);

#endif
