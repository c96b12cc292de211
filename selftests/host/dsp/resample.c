// SPDX-License-Identifier: MIT
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>
#include <soxr.h>

#include "common/util.h"
#include "selftests/host/dsp/signal.h"

#define RESIDUAL_DB (-140)
#define RIPPLE_DB 0.05

/* Kept tables and odd rates, up and down, and the extremes. */
static const struct pair {
	uint32_t from;
	uint32_t to;
} pairs[] = {
	{ 44100, 48000 }, { 48000, 44100 }, { 22050, 48000 }, { 8000, 48000 },
	{ 48000, 96000 }, { 96000, 48000 }, { 48000, 16000 }, { 192000, 44100 },
	{ 22222, 48000 }, { 48000, 22222 }, { 47999, 48000 }, { 48001, 48000 },
	{ 1000, 768000 }, { 1001, 767999 }, { 768000, 8000 }, { 767999, 1000 },
};

#define for_each_pair(pair)                   \
	for (const struct pair *pair = pairs; \
	     pair < pairs + ARRAY_SIZE(pairs); pair++)

static struct resampler *make(const struct pair *pair, unsigned int channels)
{
	struct resampler *resampler = resampler_new(pair->from, pair->to,
						    channels);

	assert_non_null(resampler);
	return resampler;
}

static uint32_t flat_to(const struct pair *pair)
{
	return min64(pair->from, pair->to) * 20000 / 44100;
}

/* Steep ratios get less, as each frame costs more. */
static int64_t share_of(const struct pair *pair, int64_t most, int64_t least)
{
	return clamp64(most * pair->to / pair->from, least, most);
}

static void expect_clean(const struct pair *pair, struct resampler *resampler,
			 uint32_t hz, int64_t first)
{
	struct tone tone = { pair->from, pair->to, hz, first,
			     share_of(pair, 1500, 64) };
	struct response got = tone_resample(&tone, resampler);

	if (!(got.residual_db <= RESIDUAL_DB) ||
	    (hz <= flat_to(pair) && !(fabs(got.gain_db) <= RIPPLE_DB)))
		fail_msg("%u Hz from %u to %u: gain %.3f dB, residual %.1f dB",
			 hz, pair->from, pair->to, got.gain_db,
			 got.residual_db);
}

static void tones_are_flat_and_clean(void **state)
{
	for_each_pair(pair)
	{
		struct resampler *resampler = make(pair, 2);
		int64_t steps = share_of(pair, 100, 3);

		for (int64_t i = 0; i <= steps; i++)
			expect_clean(pair, resampler, flat_to(pair) * i / steps,
				     -700);
		resampler_free(resampler);
	}
}

static void nothing_aliases_going_down(void **state)
{
	for_each_pair(pair)
	{
		uint32_t low = (pair->to + 1) / 2, high = pair->from / 2;
		int64_t steps = share_of(pair, 100, 3);
		struct resampler *resampler;

		if (pair->from < pair->to)
			continue;
		resampler = make(pair, 2);
		/* Closest together at the edge, where the filter is weakest. */
		for (int64_t i = 0; i <= steps; i++)
			expect_clean(pair, resampler,
				     low + (high - low) * i * i * i /
						     (steps * steps * steps),
				     0);
		resampler_free(resampler);
	}
}

static void low_rates_have_no_images_at_all(void **state)
{
	for_each_pair(pair)
	{
		struct resampler *resampler;

		if (pair->from >= 44100)
			continue;
		resampler = make(pair, 2);
		for (uint32_t hz = flat_to(pair); 2 * hz < pair->from;
		     hz += pair->from / 500)
			expect_clean(pair, resampler, hz, 0);
		resampler_free(resampler);
	}
}

/* At these pitches, a millionth of a frame of drift would fail. */
static void no_drift_after_an_hour_or_a_decade(void **state)
{
	for_each_pair(pair)
	{
		struct resampler *resampler = make(pair, 2);
		int64_t hour = 3600LL * pair->to;

		expect_clean(pair, resampler, flat_to(pair) - 1, hour + 1);
		expect_clean(pair, resampler, flat_to(pair) - 1,
			     87660 * hour + 1);
		resampler_free(resampler);
	}
}

static void any_rates_work_in_bounded_memory(void **state)
{
	for (int i = 0; i < 200; i++) {
		struct pair pair = { 1000 * pow(768, random_between(0, 1)),
				     1000 * pow(768, random_between(0, 1)) };
		struct resampler *resampler;

		pair.to += pair.to == pair.from;
		resampler = make(&pair, 2);
		assert_in_range(resampler_bytes(resampler), 1,
				600000 + 16000 * (pair.from / pair.to));
		expect_clean(&pair, resampler, random_word() % flat_to(&pair),
			     (int32_t)random_word());
		resampler_free(resampler);
	}
}

