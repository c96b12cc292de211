// SPDX-License-Identifier: MIT
/* The inner loops for arm64's NEON.  Plain C finishes what is left over. */
#include "daemon/dsp/kernels.h"

#ifdef HAVE_NEON_KERNELS
#include <arm_neon.h>

/* Stores four 32-bit fractions of full scale. */
static inline void store_integers(double *to, int32x4_t words)
{
	vst1q_f64(to, vcvtq_n_f64_s64(vmovl_s32(vget_low_s32(words)), 31));
	vst1q_f64(to + 2, vcvtq_n_f64_s64(vmovl_high_s32(words), 31));
}

/* Rounds to the nearest, and clips. */
static inline int32x4_t to_integers(float64x2_t low, float64x2_t high)
{
	return vqmovn_high_s64(vqmovn_s64(vcvtnq_s64_f64(low)),
			       vcvtnq_s64_f64(high));
}

static inline float32x4_t to_floats(float64x2_t low, float64x2_t high)
{
	return vcvt_high_f32_f64(vcvt_f32_f64(low), high);
}

static inline float32x4_t clip4(float32x4_t values, float limit)
{
	return vminq_f32(vmaxq_f32(values, vdupq_n_f32(-limit)),
			 vdupq_n_f32(limit));
}

static inline void add2(double *to, float64x2_t values)
{
	vst1q_f64(to, vaddq_f64(values, vld1q_f64(to)));
}

static void decode_s16(double *to, const void *from, size_t count)
{
	const uint8_t *bytes = from;
	size_t whole = count & ~(size_t)3;

	for (size_t i = 0; i < whole; i += 4)
		store_integers(to + i, vshll_n_s16(vreinterpret_s16_u8(vld1_u8(
							   bytes + 2 * i)),
						   16));
	plain_kernels.decode_s16(to + whole, bytes + 2 * whole, count - whole);
}

static void decode_s24(double *to, const void *from, size_t count)
{
	const uint8x16_t spread = { 255, 0, 1, 2, 255, 3, 4,  5,
				    255, 6, 7, 8, 255, 9, 10, 11 };
	const uint8_t *bytes = from;
	/* Each load takes in more than five samples, and uses four. */
	size_t whole = count < 2 ? 0 : (count - 2) & ~(size_t)3;

	for (size_t i = 0; i < whole; i += 4)
		store_integers(to + i,
			       vreinterpretq_s32_u8(vqtbl1q_u8(
				       vld1q_u8(bytes + 3 * i), spread)));
	plain_kernels.decode_s24(to + whole, bytes + 3 * whole, count - whole);
}

static void decode_s32(double *to, const void *from, size_t count)
{
	const uint8_t *bytes = from;
	size_t whole = count & ~(size_t)3;

	for (size_t i = 0; i < whole; i += 4)
		store_integers(to + i,
			       vreinterpretq_s32_u8(vld1q_u8(bytes + 4 * i)));
	plain_kernels.decode_s32(to + whole, bytes + 4 * whole, count - whole);
}

static void decode_f32(double *to, const void *from, size_t count)
{
	const uint8_t *bytes = from;
	size_t whole = count & ~(size_t)3;

	for (size_t i = 0; i < whole; i += 4) {
		float32x4_t values =
			vreinterpretq_f32_u8(vld1q_u8(bytes + 4 * i));

		values = vbslq_f32(vceqq_f32(values, values),
				   clip4(values, FLOAT_LIMIT), vdupq_n_f32(0));
		vst1q_f64(to + i, vcvt_f64_f32(vget_low_f32(values)));
		vst1q_f64(to + i + 2, vcvt_high_f64_f32(values));
	}
	plain_kernels.decode_f32(to + whole, bytes + 4 * whole, count - whole);
}

/* dither_at(), from places that are already multiplied by DITHER_STEP. */
static inline int32x4_t dither4(uint32x4_t hash)
{
	hash = vmulq_n_u32(veorq_u32(hash, vshrq_n_u32(hash, 16)),
			   DITHER_SCRAMBLE);
	hash = veorq_u32(hash, vshrq_n_u32(hash, 15));
	return vpaddlq_s16(vreinterpretq_s16_u32(hash));
}

