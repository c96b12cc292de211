/* SPDX-License-Identifier: MIT */
/* The 8-bit sound system: VIDC's logarithmic samples and its stereo mix. */
#ifndef LIB_RISCOS_VIDC_H
#define LIB_RISCOS_VIDC_H

#include "lib/riscos/queue.h"

#define VIDC_CHANNELS 8
#define VIDC_PEAK 3952

/* From -VIDC_PEAK to VIDC_PEAK. */
int vidc_to_linear(uint8_t sample);

/* At 16-bit scale, by the table that DigitalRenderer has for 16-bit mode. */
int16_t vidc_to_s16(uint8_t sample);

/* Only the top 13 bits count, as in the LinToLog table. */
uint8_t vidc_from_s16(int16_t sample);

/* They are for full volume: the daemon applies the system's. */
void vidc_fill_tables(struct workspace *workspace);

/* Rounds a number of channels up to 1, 2, 4 or 8. */
unsigned int vidc_round_channels(uint32_t channels);

/* Positions run from -127, left, to 127.  Channels count from 0. */
int vidc_position(unsigned int channel);
void vidc_set_position(unsigned int channel, int position);

/* Mixes the levels of count channels, from first, each at its position. */
struct frame vidc_mix(const int *levels, unsigned int first,
		      unsigned int count);

#endif