/* Gives it only the frames within reach, with NaN all around them. */
static void add_piece(const struct pair *pair, struct resampler *resampler,
		      const struct frame_ring *whole, int64_t first, double *to,
		      int64_t frames)
{
	int64_t reach = resampler_reach(resampler);
	int64_t start = scale64(first, pair->from, pair->to) - reach;
	int64_t last = scale64(first + frames - 1, pair->from, pair->to) +
		       reach;
	struct frame_ring ring = ring_new(last - start + 2, whole->channels);
	size_t bytes = ring.channels * sizeof(double);

	memset(ring.samples, 0xff, (ring.mask + 1) * bytes);
	for (int64_t i = start; i <= last; i++)
		memcpy(ring_frame(&ring, i), ring_frame(whole, i), bytes);
	resampler_add(resampler, &ring, first, to, frames);
	free(ring.samples);
}

static struct frame_ring noise(int64_t frames, unsigned int channels)
{
	struct frame_ring ring = ring_new(frames, channels);

	for (int64_t i = 0; i < (ring.mask + 1) * channels; i++)
		ring.samples[i] = random_between(-1, 1);
	return ring;
}

static void pieces_in_any_order_give_the_same(void **state)
{
	for_each_pair(pair)
	{
		unsigned int channels = 1 + (pair - pairs + 1) % 3;
		struct resampler *resampler = make(pair, channels);
		int64_t frames = share_of(pair, 5000, 40), first = -frames / 2;
		struct frame_ring input = noise(4096, channels);
		struct frame_ring once = ring_new(frames, channels);
		struct frame_ring pieces = ring_new(frames, channels);

		resampler_add(resampler, &input, first, once.samples, frames);
		for (int64_t end = frames; end;) {
			int64_t size =
				1 + random_word() %
					    min64(end, 1 << random_word() % 11);

			end -= size;
			add_piece(pair, resampler, &input, first + end,
				  ring_frame(&pieces, end), size);
		}
		assert_memory_equal(once.samples, pieces.samples,
				    frames * channels * sizeof(double));
		free(input.samples);
		free(once.samples);
		free(pieces.samples);
		resampler_free(resampler);
	}
}

static void channels_stay_apart_and_silence_adds_nothing(void **state)
{
	struct resampler *resampler = make(pairs, 8);

	for (unsigned int loud = 0; loud < 8; loud++) {
		struct frame_ring input = ring_new(256, 8);
		double output[100 * 8];

		for (int i = 0; i < 256; i++)
			ring_frame(&input, i)[loud] = 0.5;
		for (size_t i = 0; i < ARRAY_SIZE(output); i++)
			output[i] = 0.1;
		resampler_add(resampler, &input, 3, output, 100);
		for (size_t i = 0; i < ARRAY_SIZE(output); i++)
			assert_true(i % 8 == loud ?
					    fabs(output[i] - 0.6) < 1e-6 :
					    output[i] == 0.1);
		free(input.samples);
	}
	resampler_free(resampler);
}

static void holds_back_under_2_ms(void **state)
{
	for (const struct pair *pair = pairs; pair < pairs + 2; pair++) {
		struct resampler *resampler = make(pair, 2);

		assert_in_range(resampler_reach(resampler), 1,
				pair->from / 500);
		resampler_free(resampler);
	}
}

/* A sweep to 15 kHz that fades in and out, so both filters pass all of it. */
static void agrees_with_libsoxr(void **state)
{
	enum {
		IN = 14700,
		OUT = 16000
	};
	soxr_io_spec_t io = soxr_io_spec(SOXR_FLOAT64_I, SOXR_FLOAT64_I);
	soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
	struct frame_ring input = ring_new(IN + 1000, 1);
	struct resampler *resampler = make(pairs, 1);
	static double ours[OUT], theirs[OUT];
	size_t made;

	for (int i = 0; i < IN; i++)
		input.samples[i] = pow(sin(M_PI * i / IN), 4) *
				   sin(M_PI * 15000 / 44100 * i * i / IN);
	assert_null(soxr_oneshot(44100, 48000, 1, input.samples, IN, NULL,
				 theirs, OUT, &made, &io, &quality, NULL));
	assert_int_equal(made, OUT);
	resampler_add(resampler, &input, 0, ours, OUT);
	for (int i = 0; i < OUT; i++)
		assert_true(fabs(ours[i] - theirs[i]) < 1e-6);
	free(input.samples);
	resampler_free(resampler);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(tones_are_flat_and_clean),
		cmocka_unit_test(nothing_aliases_going_down),
		cmocka_unit_test(low_rates_have_no_images_at_all),
		cmocka_unit_test(no_drift_after_an_hour_or_a_decade),
		cmocka_unit_test(any_rates_work_in_bounded_memory),
		cmocka_unit_test(pieces_in_any_order_give_the_same),
		cmocka_unit_test(channels_stay_apart_and_silence_adds_nothing),
		cmocka_unit_test(holds_back_under_2_ms),
		cmocka_unit_test(agrees_with_libsoxr),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
