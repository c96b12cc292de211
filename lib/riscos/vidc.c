// SPDX-License-Identifier: MIT
#include <stdatomic.h>
#include <stdlib.h>

#include "lib/riscos/vidc.h"

/* Above its sign bit, a sample has a 4-bit step within a 3-bit chord. */
#define STEPS 16
#define MAGNITUDES 128

static atomic_int positions[VIDC_CHANNELS];
static int16_t s16_table[MAGNITUDES];

int vidc_to_linear(uint8_t sample)
{
	int step = (sample >> 1) % STEPS, chord = sample >> 5;
	int magnitude = ((STEPS + step) << chord) - STEPS;

	return sample & 1 ? -magnitude : magnitude;
}

/* The module's table peaks at 32961, which its top volume brings into range. */
__attribute__((constructor)) static void make_s16_table(void)
{
	int thousandths = 2085;

	for (int i = 0; i < MAGNITUDES; i++) {
		s16_table[i] = (int16_t)((thousandths / 1000 * 127 + 64) >> 7);
		thousandths += 4170 << (1 + i / STEPS);
	}
}

int16_t vidc_to_s16(uint8_t sample)
{
	return (int16_t)(s16_table[sample >> 1] * (sample & 1 ? -1 : 1));
}

uint8_t vidc_from_s16(int16_t sample)
{
	int level = sample >> 3;
	unsigned int biased = min64(abs(level), VIDC_PEAK) + STEPS;
	unsigned int chord = 27 - __builtin_clz(biased);
	/* Rounding may carry into the next chord, which is what follows. */
	unsigned int step = ((biased + (BIT(chord) >> 1)) >> chord) - STEPS;

	return (chord * STEPS + step) << 1 | (level < 0);
}

void vidc_fill_tables(struct workspace *workspace)
{
	for (size_t i = 0; i < sizeof(workspace->lin_to_log); i++)
		workspace->lin_to_log[i] = vidc_from_s16((int16_t)(i << 3));
	for (size_t i = 0; i < sizeof(workspace->log_scale); i++)
		workspace->log_scale[i] = i;
}

unsigned int vidc_round_channels(uint32_t channels)
{
	return roundup_pow_of_two(min64(channels, VIDC_CHANNELS));
}

int vidc_position(unsigned int channel)
{
	return positions[channel];
}

void vidc_set_position(unsigned int channel, int position)
{
	positions[channel] = position;
}

struct frame vidc_mix(const int *levels, unsigned int first, unsigned int count)
{
	int left = 0, right = 0, divisor = 8 * (int)(count ?: 1);

	for (unsigned int i = 0; i < count; i++) {
		/* Seven zones, 32 wide, weighted from 6:0 to 0:6. */
		int zone = (int)clamp64((positions[first + i] + 112) / 32, 0,
					6);

		left += levels[i] * (6 - zone);
		right += levels[i] * zone;
	}
	return (struct frame){ (int16_t)(left * 11 / divisor),
			       (int16_t)(right * 11 / divisor) };
}
