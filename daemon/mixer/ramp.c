// SPDX-License-Identifier: MIT
#include "common/util.h"
#include "daemon/mixer/ramp.h"

#define RAMP_MS 5

static struct mix_gain ramp_step(const struct ramp *ramp)
{
	double length = (double)(ramp->end - ramp->start);

	return (struct mix_gain){
		(ramp->to.left - ramp->from.left) / length,
		(ramp->to.right - ramp->from.right) / length,
	};
}

static struct mix_gain ramp_at(const struct ramp *ramp, int64_t frame)
{
	double steps = (double)(frame - ramp->start);
	struct mix_gain step;

	if (frame >= ramp->end)
		return ramp->to;
	if (frame <= ramp->start)
		return ramp->from;
	step = ramp_step(ramp);
	return (struct mix_gain){
		ramp->from.left + step.left * steps,
		ramp->from.right + step.right * steps,
	};
}

void ramp_turn(struct ramp *ramp, int64_t frame, uint32_t rate,
	       struct mix_gain gain)
{
	*ramp = (struct ramp){
		.start = frame,
		.end = frame + rate * RAMP_MS / 1000,
		.from = ramp_at(ramp, frame),
		.to = gain,
	};
}

void ramp_mix(const struct ramp *ramp, const struct mix_matrix *matrix,
	      double *to, const double *from, int64_t first, int64_t frames)
{
	while (frames) {
		struct mix_gain gain = ramp_at(ramp, first);
		int64_t piece = frames;

		if (first >= ramp->start && first < ramp->end) {
			piece = min64(frames, ramp->end - first);
			mix_add_ramp(matrix, to, from, piece, gain,
				     ramp_step(ramp));
		} else {
			if (first < ramp->start)
				piece = min64(frames, ramp->start - first);
			mix_add(matrix, to, from, piece, gain);
		}
		to += piece * matrix->to_channels;
		from += piece * matrix->from_channels;
		first += piece;
		frames -= piece;
	}
}
