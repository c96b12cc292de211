/* SPDX-License-Identifier: MIT */
/* Rings of frames in the mixer's own format. */
#ifndef DAEMON_MIXER_SUMS_H
#define DAEMON_MIXER_SUMS_H

#include <stdlib.h>

#include "common/util.h"
#include "daemon/dsp/resample.h"

/* The size of each of an engine's work areas: small enough to stay in cache. */
#define SCRATCH_SAMPLES 4096

/* Makes a silent ring of at least that length. */
static inline bool sums_alloc(struct frame_ring *ring, int64_t frames,
			      unsigned int channels)
{
	uint64_t length = roundup_pow_of_two(frames);

	ring->mask = (int64_t)length - 1;
	ring->channels = channels;
	ring->samples = calloc(length * channels, sizeof(double));
	return ring->samples;
}

/* Where a frame is.  Cuts *frames to those that follow it in one piece. */
static inline double *sums_span(const struct frame_ring *ring, int64_t first,
				int64_t *frames)
{
	int64_t index = first & ring->mask;

	*frames = min64(*frames, ring->mask + 1 - index);
	return ring->samples + index * ring->channels;
}

#endif
