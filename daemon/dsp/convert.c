// SPDX-License-Identifier: MIT
/*
 * The common little-endian formats have kernels.  Big-endian and unsigned ones
 * are turned into their signed little-endian twins a batch at a time.
 */
#include <stdlib.h>

#include "common/format.h"
#include "common/util.h"
#include "daemon/dsp/convert.h"
#include "daemon/dsp/sample.h"

#define BATCH 256

static const struct twin {
	uint8_t sample;
	bool big_endian;
	bool is_unsigned;
} twins[DRENDER_S16_RL + 1] = {
	[DRENDER_U8] = { DRENDER_S8, false, true },
	[DRENDER_S16_BE] = { DRENDER_S16_LE, true, false },
	[DRENDER_U16_LE] = { DRENDER_S16_LE, false, true },
	[DRENDER_U16_BE] = { DRENDER_S16_LE, true, true },
	[DRENDER_S24_3BE] = { DRENDER_S24_3LE, true, false },
	[DRENDER_S24_BE] = { DRENDER_S24_LE, true, false },
	[DRENDER_S32_BE] = { DRENDER_S32_LE, true, false },
	[DRENDER_F32_BE] = { DRENDER_F32_LE, true, false },
	[DRENDER_F64_BE] = { DRENDER_F64_LE, true, false },
};

/*
 * The three logarithmic codes each have a sign, a 3-bit chord and a 4-bit step
 * within the chord.  Linear values here are 16-bit.
 */

static unsigned int top_bit(unsigned int value)
{
	return 31 - __builtin_clz(value);
}

static int mu_law_to_linear(uint8_t code)
{
	int bits = code ^ 0xff;
	int size = ((8 * (bits & 15) + 132) << (bits >> 4 & 7)) - 132;

	return bits & 0x80 ? -size : size;
}

static uint8_t linear_to_mu_law(int value)
{
	unsigned int size = min64(abs(value) + 132, INT16_MAX);
	unsigned int chord = top_bit(size) - 7;

	return (chord << 4 | (size >> (chord + 3) & 15)) ^
	       (value < 0 ? 0x7f : 0xff);
}

static int a_law_to_linear(uint8_t code)
{
	int bits = code ^ 0x55, chord = bits >> 4 & 7;
	int size = 16 * (bits & 15) + 8;

	if (chord)
		size = (size + 256) << (chord - 1);
	return bits & 0x80 ? size : -size;
}

static uint8_t linear_to_a_law(int value)
{
	unsigned int size = value < 0 ? ~value : value;
	unsigned int chord = top_bit(size | 0xff) - 7;
	unsigned int step = size >> (chord ? chord + 3 : 4) & 15;

	return (chord << 4 | step) ^ (value < 0 ? 0x55 : 0xd5);
}

static int vidc_to_linear(uint8_t code)
{
	int size = 8 * (((16 + (code >> 1 & 15)) << (code >> 5)) - 16);

	return code & 1 ? -size : size;
}

static uint8_t linear_to_vidc(int value)
{
	unsigned int size = abs(value) + 128, chord = top_bit(size) - 7;
	/* Rounding up from the last step carries into the next chord. */
	unsigned int steps = (size + (4U << chord)) >> (chord + 3);
	unsigned int level = min64(16 * chord + steps - 16, 127);

	return level << 1 | (value < 0 && level);
}

static void decode_f64(double *to, const uint8_t *from, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		uint64_t word = load_le(from + 8 * i, 8);
		double value;

		memcpy(&value, &word, sizeof(value));
		to[i] = from_float(value);
	}
}

static void encode_f64(uint8_t *to, const double *from, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		double value = clip(from[i], -1, 1);
		uint64_t word;

		memcpy(&word, &value, sizeof(word));
		store_le(to + 8 * i, 8, word);
	}
}

static inline void decode_integers(double *to, const uint8_t *from,
				   size_t count, size_t bytes,
				   unsigned int bits)
{
	for (size_t i = 0; i < count; i++)
		to[i] = from_integer(load_le(from + bytes * i, bytes), bits);
}

static inline void encode_integers(uint8_t *to, const double *from,
				   size_t count, size_t bytes,
				   unsigned int bits)
{
	for (size_t i = 0; i < count; i++)
		store_le(to + bytes * i, bytes, to_integer(from[i], bits));
}

static inline void expand(double *to, const uint8_t *from, size_t count,
			  int (*to_linear)(uint8_t code))
{
	for (size_t i = 0; i < count; i++)
		to[i] = to_linear(from[i]) * 0x1p-15;
}

static inline void compress(uint8_t *to, const double *from, size_t count,
			    uint8_t (*to_code)(int value))
{
	for (size_t i = 0; i < count; i++)
		to[i] = to_code(to_integer(from[i], 16));
}

