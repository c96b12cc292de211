// SPDX-License-Identifier: MIT
#include <err.h>
#include <math.h>
#include <stdlib.h>

#include "common/util.h"
#include "selftests/host/dsp/signal.h"

#define TONE_LEVEL 0.891250938

uint32_t random_word(void)
{
	static uint64_t state = 1;

	state = state * 6364136223846793005ULL + 1442695040888963407ULL;
	return state >> 32;
}

double random_between(double low, double high)
{
	double coarse = random_word();

	return low +
	       (high - low) * (coarse + random_word() * 0x1p-32) * 0x1p-32;
}

struct frame_ring ring_new(int64_t frames, unsigned int channels)
{
	size_t size = roundup_pow_of_two(frames);
	double *samples = calloc(size * channels, sizeof(double));

	if (!samples)
		err(1, "a ring of %zu frames", size);
	return (struct frame_ring){ samples, (int64_t)size - 1, channels };
}

void tone_frame(double *to, uint32_t hz, uint32_t rate, int64_t frame)
{
	/* Whole numbers keep the phase exact, however late the frame. */
	double angle = 2 * M_PI * (double)(frame % rate * hz % rate) / rate;

	to[0] = TONE_LEVEL * sin(angle);
	to[1] = TONE_LEVEL * cos(angle);
}

struct response tone_judge(const struct tone *tone, const double *output)
{
	double energy = TONE_LEVEL * TONE_LEVEL * (double)tone->frames;
	double gain = 0, error = 0, ideal[2];

	for (int64_t i = 0; i < tone->frames && 2 * tone->hz < tone->to_rate;
	     i++) {
		tone_frame(ideal, tone->hz, tone->to_rate, tone->first + i);
		gain += (output[2 * i] * ideal[0] +
			 output[2 * i + 1] * ideal[1]) /
			energy;
	}
	for (int64_t i = 0; i < tone->frames; i++) {
		tone_frame(ideal, tone->hz, tone->to_rate, tone->first + i);
		for (int side = 0; side < 2; side++)
			error += pow(output[2 * i + side] - gain * ideal[side],
				     2);
	}
	return (struct response){ 20 * log10(fabs(gain)),
				  10 * log10(error / energy) };
}

struct response tone_resample(const struct tone *tone,
			      struct resampler *resampler)
{
	int64_t reach = resampler_reach(resampler);
	int64_t first = scale64(tone->first, tone->from_rate, tone->to_rate) -
			reach;
	int64_t last = scale64(tone->first + tone->frames - 1, tone->from_rate,
			       tone->to_rate) +
		       reach;
	struct frame_ring input = ring_new(last - first + 1, 2);
	struct frame_ring output = ring_new(tone->frames, 2);
	struct response response;

	for (int64_t i = first; i <= last; i++)
		tone_frame(ring_frame(&input, i), tone->hz, tone->from_rate, i);
	resampler_add(resampler, &input, tone->first, output.samples,
		      tone->frames);
	response = tone_judge(tone, output.samples);
	free(input.samples);
	free(output.samples);
	return response;
}
