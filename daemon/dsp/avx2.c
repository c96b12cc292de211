// SPDX-License-Identifier: MIT
/* The inner loops for AVX2 with FMA.  Plain C finishes what is left over. */
#include "daemon/dsp/kernels.h"

#ifdef HAVE_X86_KERNELS
#include <immintrin.h>

#define __avx2 __attribute__((target("avx2,fma")))

static __avx2 inline __m256d scale_integers(__m128i integers, double scale)
{
	return _mm256_mul_pd(_mm256_cvtepi32_pd(integers),
			     _mm256_set1_pd(scale));
}

static __avx2 inline __m256d clip4(__m256d values, double low, double high)
{
	return _mm256_min_pd(_mm256_max_pd(values, _mm256_set1_pd(low)),
			     _mm256_set1_pd(high));
}

static __avx2 inline void add4(double *to, __m256d values)
{
	_mm256_storeu_pd(to, _mm256_add_pd(values, _mm256_loadu_pd(to)));
}

static __avx2 void decode_s16(double *to, const void *from, size_t count)
{
	const uint8_t *bytes = from;
	size_t whole = count & ~(size_t)3;

#pragma GCC unroll 8
	for (size_t i = 0; i < whole; i += 4) {
		__m128i words = _mm_loadl_epi64((const void *)(bytes + 2 * i));

		_mm256_storeu_pd(to + i,
				 scale_integers(_mm_cvtepi16_epi32(words),
						0x1p-15));
	}
	plain_kernels.decode_s16(to + whole, bytes + 2 * whole, count - whole);
}

static __avx2 void decode_s24(double *to, const void *from, size_t count)
{
	const __m128i spread = _mm_setr_epi8(-1, 0, 1, 2, -1, 3, 4, 5, -1, 6, 7,
					     8, -1, 9, 10, 11);
	const uint8_t *bytes = from;
	/* Each load takes in more than five samples, and uses four. */
	size_t whole = count < 2 ? 0 : (count - 2) & ~(size_t)3;

#pragma GCC unroll 4
	for (size_t i = 0; i < whole; i += 4) {
		__m128i packed = _mm_loadu_si128((const void *)(bytes + 3 * i));

		_mm256_storeu_pd(
			to + i, scale_integers(_mm_shuffle_epi8(packed, spread),
					       0x1p-31));
	}
	plain_kernels.decode_s24(to + whole, bytes + 3 * whole, count - whole);
}

static __avx2 void decode_s32(double *to, const void *from, size_t count)
{
	const uint8_t *bytes = from;
	size_t whole = count & ~(size_t)3;

#pragma GCC unroll 4
	for (size_t i = 0; i < whole; i += 4) {
		__m128i words = _mm_loadu_si128((const void *)(bytes + 4 * i));

		_mm256_storeu_pd(to + i, scale_integers(words, 0x1p-31));
	}
	plain_kernels.decode_s32(to + whole, bytes + 4 * whole, count - whole);
}

static __avx2 void decode_f32(double *to, const void *from, size_t count)
{
	const uint8_t *bytes = from;
	size_t whole = count & ~(size_t)3;

#pragma GCC unroll 4
	for (size_t i = 0; i < whole; i += 4) {
		__m256d values = _mm256_cvtps_pd(
			_mm_loadu_ps((const void *)(bytes + 4 * i)));
		__m256d is_number = _mm256_cmp_pd(values, values, _CMP_ORD_Q);

		values = clip4(values, -FLOAT_LIMIT, FLOAT_LIMIT);
		_mm256_storeu_pd(to + i, _mm256_and_pd(values, is_number));
	}
	plain_kernels.decode_f32(to + whole, bytes + 4 * whole, count - whole);
}

/* dither_at(), from places that are already multiplied by DITHER_STEP. */
static __avx2 inline __m256i dither8(__m256i hash)
{
	hash = _mm256_xor_si256(hash, _mm256_srli_epi32(hash, 16));
	hash = _mm256_mullo_epi32(hash, _mm256_set1_epi32(DITHER_SCRAMBLE));
	hash = _mm256_xor_si256(hash, _mm256_srli_epi32(hash, 15));
	return _mm256_madd_epi16(hash, _mm256_set1_epi16(1));
}

/* Packing clips the result; the bound only keeps it from turning negative. */
static __avx2 inline __m128i quantise4(const double *from, __m128i dither)
{
	__m256d values = _mm256_mul_pd(_mm256_loadu_pd(from),
				       _mm256_set1_pd(0x1p15));
	__m256d rounded = _mm256_round_pd(values, _MM_FROUND_TO_NEAREST_INT |
							  _MM_FROUND_NO_EXC);
	__m256d noise =
		_mm256_and_pd(_mm256_cvtepi32_pd(dither),
			      _mm256_cmp_pd(values, rounded, _CMP_NEQ_OQ));

	values = _mm256_fmadd_pd(noise, _mm256_set1_pd(0x1p-16), values);
	return _mm256_cvtpd_epi32(
		_mm256_min_pd(values, _mm256_set1_pd(0x1p15)));
}