static inline float64x2_t add_dither(const double *from, int64x2_t dither)
{
	float64x2_t values = vmulq_n_f64(vld1q_f64(from), 0x1p15);

	return vbslq_f64(vceqq_f64(values, vrndnq_f64(values)), values,
			 vaddq_f64(values, vcvtq_n_f64_s64(dither, 16)));
}

static void encode_s16(void *to, const double *from, size_t count,
		       uint32_t place)
{
	uint32x4_t places = { place, place + 1, place + 2, place + 3 };
	uint8_t *bytes = to;
	size_t whole = count & ~(size_t)3;

	places = vmulq_n_u32(places, DITHER_STEP);
	for (size_t i = 0; i < whole; i += 4) {
		int32x4_t dither = dither4(places);
		int32x4_t words = to_integers(
			add_dither(from + i, vmovl_s32(vget_low_s32(dither))),
			add_dither(from + i + 2, vmovl_high_s32(dither)));

		vst1_u8(bytes + 2 * i, vreinterpret_u8_s16(vqmovn_s32(words)));
		places = vaddq_u32(places, vdupq_n_u32(4 * DITHER_STEP));
	}
	plain_kernels.encode_s16(bytes + 2 * whole, from + whole, count - whole,
				 place + whole);
}

static void encode_s32(void *to, const double *from, size_t count)
{
	uint8_t *bytes = to;
	size_t whole = count & ~(size_t)3;

	for (size_t i = 0; i < whole; i += 4) {
		int32x4_t words = to_integers(
			vmulq_n_f64(vld1q_f64(from + i), 0x1p31),
			vmulq_n_f64(vld1q_f64(from + i + 2), 0x1p31));

		vst1q_u8(bytes + 4 * i, vreinterpretq_u8_s32(words));
	}
	plain_kernels.encode_s32(bytes + 4 * whole, from + whole,
				 count - whole);
}

static void encode_f32(void *to, const double *from, size_t count)
{
	uint8_t *bytes = to;
	size_t whole = count & ~(size_t)3;

	for (size_t i = 0; i < whole; i += 4) {
		float32x4_t values = to_floats(vld1q_f64(from + i),
					       vld1q_f64(from + i + 2));

		vst1q_u8(bytes + 4 * i, vreinterpretq_u8_f32(clip4(values, 1)));
	}
	plain_kernels.encode_f32(bytes + 4 * whole, from + whole,
				 count - whole);
}

static void fill(double *to, size_t count, double value)
{
#pragma GCC unroll 4
	for (; count >= 2; count -= 2, to += 2)
		vst1q_f64(to, vdupq_n_f64(value));
	if (count)
		*to = value;
}

static void mix_stereo(double *to, const double *from, size_t frames,
		       double left, double right)
{
	const float64x2_t gains = { left, right };

#pragma GCC unroll 4
	for (size_t i = 0; i < 2 * frames; i += 2)
		add2(to + i, vmulq_f64(gains, vld1q_f64(from + i)));
}

static void mix_mono(double *to, const double *from, size_t frames, double left,
		     double right)
{
	const float64x2_t gains = { left, right };

#pragma GCC unroll 4
	for (size_t i = 0; i < frames; i++)
		add2(to + 2 * i, vmulq_n_f64(gains, from[i]));
}

static inline void store_flushed(float *to, float64x2_t low, float64x2_t high)
{
	const float32x4_t tiny = vdupq_n_f32(FLUSH_TINY);

	vst1q_f32(to, vsubq_f32(vaddq_f32(to_floats(low, high), tiny), tiny));
}

