/* SPDX-License-Identifier: MIT */
/*
 * The resampler's filter: a sinc in a Kaiser window.  It is kept as short
 * polynomials in the phase, so its size does not depend on how many phases a
 * pair of rates has.
 */
#ifndef DAEMON_DSP_LOWPASS_H
#define DAEMON_DSP_LOWPASS_H

#include <stddef.h>
#include <stdint.h>

struct lowpass {
	/* A place n + phase uses frames n - reach + 1 to n + reach. */
	unsigned int reach;
	unsigned int pieces; /* into which the phases from 0 to 1 are cut */
	size_t chunks; /* in a tile: enough for every row */
	size_t margin; /* zeros before and after each run of terms */
	size_t stride;
	size_t bytes;
	float *terms; /* [piece][term][margin + tap] */
};

/* Returns 0 or -ENOMEM. */
int lowpass_init(struct lowpass *lowpass, uint32_t from_rate, uint32_t to_rate);
void lowpass_release(struct lowpass *lowpass);

/* Fills a tile's row with the taps for a phase below 1, after delay zeros. */
void lowpass_fill_row(const struct lowpass *lowpass, float *row, size_t delay,
		      double phase);

#endif
