// SPDX-License-Identifier: MIT
/*
 * Every set of kernels that this processor can run, against plain C.  It needs
 * only libc and prints its own TAP, so that it can be cross-compiled for NEON.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/format.h"
#include "common/util.h"
#include "daemon/dsp/convert.h"
#include "daemon/dsp/kernels.h"
#include "selftests/host/dsp/signal.h"

/* Each length up to this is tried, which meets every unrolled loop's tail. */
#define LONGEST ((size_t)100)

/* Often an exact sample, a tie, or too loud. */
static double awkward_value(void)
{
	static const double edges[] = {
		0,     1,   -1,	  1 - 0x1p-16, 1 - 0x1p-32, 0x1p-32, -0x3p-32,
		1e-40, 1.5, -1.5, 70000,       -70000,	    1e12,    -1e12
	};

	switch (random_word() % 3) {
	case 0:
		return edges[random_word() % ARRAY_SIZE(edges)];
	case 1:
		return (int16_t)random_word() / 0x1p15;
	default:
		return random_between(-1, 1);
	}
}

static void fill_awkward(double *values, size_t count)
{
	for (size_t i = 0; i < count; i++)
		values[i] = awkward_value();
}

static bool same_bits(const void *a, const void *b, size_t bytes)
{
	return !memcmp(a, b, bytes);
}

static bool decodes(const struct kernels *set, size_t count)
{
	static const uint8_t extremes[] = { 0, 0x7f, 0x80, 0xff };
	bool same = true;

	for (int sample = DRENDER_U8; sample <= DRENDER_S16_RL; sample++) {
		/* Unaligned, and with no slack for a sanitizer to overlook. */
		size_t size = 1 + count * sample_bytes(sample);
		uint8_t *bytes = malloc(size);
		double got[2][LONGEST + 1] = { 0 };

		if (!bytes)
			return false;
		for (size_t i = 0; i < size; i++)
			bytes[i] = random_word() % 2 ?
					   random_word() :
					   extremes[random_word() % 4];
		for (int i = 0; i < 2; i++) {
			kernels = i ? set : &plain_kernels;
			convert_decode(sample, got[i], bytes + 1, count);
		}
		same &= same_bits(got[0], got[1], sizeof(got[0]));
		free(bytes);
	}
	return same;
}

static bool encodes(const struct kernels *set, size_t count)
{
	bool same = true;

	for (int sample = DRENDER_U8; sample <= DRENDER_S16_RL; sample++) {
		uint8_t got[2][8 * LONGEST + 8] = { 0 };
		uint32_t place = random_word();
		double values[LONGEST];

		fill_awkward(values, LONGEST);
		for (int i = 0; i < 2; i++) {
			kernels = i ? set : &plain_kernels;
			convert_encode(sample, got[i] + 1, values, count,
				       place);
		}
		same &= same_bits(got[0], got[1], sizeof(got[0]));
	}
	return same;
}

static bool mixes(const struct kernels *set, size_t frames)
{
	double left = random_between(0, 2), right = random_between(0, 2);
	double values[2 * LONGEST], got[2][2 * LONGEST + 2] = { 0 };

	fill_awkward(values, ARRAY_SIZE(values));
	for (int i = 0; i < 2; i++) {
		kernels = i ? set : &plain_kernels;
		kernels->fill(got[i] + 1, frames, left);
		kernels->mix_stereo(got[i], values, frames, left, right);
		kernels->mix_mono(got[i], values, frames, right, left);
		kernels->mix_stereo(got[i], values, frames, 0.3, 0.7);
	}
	return same_bits(got[0], got[1], sizeof(got[0]));
}

static bool splits_and_merges(const struct kernels *set, size_t frames)
{
	double values[3 * LONGEST], got[2][3 * LONGEST + 1] = { 0 };
	float floats[2][3 * LONGEST + 1] = { 0 };
	bool same = true;

	for (unsigned int channels = 1; channels <= 3; channels++) {
		fill_awkward(values, ARRAY_SIZE(values));
		for (int i = 0; i < 2; i++) {
			struct planes planes = { floats[i], LONGEST, channels };

			kernels = i ? set : &plain_kernels;
			kernels->split(&planes, values, frames);
			kernels->merge(got[i], &planes, frames);
		}
		same &= same_bits(floats[0], floats[1], sizeof(floats[0])) &&
			same_bits(got[0], got[1], sizeof(got[0]));
	}
	return same;
}

/* The first two have unrolled loops; then even and odd widths, and odd rates. */
static const uint32_t rates[][2] = {
	{ 44100, 48000 }, { 8000, 48000 },  { 96000, 48000 },
	{ 48000, 44100 }, { 22222, 48000 },
};

/* The sets round differently, so a few units in a float's last place pass. */
static bool resamples(const struct kernels *set, size_t frames)
{
	const uint32_t *rate = rates[frames % ARRAY_SIZE(rates)];
	struct frame_ring ring = ring_new(512, 1 + frames % 3);
	double got[2][3 * LONGEST + 1] = { 0 };
	int64_t first = (int32_t)random_word();
	bool close = true;

	for (size_t i = 0; i < (size_t)512 * ring.channels; i++)
		ring.samples[i] = random_between(-1, 1);
	for (int i = 0; i < 2; i++) {
		struct resampler *resampler;

		kernels = i ? set : &plain_kernels;
		resampler = resampler_new(rate[0], rate[1], ring.channels);
		resampler_add(resampler, &ring, first, got[i], frames);
		resampler_free(resampler);
	}
	for (size_t i = 0; i < ARRAY_SIZE(got[0]); i++)
		close &= fabs(got[0][i] - got[1][i]) < 4e-7;
	free(ring.samples);
	return close;
}

static bool resamples_cleanly(const struct kernels *set, size_t step)
{
	const uint32_t *rate = rates[step % ARRAY_SIZE(rates)];
	uint32_t top = min64(rate[0], rate[1]) * 20000 / 44100;
	struct tone tone = { rate[0], rate[1], top * step / LONGEST, 0, 500 };
	struct resampler *resampler;
	struct response got;

	kernels = set;
	resampler = resampler_new(rate[0], rate[1], 2);
	got = tone_resample(&tone, resampler);
	resampler_free(resampler);
	return got.residual_db <= -140 && fabs(got.gain_db) <= 0.05;
}

static const struct check {
	const char *name;
	bool (*holds)(const struct kernels *set, size_t length);
} checks[] = {
	{ "resamples_cleanly", resamples_cleanly },
	{ "decodes", decodes },
	{ "encodes", encodes },
	{ "mixes", mixes },
	{ "splits_and_merges", splits_and_merges },
	{ "resamples", resamples },
};

static bool run_check(const struct check *check, const struct kernels *set)
{
	for (size_t length = 0; length <= LONGEST; length++) {
		if (!check->holds(set, length)) {
			printf("# wrong at length %zu\n", length);
			return false;
		}
	}
	return true;
}

int main(void)
{
	int count = 0, failures = 0;

	for (unsigned int index = 0; kernels_available(index); index++) {
		const struct kernels *set = kernels_available(index);
		/* Only the first check tells anything about plain C itself. */
		size_t useful = set == &plain_kernels ? 1 : ARRAY_SIZE(checks);

		for (size_t i = 0; i < useful; i++) {
			bool passed = run_check(&checks[i], set);

			printf("%s %d - %s_%s\n", passed ? "ok" : "not ok",
			       ++count, set->name, checks[i].name);
			failures += !passed;
		}
	}
	printf("1..%d\n", count);
	return failures != 0;
}
