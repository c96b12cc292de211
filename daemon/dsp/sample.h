/* SPDX-License-Identifier: MIT */
/* Reading, writing and rounding single samples. */
#ifndef DAEMON_DSP_SAMPLE_H
#define DAEMON_DSP_SAMPLE_H

#include <math.h>
#include <string.h>

#include "daemon/dsp/kernels.h"

static inline uint64_t load_le(const uint8_t *from, size_t bytes)
{
	uint64_t value = 0;

#pragma GCC unroll 8
	for (size_t i = 0; i < bytes; i++)
		value |= (uint64_t)from[i] << 8 * i;
	return value;
}

static inline void store_le(uint8_t *to, size_t bytes, uint64_t value)
{
#pragma GCC unroll 8
	for (size_t i = 0; i < bytes; i++)
		to[i] = (uint8_t)(value >> 8 * i);
}

static inline double clip(double value, double low, double high)
{
	value = value > low ? value : low;
	return value < high ? value : high;
}

/* To the nearest, ties to even, for values below 2^51.  Quicker than rint(). */
static inline double nearest(double value)
{
	double shifted = value + 0x1.8p52;

	return shifted - 0x1.8p52;
}

/* The low bits of a word, as a two's-complement fraction of full scale. */
static inline double from_integer(uint64_t word, unsigned int bits)
{
	return (int32_t)(uint32_t)(word << (32 - bits)) * 0x1p-31;
}

static inline int32_t to_integer(double value, unsigned int bits)
{
	double scale = (double)(1U << (bits - 1));

	return (int32_t)nearest(clip(value * scale, -scale, scale - 1));
}

static inline double from_float(double value)
{
	return isnan(value) ? 0 : clip(value, -FLOAT_LIMIT, FLOAT_LIMIT);
}

#endif
