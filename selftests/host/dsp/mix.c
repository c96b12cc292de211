// SPDX-License-Identifier: MIT
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "common/format.h"
#include "common/util.h"
#include "daemon/dsp/mix.h"
#include "selftests/host/dsp/signal.h"

#define FRAMES ((size_t)37)
#define MOST DRENDER_MAX_CHANNELS

static const struct mix_gain unity = { 1, 1 };

static struct drender_format usual(unsigned int channels)
{
	struct drender_format format = {
		DRENDER_S16_LE, 48000, channels, { 0 }
	};

	format_fill_map(&format);
	return format;
}

static void expect_frame(struct drender_format from, struct drender_format to,
			 struct mix_gain gain, const double *in,
			 const double *out)
{
	double input[FRAMES * MOST], output[FRAMES * MOST] = { 0 };
	struct mix_matrix matrix;

	for (size_t i = 0; i < FRAMES * from.channels; i++)
		input[i] = in[i % from.channels];
	mix_matrix_init(&matrix, &from, &to);
	mix_add(&matrix, output, input, FRAMES, gain);
	for (size_t i = 0; i < FRAMES * to.channels; i++)
		assert_true(fabs(output[i] - out[i % to.channels]) < 1e-12);
}

static void like_layouts_add_exactly(void **state)
{
	for (unsigned int channels = 1; channels <= MOST; channels++) {
		double input[FRAMES * MOST], sum[FRAMES * MOST],
			output[FRAMES * MOST];
		struct drender_format format = usual(channels);
		struct mix_matrix matrix;

		for (size_t i = 0; i < FRAMES * MOST; i++) {
			input[i] = (int32_t)random_word() / 0x1p31;
			output[i] = (int32_t)random_word() / 0x1p31;
			sum[i] = output[i] +
				 (i < FRAMES * channels ? input[i] : 0);
		}
		mix_matrix_init(&matrix, &format, &format);
		mix_add(&matrix, output, input, FRAMES, unity);
		assert_memory_equal(output, sum, sizeof(sum));
	}
}

static void mono_and_stereo_reach_the_front(void **state)
{
	const double in[] = { 1, 2 };

	expect_frame(usual(1), usual(2), unity, in, (double[]){ 1, 1 });
	expect_frame(usual(1), usual(6), unity, in, (double[6]){ 1, 1 });
	expect_frame(usual(2), usual(8), unity, in, (double[8]){ 1, 2 });
	expect_frame(usual(2), usual(1), unity, in, (double[]){ 1.5 });
}

static void maps_reorder_channels(void **state)
{
	struct drender_format swapped = { DRENDER_S16_RL, 48000, 2, { 0 } };
	struct drender_format sides = usual(6);
	const double in[] = { 1, 2, 3, 4, 5, 6 };

	format_fill_map(&swapped);
	expect_frame(swapped, usual(2), unity, in, (double[]){ 2, 1 });
	expect_frame(usual(2), swapped, (struct mix_gain){ 1, 0 }, in,
		     (double[]){ 0, 1 });
	sides.map[4] = DRENDER_SIDE_RIGHT;
	sides.map[5] = DRENDER_SIDE_LEFT;
	expect_frame(sides, usual(6), unity, in,
		     (double[]){ 1, 2, 3, 4, 6, 5 });
}

static void surround_folds_down_by_the_standard(void **state)
{
	const double half = sqrt(0.5), sum = 1 + 2.5 * half;

	expect_frame(usual(6), usual(2), unity, (double[]){ 1, 2, 3, 4, 5, 6 },
		     (double[]){ (1 + half * (3 + 2 + 5)) / sum,
				 (2 + half * (3 + 2 + 6)) / sum });
}

static struct drender_format any_layout(void)
{
	struct drender_format format = usual(1 + random_word() % MOST);

	for (size_t i = 0; i < format.channels; i++)
		format.map[i] = 1 + random_word() % DRENDER_TOP_BACK_RIGHT;
	return format;
}

static void no_layout_clips_or_loses_a_channel(void **state)
{
	for (int trial = 0; trial < 5000; trial++) {
		struct drender_format from = any_layout(), to = any_layout();
		double total[MOST] = { 0 };
		struct mix_matrix matrix;

		mix_matrix_init(&matrix, &from, &to);
		for (size_t in = 0; in < from.channels; in++) {
			double input[MOST] = { 0 }, output[MOST] = { 0 },
			       heard = 0;

			input[in] = 1;
			mix_add(&matrix, output, input, 1, unity);
			for (size_t out = 0; out < to.channels; out++) {
				heard += output[out];
				total[out] += fabs(output[out]);
				assert_true(total[out] <= 1 + 1e-12);
			}
			assert_true(heard > 0.04);
		}
	}
}

static void gains_follow_the_sides(void **state)
{
	const struct mix_gain gain = { 0.25, 0.75 };
	const double in[] = { 4, 4, 4, 4, 4, 4 };

	expect_frame(usual(1), usual(2), gain, in, (double[]){ 1, 3 });
	expect_frame(usual(2), usual(2), gain, in, (double[]){ 1, 3 });
	expect_frame(usual(6), usual(6), gain, in,
		     (double[]){ 1, 3, 2, 2, 1, 3 });
}

static void ramps_are_straight(void **state)
{
	for (unsigned int channels = 1; channels <= 2; channels++) {
		struct drender_format from = usual(channels), to = usual(2);
		double input[2 * FRAMES], output[2 * FRAMES];
		struct mix_matrix matrix;

		for (size_t i = 0; i < 2 * FRAMES; i++) {
			input[i] = 64;
			output[i] = 1;
		}
		mix_matrix_init(&matrix, &from, &to);
		mix_add_ramp(&matrix, output, input, FRAMES,
			     (struct mix_gain){ 1, 0 },
			     (struct mix_gain){ -1 / 64.0, 1 / 32.0 });
		for (size_t i = 0; i < FRAMES; i++) {
			assert_true(output[2 * i] == 65 - (double)i);
			assert_true(output[2 * i + 1] == 1 + 2 * (double)i);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(like_layouts_add_exactly),
		cmocka_unit_test(mono_and_stereo_reach_the_front),
		cmocka_unit_test(maps_reorder_channels),
		cmocka_unit_test(surround_folds_down_by_the_standard),
		cmocka_unit_test(no_layout_clips_or_loses_a_channel),
		cmocka_unit_test(gains_follow_the_sides),
		cmocka_unit_test(ramps_are_straight),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
