// SPDX-License-Identifier: MIT
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>
#include <sndfile.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/format.h"
#include "common/util.h"
#include "daemon/dsp/convert.h"
#include "selftests/host/dsp/signal.h"

/* Odd, and longer than any batch. */
#define COUNT 1001

static double decode_one(enum drender_sample sample, const void *bytes)
{
	double value;

	convert_decode(sample, &value, bytes, 1);
	return value;
}

static double round_trip(enum drender_sample sample, double value)
{
	uint8_t bytes[8];

	convert_encode(sample, bytes, &value, 1, 0);
	return decode_one(sample, bytes);
}

static void every_format_has_its_layout(void **state)
{
	static const struct {
		enum drender_sample sample;
		const char *bytes;
		double value;
	} known[] = {
		{ DRENDER_U8, "\x01", -127 / 0x1p7 },
		{ DRENDER_S8, "\xfe", -2 / 0x1p7 },
		{ DRENDER_S16_LE, "\x01\x82", -0x7dff / 0x1p15 },
		{ DRENDER_S16_RL, "\x01\x82", -0x7dff / 0x1p15 },
		{ DRENDER_S16_BE, "\x82\x01", -0x7dff / 0x1p15 },
		{ DRENDER_U16_LE, "\x01\x82", 0x0201 / 0x1p15 },
		{ DRENDER_U16_BE, "\x82\x01", 0x0201 / 0x1p15 },
		{ DRENDER_S24_3LE, "\x01\x02\x83", -0x7cfdff / 0x1p23 },
		{ DRENDER_S24_3BE, "\x83\x02\x01", -0x7cfdff / 0x1p23 },
		{ DRENDER_S24_LE, "\x01\x02\x83\xff", -0x7cfdff / 0x1p23 },
		{ DRENDER_S24_BE, "\xff\x83\x02\x01", -0x7cfdff / 0x1p23 },
		{ DRENDER_S32_LE, "\x01\x02\x03\x84", -0x7bfcfdff / 0x1p31 },
		{ DRENDER_S32_BE, "\x84\x03\x02\x01", -0x7bfcfdff / 0x1p31 },
		{ DRENDER_F32_LE, "\x02\x00\x40\xbf", -0x1.800004p-1 },
		{ DRENDER_F32_BE, "\xbf\x40\x00\x02", -0x1.800004p-1 },
		{ DRENDER_F64_LE, "\1\0\0\0\0\0\xe8\xbf",
		  -0x1.8000000000001p-1 },
		{ DRENDER_F64_BE, "\xbf\xe8\0\0\0\0\0\1",
		  -0x1.8000000000001p-1 },
		{ DRENDER_MU_LAW, "\x20", -7932 / 0x1p15 },
		{ DRENDER_A_LAW, "\xd5", 8 / 0x1p15 },
		/* SoundDMA's magnitudes, times 8. */
		{ DRENDER_VIDC, "\x00", 0 },
		{ DRENDER_VIDC, "\x03", -1 / 0x1p12 },
		{ DRENDER_VIDC, "\x40", 48 / 0x1p12 },
		{ DRENDER_VIDC, "\x7f", -232 / 0x1p12 },
		{ DRENDER_VIDC, "\xc0", 1008 / 0x1p12 },
		{ DRENDER_VIDC, "\xfe", 3952 / 0x1p12 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(known); i++) {
		uint8_t bytes[8];

		assert_true(decode_one(known[i].sample, known[i].bytes) ==
			    known[i].value);
		convert_encode(known[i].sample, bytes, &known[i].value, 1, 0);
		assert_memory_equal(bytes, known[i].bytes,
				    sample_bytes(known[i].sample));
	}
	/* The spare byte means nothing. */
	assert_true(decode_one(DRENDER_S24_LE, "\0\0\x80\x55") == -1);
}

static void g711_agrees_with_libsndfile(void **state)
{
	uint8_t codes[256];
	int fd = memfd_create("codes", 0);

	for (size_t i = 0; i < sizeof(codes); i++)
		codes[i] = i;
	assert_int_equal(write(fd, codes, sizeof(codes)), sizeof(codes));

	for (int a_law = 0; a_law < 2; a_law++) {
		SF_INFO info = { .samplerate = 8000,
				 .channels = 1,
				 .format = SF_FORMAT_RAW |
					   (a_law ? SF_FORMAT_ALAW :
						    SF_FORMAT_ULAW) };
		double ours[256];
		short theirs[256];
		SNDFILE *file;

		lseek(fd, 0, SEEK_SET);
		file = sf_open_fd(fd, SFM_READ, &info, false);
		assert_int_equal(sf_read_short(file, theirs, 256), 256);
		sf_close(file);
		convert_decode(a_law ? DRENDER_A_LAW : DRENDER_MU_LAW, ours,
			       codes, 256);
		for (size_t i = 0; i < 256; i++)
			assert_true(ours[i] * 32768 == theirs[i]);
	}
	close(fd);
}

/* Each code has 16 steps an octave, so half a step is a 32nd of the value. */
static void logarithmic_codes_are_within_half_a_step(void **state)
{
	for (int sample = DRENDER_MU_LAW; sample <= DRENDER_VIDC; sample++) {
		double top = sample == DRENDER_VIDC ? 31616 : 32768;
		double before = -32768;

		for (int value = -32768; value < 32768; value++) {
			double got = round_trip(sample, value / 0x1p15) *
				     0x1p15;
			double held = fmax(-top, fmin(value, top));

			assert_true(got >= before);
			assert_true(fabs(got - held) <= 8 + fabs(held) / 32);
			before = got;
		}
	}
}

static void what_was_decoded_is_encoded_exactly(void **state)
{
	for (int sample = DRENDER_U8; sample <= DRENDER_S16_RL; sample++) {
		size_t size = sample_bytes(sample);
		uint8_t bytes[1 + COUNT * 8 + 1];
		double first[COUNT], second[COUNT];

		for (size_t i = 0; i < sizeof(bytes); i++)
			bytes[i] = random_word();
		convert_decode(sample, first, bytes + 1, COUNT);
		for (size_t i = 0; i < COUNT; i++)
			assert_true(first[i] ==
				    decode_one(sample, bytes + 1 + i * size));

		memset(bytes, 0x5a, sizeof(bytes));
		convert_encode(sample, bytes + 1, first, COUNT, 99);
		assert_true(bytes[0] == 0x5a &&
			    bytes[1 + COUNT * size] == 0x5a);
		convert_decode(sample, second, bytes + 1, COUNT);
		for (size_t i = 0; i < COUNT; i++)
			assert_true(second[i] == fmax(-1, fmin(first[i], 1)));
	}
}

static void overloads_clip_and_never_wrap(void **state)
{
	static const double loud[] = { 1, 1.00001, 2, 65536, 1e12 };

	for (int sample = DRENDER_U8; sample <= DRENDER_S16_RL; sample++) {
		for (size_t i = 0; i < ARRAY_SIZE(loud); i++) {
			assert_float_equal(round_trip(sample, loud[i]), 0.98,
					   0.021);
			assert_float_equal(round_trip(sample, -loud[i]), -0.98,
					   0.021);
		}
	}
}

static void wild_floats_are_tamed(void **state)
{
	const float narrow[] = { NAN, -NAN, INFINITY, -INFINITY, 1e30F, 1.5F };
	const double wide[] = { NAN, -NAN, INFINITY, -INFINITY, 1e300, 1.5 };
	const double tame[] = { 0, 0, 16, -16, 16, 1.5 };
	double got[ARRAY_SIZE(tame)];

	convert_decode(DRENDER_F32_LE, got, narrow, ARRAY_SIZE(got));
	assert_memory_equal(got, tame, sizeof(got));
	convert_decode(DRENDER_F64_LE, got, wide, ARRAY_SIZE(got));
	assert_memory_equal(got, tame, sizeof(got));
}

enum {
	DITHERED = 1 << 18
};
static double level[DITHERED];
static int16_t words[DITHERED];

/* Triangular dither: no bias, a power of 1/4 at any level, and white. */
static void dither_leaves_only_white_noise(void **state)
{
	for (int eighths = 1; eighths < 8; eighths++) {
		double wanted = 100 + eighths / 8.0, mean = 0;

		for (size_t i = 0; i < DITHERED; i++)
			level[i] = wanted / 32768;
		convert_encode(DRENDER_S16_LE, words, level, DITHERED,
			       (uint64_t)eighths << 29);
		for (size_t i = 0; i < DITHERED; i++) {
			assert_true(fabs(words[i] - wanted) <= 1.5);
			mean += (words[i] - wanted) / DITHERED;
		}
		assert_float_equal(mean, 0, 0.005);
		for (size_t lag = 0; lag < 64; lag++) {
			double power = 0;

			for (size_t i = lag; i < DITHERED; i++)
				power += (words[i] - wanted) *
					 (words[i - lag] - wanted) / DITHERED;
			assert_float_equal(power, lag ? 0 : 0.25, 0.003);
		}
	}
}

static void dither_depends_only_on_the_place(void **state)
{
	const uint64_t start = UINT32_MAX - 500;

	for (size_t i = 0; i < COUNT; i++)
		level[i] = random_between(-1, 1);
	convert_encode(DRENDER_S16_BE, words, level, COUNT, start);
	for (size_t i = 0; i < COUNT; i++) {
		int16_t again;

		convert_encode(DRENDER_S16_BE, &again, level + i, 1, start + i);
		assert_int_equal(again, words[i]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_format_has_its_layout),
		cmocka_unit_test(g711_agrees_with_libsndfile),
		cmocka_unit_test(logarithmic_codes_are_within_half_a_step),
		cmocka_unit_test(what_was_decoded_is_encoded_exactly),
		cmocka_unit_test(overloads_clip_and_never_wrap),
		cmocka_unit_test(wild_floats_are_tamed),
		cmocka_unit_test(dither_leaves_only_white_noise),
		cmocka_unit_test(dither_depends_only_on_the_place),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