static void split(const struct planes *to, const double *from, size_t frames)
{
	size_t whole = to->channels == 2 ? frames & ~(size_t)3 : 0;
	struct planes rest = planes_from(to, (ptrdiff_t)whole);
	float *left = to->samples, *right = left + to->stride;

	for (size_t i = 0; i < whole; i += 4) {
		float64x2x2_t low = vld2q_f64(from + 2 * i);
		float64x2x2_t high = vld2q_f64(from + 2 * i + 4);

		store_flushed(left + i, low.val[0], high.val[0]);
		store_flushed(right + i, low.val[1], high.val[1]);
	}
	plain_kernels.split(&rest, from + 2 * whole, frames - whole);
}

static void merge(double *to, const struct planes *from, size_t frames)
{
	size_t whole = from->channels == 2 ? frames & ~(size_t)1 : 0;
	struct planes rest = planes_from(from, (ptrdiff_t)whole);
	const float *lefts = from->samples, *rights = lefts + from->stride;

	for (size_t i = 0; i < whole; i += 2) {
		float32x2x2_t pairs = vzip_f32(vld1_f32(lefts + i),
					       vld1_f32(rights + i));

		add2(to + 2 * i, vcvt_f64_f32(pairs.val[0]));
		add2(to + 2 * i + 2, vcvt_f64_f32(pairs.val[1]));
	}
	plain_kernels.merge(to + 2 * whole, &rest, frames - whole);
}

static inline float32x4_t polynomial(const float *terms, size_t stride, float x)
{
	float32x4_t sum = vld1q_f32(terms + (FILTER_TERMS - 1) * stride);

#pragma GCC unroll 8
	for (int term = FILTER_TERMS - 2; term >= 0; term--)
		sum = vfmaq_n_f32(vld1q_f32(terms + term * stride), sum, x);
	return sum;
}

static void fill_row(float *row, size_t chunks, const float *terms,
		     size_t stride, float x)
{
	for (; chunks--; row += TILE_CHUNK, terms += TILE_LANES) {
		vst1q_f32(row, polynomial(terms, stride, x));
		vst1q_f32(row + 4, polynomial(terms + 4, stride, x));
	}
}

/* Each row has two vectors of sums. */
static __always_inline void add_chunk(float32x4_t *sums, const float *tile,
				      const float *from, size_t chunk)
{
	float32x4_t low = vld1q_f32(from + chunk * TILE_LANES);
	float32x4_t high = vld1q_f32(from + chunk * TILE_LANES + 4);

#pragma GCC unroll 16
	for (size_t i = 0; i < TILE_CHUNK / 4; i++)
		sums[i] =
			vfmaq_f32(sums[i], i % 2 ? high : low,
				  vld1q_f32(tile + chunk * TILE_CHUNK + 4 * i));
}

/* The totals of four rows. */
static __always_inline float32x4_t add_lanes(const float32x4_t *sums)
{
	return vpaddq_f32(vpaddq_f32(vpaddq_f32(sums[0], sums[1]),
				     vpaddq_f32(sums[2], sums[3])),
			  vpaddq_f32(vpaddq_f32(sums[4], sums[5]),
				     vpaddq_f32(sums[6], sums[7])));
}

static void filter_tile(float *to, const float *tile, const float *from,
			size_t chunks)
{
	float32x4_t sums[TILE_CHUNK / 4] = { 0 };

	for (size_t i = 0; i < chunks / 2; i++) {
		add_chunk(sums, tile, from, i);
		add_chunk(sums, tile, from, chunks - 1 - i);
	}
	if (chunks % 2)
		add_chunk(sums, tile, from, chunks / 2);
	vst1q_f32(to, add_lanes(sums));
	vst1q_f32(to + 4, add_lanes(sums + 8));
}

static void filter(const struct planes *to, const struct planes *from,
		   const struct tile *tiles, size_t count,
		   const float *coefficients, size_t chunks)
{
	for (; count--; tiles++, coefficients += chunks * TILE_CHUNK)
		for (size_t channel = 0; channel < to->channels; channel++)
			filter_tile(to->samples + channel * to->stride +
					    tiles->to,
				    coefficients,
				    from->samples + channel * from->stride +
					    tiles->from,
				    chunks);
}

const struct kernels neon_kernels = {
	.name = "neon",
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
