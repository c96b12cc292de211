/* SPDX-License-Identifier: MIT */
/* Writing the header of a WAV file. */
#ifndef COMMON_WAV_H
#define COMMON_WAV_H

#include <drender/drender.h>

#define WAV_HEADER_MAX 68
#define WAV_UNKNOWN_LENGTH UINT64_MAX

/*
 * Returns the header's size, which does not depend on data_bytes: 44 for mono or
 * stereo integers.  Returns 0 if WAV cannot hold the sample format.  A length that
 * is unknown, or too great for 32 bits, is written as "to the end of the file".
 * After an odd length the caller adds a zero byte.
 */
size_t wav_header(uint8_t header[WAV_HEADER_MAX],
		  const struct drender_format *format, uint64_t data_bytes);

#endif
