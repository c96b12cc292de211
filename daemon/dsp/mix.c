// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/util.h"
#include "daemon/dsp/kernels.h"
#include "daemon/dsp/mix.h"

#define SPEAKER(name) BIT(DRENDER_##name)
#define PAIR(name) (SPEAKER(name##_LEFT) | SPEAKER(name##_RIGHT))
#define HALF_POWER M_SQRT1_2

#define LEFT_SPEAKERS                                                         \
	(SPEAKER(FRONT_LEFT) | SPEAKER(BACK_LEFT) | SPEAKER(LEFT_OF_CENTRE) | \
	 SPEAKER(SIDE_LEFT) | SPEAKER(TOP_FRONT_LEFT) |                       \
	 SPEAKER(TOP_BACK_LEFT))
#define RIGHT_SPEAKERS                                    \
	(SPEAKER(FRONT_RIGHT) | SPEAKER(BACK_RIGHT) |     \
	 SPEAKER(RIGHT_OF_CENTRE) | SPEAKER(SIDE_RIGHT) | \
	 SPEAKER(TOP_FRONT_RIGHT) | SPEAKER(TOP_BACK_RIGHT))
#define REAR_SPEAKERS                                                      \
	(PAIR(BACK) | PAIR(SIDE) | PAIR(TOP_BACK) | SPEAKER(BACK_CENTRE) | \
	 SPEAKER(TOP_BACK_CENTRE))

/* A set of speakers that play a channel, each at this weight. */
struct route {
	uint32_t speakers;
	double weight;
};

static uint32_t side_of(uint32_t speaker)
{
	if (speaker & LEFT_SPEAKERS)
		return LEFT_SPEAKERS;
	return speaker & RIGHT_SPEAKERS ? RIGHT_SPEAKERS : UINT32_MAX;
}

/*
 * The nearest speakers that are present, on the same side.  Folding 5.1 into
 * stereo gives ITU-R BS.775's weights, with the effects channel at -9 dB.
 */
static struct route find_route(uint32_t speaker, uint32_t present)
{
	uint32_t side = side_of(speaker);
	bool rear = speaker & REAR_SPEAKERS;
	double spread = side == UINT32_MAX ? HALF_POWER : 1;
	double level = rear				 ? HALF_POWER :
		       speaker == SPEAKER(LOW_FREQUENCY) ? 0.5 :
							   1;
	const struct route choices[] = {
		{ speaker, 1 },
		{ rear ? PAIR(BACK) & side : 0, spread },
		{ rear ? PAIR(SIDE) & side : 0, spread },
		{ rear ? SPEAKER(BACK_CENTRE) : 0, HALF_POWER },
		{ PAIR(FRONT) & side, level * spread },
		{ SPEAKER(FRONT_CENTRE), level * HALF_POWER },
		{ side, level * spread },
	};

	for (size_t i = 0; i < ARRAY_SIZE(choices); i++)
		if (choices[i].speakers & present)
			return choices[i];
	return (struct route){ present, level };
}

static struct route find_mono_route(uint32_t present)
{
	if (present & PAIR(FRONT))
		return (struct route){ PAIR(FRONT), 1 };
	if (present & SPEAKER(FRONT_CENTRE))
		return (struct route){ SPEAKER(FRONT_CENTRE), 1 };
	return (struct route){ present, 1 };
}

/* Scales every output alike, which keeps the balance between them. */
static void prevent_clipping(struct mix_matrix *matrix)
{
	double loudest = 1;

	for (size_t out = 0; out < matrix->to_channels; out++) {
		double sum = 0;

		for (size_t in = 0; in < matrix->from_channels; in++)
			sum += matrix->weight[out][in];
		if (sum > loudest)
			loudest = sum;
	}
	for (size_t out = 0; out < matrix->to_channels; out++)
		for (size_t in = 0; in < matrix->from_channels; in++)
			matrix->weight[out][in] /= loudest;
}

void mix_matrix_init(struct mix_matrix *matrix,
		     const struct drender_format *from,
		     const struct drender_format *to)
{
	uint32_t present = 0;

	*matrix = (struct mix_matrix){ .from_channels = from->channels,
				       .to_channels = to->channels };
	for (size_t out = 0; out < to->channels; out++) {
		uint32_t speaker = BIT(to->map[out]);

		present |= speaker;
		if (!(speaker & LEFT_SPEAKERS))
			matrix->rightness[out] = speaker & RIGHT_SPEAKERS ? 1 :
									    0.5;
	}
	for (size_t in = 0; in < from->channels; in++) {
		struct route route = from->channels == 1 ?
					     find_mono_route(present) :
					     find_route(BIT(from->map[in]),
							present);

		for (size_t out = 0; out < to->channels; out++)
			if (route.speakers & BIT(to->map[out]))
				matrix->weight[out][in] = route.weight;
	}
	prevent_clipping(matrix);
}

void mix_clear(double *to, size_t samples)
{
	kernels->fill(to, samples, 0);
}

static double gain_of(const struct mix_matrix *matrix, size_t out,
		      struct mix_gain gain)
{
	double rightness = matrix->rightness[out];

	return gain.left * (1 - rightness) + gain.right * rightness;
}

/* Returns false if no kernel suits the matrix. */
static bool add_to_stereo(const struct mix_matrix *matrix, double *to,
			  const double *from, size_t frames,
			  struct mix_gain gain)
{
	const double *first = matrix->weight[0], *second = matrix->weight[1];
	double left = first[0] * gain_of(matrix, 0, gain);
	double right = gain_of(matrix, 1, gain);

	if (matrix->from_channels == 1)
		kernels->mix_mono(to, from, frames, left, right * second[0]);
	else if (matrix->from_channels == 2 && first[1] == 0 && second[0] == 0)
		kernels->mix_stereo(to, from, frames, left, right * second[1]);
	else
		return false;
	return true;
}

void mix_add(const struct mix_matrix *matrix, double *to, const double *from,
	     size_t frames, struct mix_gain gain)
{
	size_t ins = matrix->from_channels, outs = matrix->to_channels;

	if (outs == 2 && add_to_stereo(matrix, to, from, frames, gain))
		return;
	/* Most weights are 0, so go through the frames once for each other. */
	for (size_t out = 0; out < outs; out++) {
		for (size_t in = 0; in < ins; in++) {
			double weight = matrix->weight[out][in] *
					gain_of(matrix, out, gain);

			if (weight == 0)
				continue;
			for (size_t i = 0; i < frames; i++)
				to[i * outs + out] += from[i * ins + in] *
						      weight;
		}
	}
}

void mix_add_ramp(const struct mix_matrix *matrix, double *to,
		  const double *from, size_t frames, struct mix_gain gain,
		  struct mix_gain step)
{
	size_t ins = matrix->from_channels, outs = matrix->to_channels;

	for (size_t out = 0; out < outs; out++) {
		double start = gain_of(matrix, out, gain);
		double slope = gain_of(matrix, out, step);

		for (size_t in = 0; in < ins; in++) {
			double weight = matrix->weight[out][in];

			if (weight == 0)
				continue;
			for (size_t i = 0; i < frames; i++)
				to[i * outs + out] +=
					from[i * ins + in] *
					(weight * (start + (double)i * slope));
		}
	}
}