static void decode(enum drender_sample sample, double *to, const void *from,
		   size_t count)
{
	switch (sample) {
	case DRENDER_S8:
		decode_integers(to, from, count, 1, 8);
		break;
	case DRENDER_S16_LE:
	case DRENDER_S16_RL:
		kernels->decode_s16(to, from, count);
		break;
	case DRENDER_S24_3LE:
		kernels->decode_s24(to, from, count);
		break;
	case DRENDER_S24_LE:
		decode_integers(to, from, count, 4, 24);
		break;
	case DRENDER_S32_LE:
		kernels->decode_s32(to, from, count);
		break;
	case DRENDER_F32_LE:
		kernels->decode_f32(to, from, count);
		break;
	case DRENDER_F64_LE:
		decode_f64(to, from, count);
		break;
	case DRENDER_MU_LAW:
		expand(to, from, count, mu_law_to_linear);
		break;
	case DRENDER_A_LAW:
		expand(to, from, count, a_law_to_linear);
		break;
	case DRENDER_VIDC:
		expand(to, from, count, vidc_to_linear);
		break;
	default:
		memset(to, 0, count * sizeof(*to));
	}
}

static void encode(enum drender_sample sample, void *to, const double *from,
		   size_t count, uint64_t place)
{
	switch (sample) {
	case DRENDER_S8:
		encode_integers(to, from, count, 1, 8);
		break;
	case DRENDER_S16_LE:
	case DRENDER_S16_RL:
		kernels->encode_s16(to, from, count, (uint32_t)place);
		break;
	case DRENDER_S24_3LE:
		encode_integers(to, from, count, 3, 24);
		break;
	case DRENDER_S24_LE:
		encode_integers(to, from, count, 4, 24);
		break;
	case DRENDER_S32_LE:
		kernels->encode_s32(to, from, count);
		break;
	case DRENDER_F32_LE:
		kernels->encode_f32(to, from, count);
		break;
	case DRENDER_F64_LE:
		encode_f64(to, from, count);
		break;
	case DRENDER_MU_LAW:
		compress(to, from, count, linear_to_mu_law);
		break;
	case DRENDER_A_LAW:
		compress(to, from, count, linear_to_a_law);
		break;
	case DRENDER_VIDC:
		compress(to, from, count, linear_to_vidc);
		break;
	default:
		break;
	}
}

static inline void reverse_each(uint8_t *samples, size_t count, size_t bytes)
{
	for (; count--; samples += bytes)
		store_le(samples, bytes,
			 __builtin_bswap64(load_le(samples, bytes)) >>
				 (64 - 8 * bytes));
}

/* A constant size lets the compiler use the processor's own byte swap. */
static void swap_bytes(uint8_t *samples, size_t count, size_t bytes)
{
	if (bytes == 2)
		reverse_each(samples, count, 2);
	else if (bytes == 3)
		reverse_each(samples, count, 3);
	else if (bytes == 4)
		reverse_each(samples, count, 4);
	else
		reverse_each(samples, count, 8);
}

static void flip_signs(uint8_t *samples, size_t count, size_t bytes)
{
	for (size_t i = 1; i <= count; i++)
		samples[i * bytes - 1] ^= 0x80;
}

static const struct twin *twin_of(enum drender_sample sample)
{
	if ((size_t)sample >= ARRAY_SIZE(twins) || !twins[sample].sample)
		return NULL;
	return &twins[sample];
}

static void decode_twin(const struct twin *twin, double *to,
			const uint8_t *from, size_t count)
{
	size_t bytes = sample_bytes(twin->sample);
	uint8_t batch[BATCH * sizeof(double)];

	for (size_t done = 0; done < count; done += BATCH) {
		size_t part = count - done < BATCH ? count - done : BATCH;

		memcpy(batch, from + done * bytes, part * bytes);
		if (twin->big_endian)
			swap_bytes(batch, part, bytes);
		if (twin->is_unsigned)
			flip_signs(batch, part, bytes);
		decode(twin->sample, to + done, batch, part);
	}
}

void convert_decode(enum drender_sample sample, double *to, const void *from,
		    size_t count)
{
	const struct twin *twin = twin_of(sample);

	if (twin)
		decode_twin(twin, to, from, count);
	else
		decode(sample, to, from, count);
}

/* The hardware may be reading to[], so it gets only finished samples. */
static void encode_twin(const struct twin *twin, uint8_t *to,
			const double *from, size_t count, uint64_t place)
{
	size_t bytes = sample_bytes(twin->sample);
	uint8_t batch[BATCH * sizeof(double)] = { 0 };

	for (size_t done = 0; done < count; done += BATCH) {
		size_t part = count - done < BATCH ? count - done : BATCH;

		encode(twin->sample, batch, from + done, part, place + done);
		if (twin->is_unsigned)
			flip_signs(batch, part, bytes);
		if (twin->big_endian)
			swap_bytes(batch, part, bytes);
		memcpy(to + done * bytes, batch, part * bytes);
	}
}

void convert_encode(enum drender_sample sample, void *to, const double *from,
		    size_t count, uint64_t place)
{
	const struct twin *twin = twin_of(sample);

	if (twin)
		encode_twin(twin, to, from, count, place);
	else
		encode(sample, to, from, count, place);
}