static __avx2 void encode_s16(void *to, const double *from, size_t count,
			      uint32_t place)
{
	const __m256i step = _mm256_set1_epi32((int)DITHER_STEP);
	__m256i places =
		_mm256_add_epi32(_mm256_set1_epi32((int)place),
				 _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
	uint8_t *bytes = to;
	size_t whole = count & ~(size_t)7;

	places = _mm256_mullo_epi32(places, step);
#pragma GCC unroll 4
	for (size_t i = 0; i < whole; i += 8) {
		__m256i dither = dither8(places);
		__m128i low = quantise4(from + i,
					_mm256_castsi256_si128(dither));
		__m128i high = quantise4(from + i + 4,
					 _mm256_extracti128_si256(dither, 1));

		_mm_storeu_si128((void *)(bytes + 2 * i),
				 _mm_packs_epi32(low, high));
		places = _mm256_add_epi32(places, _mm256_slli_epi32(step, 3));
	}
	plain_kernels.encode_s16(bytes + 2 * whole, from + whole, count - whole,
				 place + whole);
}

static __avx2 void encode_s32(void *to, const double *from, size_t count)
{
	uint8_t *bytes = to;
	size_t whole = count & ~(size_t)3;

#pragma GCC unroll 4
	for (size_t i = 0; i < whole; i += 4) {
		__m256d values = _mm256_mul_pd(_mm256_loadu_pd(from + i),
					       _mm256_set1_pd(0x1p31));

		values = clip4(values, INT32_MIN, INT32_MAX);
		_mm_storeu_si128((void *)(bytes + 4 * i),
				 _mm256_cvtpd_epi32(values));
	}
	plain_kernels.encode_s32(bytes + 4 * whole, from + whole,
				 count - whole);
}

static __avx2 void encode_f32(void *to, const double *from, size_t count)
{
	uint8_t *bytes = to;
	size_t whole = count & ~(size_t)3;

#pragma GCC unroll 4
	for (size_t i = 0; i < whole; i += 4) {
		__m256d values = clip4(_mm256_loadu_pd(from + i), -1, 1);

		_mm_storeu_ps((void *)(bytes + 4 * i), _mm256_cvtpd_ps(values));
	}
	plain_kernels.encode_f32(bytes + 4 * whole, from + whole,
				 count - whole);
}

static __avx2 void fill(double *to, size_t count, double value)
{
	size_t whole = count & ~(size_t)3;

#pragma GCC unroll 8
	for (size_t i = 0; i < whole; i += 4)
		_mm256_storeu_pd(to + i, _mm256_set1_pd(value));
	for (size_t i = whole; i < count; i++)
		to[i] = value;
}

static __avx2 void mix_stereo(double *to, const double *from, size_t frames,
			      double left, double right)
{
	const __m256d gains = _mm256_setr_pd(left, right, left, right);
	size_t whole = frames & ~(size_t)1;

#pragma GCC unroll 8
	for (size_t i = 0; i < 2 * whole; i += 4)
		add4(to + i, _mm256_mul_pd(gains, _mm256_loadu_pd(from + i)));
	plain_kernels.mix_stereo(to + 2 * whole, from + 2 * whole,
				 frames - whole, left, right);
}

static __avx2 void mix_mono(double *to, const double *from, size_t frames,
			    double left, double right)
{
	const __m256d gains = _mm256_setr_pd(left, right, left, right);
	size_t whole = frames & ~(size_t)3;

#pragma GCC unroll 4
	for (size_t i = 0; i < whole; i += 4) {
		__m256d values = _mm256_loadu_pd(from + i);

		add4(to + 2 * i,
		     _mm256_mul_pd(gains, _mm256_permute4x64_pd(values, 0x50)));
		add4(to + 2 * i + 4,
		     _mm256_mul_pd(gains, _mm256_permute4x64_pd(values, 0xfa)));
	}
	plain_kernels.mix_mono(to + 2 * whole, from + whole, frames - whole,
			       left, right);
}

static __avx2 void split(const struct planes *to, const double *from,
			 size_t frames)
{
	const __m256i by_side = _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7);
	const __m256 tiny = _mm256_set1_ps(FLUSH_TINY);
	size_t whole = to->channels == 2 ? frames & ~(size_t)3 : 0;
	struct planes rest = planes_from(to, (ptrdiff_t)whole);
	float *left = to->samples, *right = left + to->stride;

#pragma GCC unroll 4
	for (size_t i = 0; i < whole; i += 4) {
		__m256 values = _mm256_setr_m128(
			_mm256_cvtpd_ps(_mm256_loadu_pd(from + 2 * i)),
			_mm256_cvtpd_ps(_mm256_loadu_pd(from + 2 * i + 4)));

		values = _mm256_sub_ps(_mm256_add_ps(values, tiny), tiny);
		_mm256_storeu2_m128(right + i, left + i,
				    _mm256_permutevar8x32_ps(values, by_side));
	}
	if (whole < frames)
		plain_kernels.split(&rest, from + 2 * whole, frames - whole);
}

