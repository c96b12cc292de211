// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <errno.h>
#include <strings.h>

#include "common/error.h"
#include "common/format.h"
#include "common/speakers.h"
#include "common/text.h"

/*
 * Other spellings are in lower case without "_" or "-".  That would make ALSA's
 * S24_LE (four bytes) the same as ffmpeg's s24le (three), so parse_sample()
 * tells those apart first.
 */
static const struct {
	const char *name;
	uint8_t bytes;
	const char *spellings;
} samples[] = {
	[DRENDER_U8] = { "u8", 1, "u8" },
	[DRENDER_S8] = { "s8", 1, "s8" },
	[DRENDER_S16_LE] = { "s16le", 2, "s16le s16 s16lr 3" },
	[DRENDER_S16_BE] = { "s16be", 2, "s16be" },
	[DRENDER_U16_LE] = { "u16le", 2, "u16le u16" },
	[DRENDER_U16_BE] = { "u16be", 2, "u16be" },
	[DRENDER_S24_3LE] = { "s24le", 3, "s24le s24 s243le" },
	[DRENDER_S24_3BE] = { "s24be", 3, "s24be s243be" },
	[DRENDER_S24_LE] = { "s24_32le", 4, "s2432le s2432 s244le" },
	[DRENDER_S24_BE] = { "s24_32be", 4, "s2432be s244be" },
	[DRENDER_S32_LE] = { "s32le", 4, "s32le s32" },
	[DRENDER_S32_BE] = { "s32be", 4, "s32be" },
	[DRENDER_F32_LE] = { "f32le", 4,
			     "f32le f32 float floatle float32 float32le" },
	[DRENDER_F32_BE] = { "f32be", 4, "f32be floatbe float32be" },
	[DRENDER_F64_LE] = { "f64le", 8, "f64le f64 double float64 float64le" },
	[DRENDER_F64_BE] = { "f64be", 8, "f64be float64be" },
	[DRENDER_MU_LAW] = { "mulaw", 1, "mulaw ulaw" },
	[DRENDER_A_LAW] = { "alaw", 1, "alaw" },
	[DRENDER_VIDC] = { "vidc", 1, "vidc vidclog log 1" },
	[DRENDER_S16_RL] = { "s16rl", 2, "s16rl 2" },
};

size_t sample_bytes(enum drender_sample sample)
{
	return (size_t)sample < ARRAY_SIZE(samples) ? samples[sample].bytes : 0;
}

const char *drender_sample_name(enum drender_sample sample)
{
	return sample_bytes(sample) ? samples[sample].name : NULL;
}

size_t drender_frame_bytes(const struct drender_format *format)
{
	return sample_bytes(format->sample) * format->channels;
}

static int parse_sample(const char *text, uint32_t *sample)
{
	char plain[24];
	size_t length = 0;

	if (!strcasecmp(text, "S24_LE"))
		text = samples[DRENDER_S24_LE].name;
	else if (!strcasecmp(text, "S24_BE"))
		text = samples[DRENDER_S24_BE].name;

	for (const char *c = text; *c && length < sizeof(plain) - 1; c++)
		if (*c != '_' && (*c != '-' || c == text))
			plain[length++] = (char)tolower((unsigned char)*c);
	plain[length] = '\0';
	/* ffmpeg's codecs are its formats with this in front. */
	length = strncmp(plain, "pcm", 3) ? 0 : 3;

	for (uint32_t i = DRENDER_U8; i < ARRAY_SIZE(samples); i++) {
		if (text_is_one_of(plain + length, samples[i].spellings)) {
			*sample = i;
			return 0;
		}
	}
	return failed(
		-EINVAL,
		"unknown format '%s': use u8, s8, s16le, s24le, s24_32le, s32le, f32le, f64le (or be for le), mulaw, alaw, vidc or s16rl",
		QUOTED(text));
}

static int parse_rate(const char *text, uint32_t *rate)
{
	int64_t thousandths;
	const char *unit = text_to_thousandths(text, &thousandths);

	if (unit && text_is_one_of(unit, "k khz"))
		thousandths *= 1000;
	else if (!unit || (*unit && strcasecmp(unit, "hz") != 0))
		thousandths = 0;

	if (thousandths % 1000 || thousandths < DRENDER_MIN_RATE * 1000LL ||
	    thousandths > DRENDER_MAX_RATE * 1000LL)
		return failed(
			-EINVAL,
			"bad rate '%s': use whole Hz from 1000 to 768000, such as 48000 or 44.1k",
			QUOTED(text));
	*rate = thousandths / 1000;
	return 0;
}

static int parse_channels(const char *text, uint32_t *channels)
{
	static const char *const names[DRENDER_MAX_CHANNELS] = {
		"1 mono", "2 stereo", "3",     "4 quad",
		"5",	  "6 5.1",    "7 6.1", "8 7.1",
	};

	for (uint32_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (text_is_one_of(text, names[i])) {
			*channels = i + 1;
			return 0;
		}
	}
	return failed(-EINVAL, "bad channels '%s': use 1 to 8, mono or stereo",
		      QUOTED(text));
}

int drender_format_set(struct drender_format *format, const char *key,
		       const char *value)
{
	if (!strcasecmp(key, "rate"))
		return parse_rate(value, &format->rate);
	if (!strcasecmp(key, "channels"))
		return parse_channels(value, &format->channels);
	if (!strcasecmp(key, "format"))
		return parse_sample(value, &format->sample);
	return failed(-ENOENT,
		      "unknown parameter '%s': use rate, channels or format",
		      QUOTED(key));
}

int format_check(const struct drender_format *format)
{
	if (!sample_bytes(format->sample))
		return failed(
			-EINVAL,
			"sample format %u does not exist: use one from enum drender_sample",
			format->sample);
	if (format->rate < DRENDER_MIN_RATE || format->rate > DRENDER_MAX_RATE)
		return failed(
			-EINVAL,
			"cannot play %u Hz: use a rate from 1000 to 768000",
			format->rate);
	if (!format->channels || format->channels > DRENDER_MAX_CHANNELS)
		return failed(-EINVAL, "cannot play %u channels: use 1 to 8",
			      format->channels);
	for (uint32_t i = 0; i < format->channels; i++)
		if (format->map[i] > DRENDER_TOP_BACK_RIGHT ||
		    !format->map[i] != !format->map[0])
			return failed(
				-EINVAL,
				"channel %u has no speaker: fill in the whole map, or none of it",
				i);
	return 0;
}

void format_fill_map(struct drender_format *format)
{
	static const uint8_t usual[][DRENDER_MAX_CHANNELS] = {
		{ C },
		{ L, R },
		{ L, R, C },
		{ L, R, BL, BR },
		{ L, R, C, BL, BR },
		{ L, R, C, LFE, BL, BR },
		{ L, R, C, LFE, BC, SL, SR },
		{ L, R, C, LFE, BL, BR, SL, SR },
	};

	if (format->map[0])
		return;
	memcpy(format->map, usual[format->channels - 1], sizeof(format->map));
	if (format->sample == DRENDER_S16_RL && format->channels > 1) {
		format->map[0] = R;
		format->map[1] = L;
	}
}
