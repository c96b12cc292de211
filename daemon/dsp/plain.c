// SPDX-License-Identifier: MIT
/* The inner loops in plain C: the reference, and the last resort. */
#include "daemon/dsp/sample.h"

static void decode_s16(double *to, const void *from, size_t count)
{
	for (size_t i = 0; i < count; i++)
		to[i] = from_integer(load_le((const uint8_t *)from + 2 * i, 2),
				     16);
}

static void decode_s24(double *to, const void *from, size_t count)
{
	for (size_t i = 0; i < count; i++)
		to[i] = from_integer(load_le((const uint8_t *)from + 3 * i, 3),
				     24);
}

static void decode_s32(double *to, const void *from, size_t count)
{
	for (size_t i = 0; i < count; i++)
		to[i] = from_integer(load_le((const uint8_t *)from + 4 * i, 4),
				     32);
}

static void decode_f32(double *to, const void *from, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		uint32_t word = load_le((const uint8_t *)from + 4 * i, 4);
		float value;

		memcpy(&value, &word, sizeof(value));
		to[i] = from_float(value);
	}
}

static void encode_s16(void *to, const double *from, size_t count,
		       uint32_t place)
{
	for (size_t i = 0; i < count; i++) {
		double value = from[i];

		if (value * 0x1p15 != nearest(value * 0x1p15))
			value += dither_at(place + i) * 0x1p-31;
		store_le((uint8_t *)to + 2 * i, 2, to_integer(value, 16));
	}
}

static void encode_s32(void *to, const double *from, size_t count)
{
	for (size_t i = 0; i < count; i++)
		store_le((uint8_t *)to + 4 * i, 4, to_integer(from[i], 32));
}

static void encode_f32(void *to, const double *from, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		float value = (float)clip(from[i], -1, 1);
		uint32_t word;

		memcpy(&word, &value, sizeof(word));
		store_le((uint8_t *)to + 4 * i, 4, word);
	}
}

static void fill(double *to, size_t count, double value)
{
#pragma GCC unroll 8
	for (size_t i = 0; i < count; i++)
		to[i] = value;
}

static void mix_stereo(double *to, const double *from, size_t frames,
		       double left, double right)
{
	for (size_t i = 0; i < 2 * frames; i += 2) {
		to[i] += from[i] * left;
		to[i + 1] += from[i + 1] * right;
	}
}

static void mix_mono(double *to, const double *from, size_t frames, double left,
		     double right)
{
	for (size_t i = 0; i < frames; i++) {
		to[2 * i] += from[i] * left;
		to[2 * i + 1] += from[i] * right;
	}
}

static void split(const struct planes *to, const double *from, size_t frames)
{
	for (size_t channel = 0; channel < to->channels; channel++) {
		float *plane = to->samples + channel * to->stride;

		for (size_t i = 0; i < frames; i++)
			plane[i] = (float)from[i * to->channels + channel] +
				   FLUSH_TINY - FLUSH_TINY;
	}
}

static void merge(double *to, const struct planes *from, size_t frames)
{
	for (size_t channel = 0; channel < from->channels; channel++) {
		const float *plane = from->samples + channel * from->stride;

		for (size_t i = 0; i < frames; i++)
			to[i * from->channels + channel] += plane[i];
	}
}

static void fill_row(float *row, size_t chunks, const float *terms,
		     size_t stride, float x)
{
	for (size_t tap = 0; tap < chunks * TILE_LANES; tap++) {
		double sum = 0;

#pragma GCC unroll 8
		for (size_t term = FILTER_TERMS; term--;)
			sum = sum * x + terms[term * stride + tap];
		row[tap / TILE_LANES * TILE_CHUNK + tap % TILE_LANES] =
			(float)sum;
	}
}

static float filter_row(const float *row, const float *from, size_t chunks)
{
	double sums[TILE_LANES] = { 0 }, total = 0;

	for (; chunks--; row += TILE_CHUNK, from += TILE_LANES)
#pragma GCC unroll 8
		for (size_t lane = 0; lane < TILE_LANES; lane++)
			sums[lane] += (double)row[lane] * from[lane];
	for (size_t lane = 0; lane < TILE_LANES; lane++)
		total += sums[lane];
	return (float)total;
}

static void filter(const struct planes *to, const struct planes *from,
		   const struct tile *tiles, size_t count,
		   const float *coefficients, size_t chunks)
{
	for (; count--; tiles++, coefficients += chunks * TILE_CHUNK) {
		for (size_t channel = 0; channel < to->channels; channel++) {
			const float *in = from->samples +
					  channel * from->stride + tiles->from;
			float *out = to->samples + channel * to->stride +
				     tiles->to;

			for (size_t row = 0; row < TILE_ROWS; row++)
				out[row] = filter_row(coefficients +
							      row * TILE_LANES,
						      in, chunks);
		}
	}
}

const struct kernels plain_kernels = {
	.name = "plain",
	.decode_s16 = decode_s16,
	.decode_s24 = decode_s24,
	.decode_s32 = decode_s32,
	.decode_f32 = decode_f32,
	.encode_s16 = encode_s16,
	.encode_s32 = encode_s32,
	.encode_f32 = encode_f32,
	.fill = fill,
	.mix_stereo = mix_stereo,
	.mix_mono = mix_mono,
	.split = split,
	.merge = merge,
	.fill_row = fill_row,
	.filter = filter,
};
