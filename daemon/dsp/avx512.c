// SPDX-License-Identifier: MIT
/*
 * The filter for AVX-512.  A vector holds two rows of a chunk, and two channels
 * share each load of it.
 */
#include "daemon/dsp/kernels.h"

#ifdef HAVE_X86_KERNELS
#include <immintrin.h>

#define __avx512 __attribute__((target("avx512f,avx512dq")))
#define ROW_PAIRS (TILE_ROWS / 2)

struct sums {
	__m512 first[ROW_PAIRS];
	__m512 second[ROW_PAIRS];
};

static __avx512 __always_inline void add_chunk(struct sums *sums,
					       const float *tile,
					       const float *from, size_t stride,
					       size_t chunk)
{
	const float *at = from + chunk * TILE_LANES;
	__m512 first = _mm512_broadcast_f32x8(_mm256_loadu_ps(at));
	__m512 second = _mm512_broadcast_f32x8(_mm256_loadu_ps(at + stride));

#pragma GCC unroll 4
	for (size_t i = 0; i < ROW_PAIRS; i++) {
		__m512 taps = _mm512_loadu_ps(tile + chunk * TILE_CHUNK +
					      i * 2 * TILE_LANES);

		sums->first[i] = _mm512_fmadd_ps(first, taps, sums->first[i]);
		sums->second[i] = _mm512_fmadd_ps(second, taps,
						  sums->second[i]);
	}
}

static __avx512 __always_inline __m512 add_neighbours(__m512 a, __m512 b)
{
	return _mm512_add_ps(_mm512_shuffle_ps(a, b, 0x88),
			     _mm512_shuffle_ps(a, b, 0xdd));
}

static __avx512 __always_inline __m512 add_fours(const __m512 *pairs)
{
	return add_neighbours(add_neighbours(pairs[0], pairs[1]),
			      add_neighbours(pairs[2], pairs[3]));
}

/* Gives the first channel's rows and then the second's. */
static __avx512 __always_inline __m512 add_lanes(const struct sums *sums)
{
	const __m512i low = _mm512_setr_epi32(0, 8, 1, 9, 2, 10, 3, 11, 16, 24,
					      17, 25, 18, 26, 19, 27);
	const __m512i high = _mm512_add_epi32(low, _mm512_set1_epi32(4));
	__m512 first = add_fours(sums->first), second = add_fours(sums->second);

	return _mm512_add_ps(_mm512_permutex2var_ps(first, low, second),
			     _mm512_permutex2var_ps(first, high, second));
}

static __avx512 __always_inline __m512 filter_tile(const float *tile,
						   const float *from,
						   size_t stride, size_t chunks)
{
	struct sums sums = { 0 };

	for (size_t i = 0; i < chunks / 2; i++) {
		add_chunk(&sums, tile, from, stride, i);
		add_chunk(&sums, tile, from, stride, chunks - 1 - i);
	}
	if (chunks % 2)
		add_chunk(&sums, tile, from, stride, chunks / 2);
	return add_lanes(&sums);
}

__avx512 void avx512_filter(const struct planes *to, const struct planes *from,
			    const struct tile *tiles, size_t count,
			    const float *coefficients, size_t chunks)
{
	for (size_t channel = 0; channel < to->channels; channel += 2) {
		const float *in = from->samples + channel * from->stride;
		float *out = to->samples + channel * to->stride;
		/* A channel with no partner is paired with itself. */
		size_t next = channel + 1 < to->channels;
		size_t in_stride = next * from->stride;
		size_t out_stride = next * to->stride;

		for (size_t i = 0; i < count; i++) {
			__m512 rows = filter_tile(
				coefficients + i * chunks * TILE_CHUNK,
				in + tiles[i].from, in_stride, chunks);
			float *at = out + tiles[i].to;

			_mm256_storeu_ps(at, _mm512_castps512_ps256(rows));
			_mm256_storeu_ps(at + out_stride,
					 _mm512_extractf32x8_ps(rows, 1));
		}
	}
}
#endif
