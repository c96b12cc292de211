/* SPDX-License-Identifier: MIT */
/*
 * A linear-phase polyphase resampler that keeps no history.  Output frame n is
 * the input's value at frame n * from_rate / to_rate, exactly, and depends only
 * on the input frames within reach of that place.  So any span can be made
 * again, in any order and in any pieces, with the same result and no drift.
 */
#ifndef DAEMON_DSP_RESAMPLE_H
#define DAEMON_DSP_RESAMPLE_H

#include <stddef.h>
#include <stdint.h>

/* Frame n, which may be negative, is at samples + (n & mask) * channels. */
struct frame_ring {
	double *samples;
	int64_t mask;
	unsigned int channels;
};

struct resampler;

/* The rates differ.  Returns NULL if memory runs out. */
struct resampler *resampler_new(uint32_t from_rate, uint32_t to_rate,
				unsigned int channels);
void resampler_free(struct resampler *resampler);

/* Only input frames floor(place) - reach to floor(place) + reach are used. */
unsigned int resampler_reach(const struct resampler *resampler);

/* The memory that it holds. */
size_t resampler_bytes(const struct resampler *resampler);

/*
 * Adds output frames first to first + frames - 1, interleaved, into to[].  First
 * may be negative.  It never allocates; one thread at a time may use a resampler.
 */
void resampler_add(struct resampler *resampler, const struct frame_ring *from,
		   int64_t first, double *to, size_t frames);

#endif
