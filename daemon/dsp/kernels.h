/* SPDX-License-Identifier: MIT */
/*
 * The inner loops, once in plain C and once for each vector unit.  The plain
 * ones define the results.  Converters and mixers must match them bit for bit;
 * filters may round differently.  No pointer needs any alignment.
 */
#ifndef DAEMON_DSP_KERNELS_H
#define DAEMON_DSP_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Sparse cannot read the compilers' intrinsics. */
#if defined(__x86_64__) && !defined(__CHECKER__)
#define HAVE_X86_KERNELS 1
#elif defined(__AARCH64EL__) && !defined(__CHECKER__)
#define HAVE_NEON_KERNELS 1
#endif

/* Decoded floats are held within this, so that no sum can overflow. */
#define FLOAT_LIMIT 16.0

/* Added and taken away again, this removes denormals, which are very slow. */
#define FLUSH_TINY 0x1p-60F

#define DITHER_STEP 0x9e3779b9U
#define DITHER_SCRAMBLE 0x21f0aaadU

/*
 * A tile makes TILE_ROWS consecutive output frames from one run of input.  Its
 * coefficients are cut into chunks of TILE_LANES taps, stored chunk by chunk
 * and then row by row, so that a load of input serves every row.
 */
#define TILE_ROWS 8
#define TILE_LANES 8
#define TILE_CHUNK ((size_t)TILE_ROWS * TILE_LANES)

/* The two tile widths for going up, for which the loops are unrolled. */
#define GENTLE_CHUNKS 11
#define STEEP_CHUNKS 21

/* Terms of the polynomials that give a coefficient from its phase. */
#define FILTER_TERMS 6

/* Where a tile's input and output start, in frames. */
struct tile {
	uint32_t from;
	uint32_t to;
};

/* One run of floats for each channel. */
struct planes {
	float *samples;
	size_t stride;
	unsigned int channels;
};

static inline struct planes planes_from(const struct planes *planes,
					ptrdiff_t frame)
{
	return (struct planes){ planes->samples + frame, planes->stride,
				planes->channels };
}

struct kernels {
	const char *name;

	/* Little-endian samples, as convert.h describes.  Counts are samples. */
	void (*decode_s16)(double *to, const void *from, size_t count);
	void (*decode_s24)(double *to, const void *from, size_t count);
	void (*decode_s32)(double *to, const void *from, size_t count);
	void (*decode_f32)(double *to, const void *from, size_t count);
	void (*encode_s16)(void *to, const double *from, size_t count,
			   uint32_t place);
	void (*encode_s32)(void *to, const double *from, size_t count);
	void (*encode_f32)(void *to, const double *from, size_t count);

	void (*fill)(double *to, size_t count, double value);

	/* Adds stereo or mono frames to stereo ones, with a gain for each side. */
	void (*mix_stereo)(double *to, const double *from, size_t frames,
			   double left, double right);
	void (*mix_mono)(double *to, const double *from, size_t frames,
			 double left, double right);

	/* Copies interleaved frames into planes, and adds them back. */
	void (*split)(const struct planes *to, const double *from,
		      size_t frames);
	void (*merge)(double *to, const struct planes *from, size_t frames);

	/*
	 * Fills one row of a tile: tap n is the polynomial in x whose terms,
	 * lowest first, are terms[n], terms[n + stride] and so on.
	 */
	void (*fill_row)(float *row, size_t chunks, const float *terms,
			 size_t stride, float x);

	/*
	 * Runs count tiles, whose coefficients follow each other.  Plain C sums
	 * in doubles.  The others sum in floats, from both ends inwards: taking
	 * the small products first keeps the rounding error low.
	 */
	void (*filter)(const struct planes *to, const struct planes *from,
		       const struct tile *tiles, size_t count,
		       const float *coefficients, size_t chunks);
};

extern const struct kernels plain_kernels, avx2_kernels, neon_kernels;

/* Only the filter gains from AVX-512. */
void avx512_filter(const struct planes *to, const struct planes *from,
		   const struct tile *tiles, size_t count,
		   const float *coefficients, size_t chunks);

/* The set in use: the quickest, from before main() runs. */
extern const struct kernels *kernels;

/* The sets that this processor can run, slowest first, and then NULL. */
const struct kernels *kernels_available(unsigned int index);

/* Triangular noise of +-65536 that depends only on a sample's place. */
static inline int32_t dither_at(uint32_t place)
{
	uint32_t hash = place * DITHER_STEP;

	hash = (hash ^ hash >> 16) * DITHER_SCRAMBLE;
	hash ^= hash >> 15;
	return (int16_t)hash + (int16_t)(hash >> 16);
}

#endif
