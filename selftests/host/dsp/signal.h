/* SPDX-License-Identifier: MIT */
/* Test signals, and measuring what a resampler makes of them. */
#ifndef SELFTESTS_HOST_DSP_SIGNAL_H
#define SELFTESTS_HOST_DSP_SIGNAL_H

#include "daemon/dsp/resample.h"

/* The same sequence on every run. */
uint32_t random_word(void);
double random_between(double low, double high);

/* A silent ring of at least this many frames.  The caller frees its samples. */
struct frame_ring ring_new(int64_t frames, unsigned int channels);

static inline double *ring_frame(const struct frame_ring *ring, int64_t frame)
{
	return ring->samples + (frame & ring->mask) * ring->channels;
}

struct tone {
	uint32_t from_rate;
	uint32_t to_rate;
	uint32_t hz;
	int64_t first; /* the span of output frames that is judged */
	int64_t frames;
};

/* Both are relative to the input. */
struct response {
	double gain_db;
	double residual_db;
};

/* A stereo frame of a -1 dBFS tone: its sine and its cosine. */
void tone_frame(double *to, uint32_t hz, uint32_t rate, int64_t frame);

/*
 * Only the level is fitted, so an error in timing counts as residual.  So does
 * all that is left of a tone too high for the output.
 */
struct response tone_judge(const struct tone *tone, const double *output);

/* Plays the tone through a stereo resampler for its rates, and judges it. */
struct response tone_resample(const struct tone *tone,
			      struct resampler *resampler);

#endif
