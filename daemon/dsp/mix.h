/* SPDX-License-Identifier: MIT */
/* Summing interleaved frames from one channel layout into another. */
#ifndef DAEMON_DSP_MIX_H
#define DAEMON_DSP_MIX_H

#include <drender/drender.h>

struct mix_matrix {
	unsigned int from_channels;
	unsigned int to_channels;
	/* By output, then by input. */
	double weight[DRENDER_MAX_CHANNELS][DRENDER_MAX_CHANNELS];
	/* Each output's share of the right gain: 0, 0.5 in the middle, or 1. */
	double rightness[DRENDER_MAX_CHANNELS];
};

struct mix_gain {
	double left;
	double right;
};

/*
 * Both maps must be filled in.  A speaker that both sides have is copied at
 * exactly 1, and a single channel goes to both front speakers at exactly 1.
 * What the output lacks is mixed down, scaled so that it cannot clip.
 */
void mix_matrix_init(struct mix_matrix *matrix,
		     const struct drender_format *from,
		     const struct drender_format *to);

/* Silences samples.  x86's memset() may go a byte at a time under emulation. */
void mix_clear(double *to, size_t samples);

/* to += matrix * from * gain.  Unity weights and gains add exactly. */
void mix_add(const struct mix_matrix *matrix, double *to, const double *from,
	     size_t frames, struct mix_gain gain);

/* The same, with gain + n * step for frame n. */
void mix_add_ramp(const struct mix_matrix *matrix, double *to,
		  const double *from, size_t frames, struct mix_gain gain,
		  struct mix_gain step);

#endif
