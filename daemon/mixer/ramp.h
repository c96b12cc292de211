/* SPDX-License-Identifier: MIT */
/*
 * A gain that changes without a click.  It is a function of the frame number,
 * so mixing the same frames again gives the same sound.
 */
#ifndef DAEMON_MIXER_RAMP_H
#define DAEMON_MIXER_RAMP_H

#include "daemon/dsp/mix.h"

struct ramp {
	int64_t start;
	int64_t end;
	struct mix_gain from;
	struct mix_gain to;
};

static inline struct ramp ramp_steady(struct mix_gain gain)
{
	return (struct ramp){ .from = gain, .to = gain };
}

/* Heads for a new gain, from wherever it is at that frame. */
void ramp_turn(struct ramp *ramp, int64_t frame, uint32_t rate,
	       struct mix_gain gain);

/* As mix_add(), for frames that are numbered from first. */
void ramp_mix(const struct ramp *ramp, const struct mix_matrix *matrix,
	      double *to, const double *from, int64_t first, int64_t frames);

#endif
