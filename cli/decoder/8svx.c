// SPDX-License-Identifier: MIT
/* Stereo and Fibonacci-delta 8SVX, neither of which libsndfile plays. */
#include <stdlib.h>

#include "cli/decoder/decode.h"
#include "common/decode/bytes.h"

#define MAX_BODY (64 << 20)

struct voice {
	int rate, channels, compression;
	size_t sample_bytes;
	uint8_t *body;
	size_t size;
};

static void read_voice(struct voice *voice)
{
	uint8_t chunk[8 + 20];
	uint64_t at = 12, size;

	input_read_all(8, chunk, 4);
	voice->sample_bytes = is_id(chunk, "16SV") ? 2 : 1;
	for (;; at += 8 + size + (size & 1)) {
		if (input_read_all(at, chunk, 8) != 8)
			output_fail("it has no BODY");
		size = get_be(chunk + 4, 4);
		if (is_id(chunk, "BODY"))
			break;
		if (is_id(chunk, "CHAN"))
			voice->channels = 2;
		if (is_id(chunk, "VHDR") &&
		    input_read_all(at + 8, chunk + 8, 20)) {
			voice->rate = (int)get_be(chunk + 20, 2);
			voice->compression = chunk[23];
		}
	}
	voice->body = malloc(MAX_BODY);
	if (!voice->body)
		output_fail("no memory");
	voice->size = input_read_all(at + 8, voice->body, MAX_BODY);
	if (voice->size == MAX_BODY)
		output_fail("it is an 8SVX of 64 MiB or more");
}

/* Each channel has a pad byte, a first value, then two steps to a byte. */
static void expand(const struct voice *voice, size_t plane)
{
	static const int8_t steps[][16] = {
		{ -34, -21, -13, -8, -5, -3, -2, -1, 0, 1, 2, 3, 5, 8, 13, 21 },
		{ -128, -64, -32, -16, -8, -4, -2, -1, 0, 1, 2, 4, 8, 16, 32,
		  64 },
	};
	uint8_t frame[2] = { voice->body[1], voice->body[plane + 1] };

	for (size_t step = 4; step < 2 * plane; step++) {
		for (int i = 0; i < voice->channels; i++) {
			uint8_t byte = voice->body[i * plane + step / 2];

			frame[i] += steps[voice->compression - 1]
					 [step & 1 ? byte & 15 : byte >> 4];
		}
		output_write(frame, voice->channels);
	}
}

void decode_8svx(void)
{
	struct voice voice = { .channels = 1 };
	size_t plane, width;

	read_voice(&voice);
	plane = voice.size / voice.channels;
	width = voice.sample_bytes;
	if (voice.compression > (width == 1 ? 2 : 0))
		output_fail("8SVX compression %d is unknown",
			    voice.compression);
	output_set_format(width == 1 ? DRENDER_S8 : DRENDER_S16_BE, voice.rate,
			  voice.channels);
	if (voice.compression && plane > 2)
		expand(&voice, plane);
	for (size_t at = 0; !voice.compression && at + width <= plane;
	     at += width)
		for (int i = 0; i < voice.channels; i++)
			output_write(voice.body + i * plane + at, width);
	free(voice.body);
}