static __avx2 void merge(double *to, const struct planes *from, size_t frames)
{
	size_t whole = from->channels == 2 ? frames & ~(size_t)3 : 0;
	struct planes rest = planes_from(from, (ptrdiff_t)whole);
	const float *lefts = from->samples, *rights = lefts + from->stride;

#pragma GCC unroll 4
	for (size_t i = 0; i < whole; i += 4) {
		__m128 left = _mm_loadu_ps(lefts + i);
		__m128 right = _mm_loadu_ps(rights + i);

		add4(to + 2 * i, _mm256_cvtps_pd(_mm_unpacklo_ps(left, right)));
		add4(to + 2 * i + 4,
		     _mm256_cvtps_pd(_mm_unpackhi_ps(left, right)));
	}
	if (whole < frames)
		plain_kernels.merge(to + 2 * whole, &rest, frames - whole);
}

static __avx2 void fill_row(float *row, size_t chunks, const float *terms,
			    size_t stride, float x)
{
	const __m256 xs = _mm256_set1_ps(x);
	const float *term[FILTER_TERMS];

#pragma GCC unroll 8
	for (size_t i = 0; i < FILTER_TERMS; i++)
		term[i] = terms + i * stride;
	for (size_t tap = 0; tap < chunks * TILE_LANES; tap += TILE_LANES) {
		__m256 sum = _mm256_loadu_ps(term[FILTER_TERMS - 1] + tap);

#pragma GCC unroll 8
		for (int i = FILTER_TERMS - 2; i >= 0; i--)
			sum = _mm256_fmadd_ps(sum, xs,
					      _mm256_loadu_ps(term[i] + tap));
		_mm256_storeu_ps(row + tap * TILE_ROWS, sum);
	}
}

/* The first chunk starts the sums, which saves clearing them. */
static __avx2 __always_inline void add_chunk(__m256 *sums, const float *tile,
					     const float *from, size_t chunk,
					     bool first)
{
	__m256 input = _mm256_loadu_ps(from + chunk * TILE_LANES);

#pragma GCC unroll 8
	for (size_t row = 0; row < TILE_ROWS; row++) {
		__m256 taps = _mm256_loadu_ps(tile + chunk * TILE_CHUNK +
					      row * TILE_LANES);

		sums[row] = first ? _mm256_mul_ps(input, taps) :
				    _mm256_fmadd_ps(input, taps, sums[row]);
	}
}

/* Lane n of the result is the sum of the lanes of sums[n]. */
static __avx2 __always_inline __m256 add_lanes(const __m256 *sums)
{
	__m256 low = _mm256_hadd_ps(_mm256_hadd_ps(sums[0], sums[1]),
				    _mm256_hadd_ps(sums[2], sums[3]));
	__m256 high = _mm256_hadd_ps(_mm256_hadd_ps(sums[4], sums[5]),
				     _mm256_hadd_ps(sums[6], sums[7]));

	return _mm256_add_ps(_mm256_blend_ps(low, high, 0xf0),
			     _mm256_permute2f128_ps(low, high, 0x21));
}

static __avx2 __always_inline __m256 filter_tile(const float *tile,
						 const float *from,
						 size_t chunks)
{
	__m256 sums[TILE_ROWS];

	add_chunk(sums, tile, from, 0, true);
	add_chunk(sums, tile, from, chunks - 1, false);
#pragma GCC unroll 10
	for (size_t i = 1; i < chunks / 2; i++) {
		add_chunk(sums, tile, from, i, false);
		add_chunk(sums, tile, from, chunks - 1 - i, false);
	}
	if (chunks % 2)
		add_chunk(sums, tile, from, chunks / 2, false);
	return add_lanes(sums);
}

/* A table outgrows the first cache, so each tile does every channel at once. */
static __avx2 __always_inline void filter_tiles(const struct planes *to,
						const struct planes *from,
						const struct tile *tiles,
						size_t count,
						const float *coefficients,
						size_t chunks)
{
	const struct planes in = *from, out = *to;

	for (; count--; tiles++, coefficients += chunks * TILE_CHUNK) {
		const float *input = in.samples + tiles->from;
		float *output = out.samples + tiles->to;

		for (size_t left = out.channels; left; left--) {
			_mm256_storeu_ps(output, filter_tile(coefficients,
							     input, chunks));
			input += in.stride;
			output += out.stride;
		}
	}
}

static __avx2 void filter(const struct planes *to, const struct planes *from,
			  const struct tile *tiles, size_t count,
			  const float *coefficients, size_t chunks)
{
	if (chunks == GENTLE_CHUNKS)
		filter_tiles(to, from, tiles, count, coefficients,
			     GENTLE_CHUNKS);
	else if (chunks == STEEP_CHUNKS)
		filter_tiles(to, from, tiles, count, coefficients,
			     STEEP_CHUNKS);
	else
		filter_tiles(to, from, tiles, count, coefficients, chunks);
}

const struct kernels avx2_kernels = {
	.name = "avx2",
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
#endif
