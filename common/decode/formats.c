// SPDX-License-Identifier: MIT
/* What each kind of header says about its samples and speakers. */
#include <math.h>
#include <strings.h>

#include "common/decode/bytes.h"
#include "common/decode/steps.h"
#include "common/format.h"
#include "common/speakers.h"

enum wav_tag {
	WAV_PCM = 0x0001,
	WAV_FLOAT = 0x0003,
	WAV_A_LAW = 0x0006,
	WAV_MU_LAW = 0x0007,
	WAV_MPEG = 0x0050,
	WAV_MP3 = 0x0055,
	WAV_EXTENSIBLE = 0xfffe,
};

/* Both give 0 for a size that has no format. */
static uint32_t integer_sample(uint64_t bytes, bool big_endian)
{
	static const uint8_t samples[][2] = {
		[1] = { DRENDER_S8, DRENDER_S8 },
		[2] = { DRENDER_S16_LE, DRENDER_S16_BE },
		[3] = { DRENDER_S24_3LE, DRENDER_S24_3BE },
		[4] = { DRENDER_S32_LE, DRENDER_S32_BE },
	};

	return bytes < ARRAY_SIZE(samples) ? samples[bytes][big_endian] : 0;
}

static uint32_t float_sample(uint64_t bytes, bool big_endian)
{
	if (bytes == 4)
		return big_endian ? DRENDER_F32_BE : DRENDER_F32_LE;
	if (bytes == 8)
		return big_endian ? DRENDER_F64_BE : DRENDER_F64_LE;
	return 0;
}

static int check_format(const struct parser *parser, uint64_t bits)
{
	struct drender_format format = parser->format;

	if (parser->file.coded)
		format.sample = DRENDER_S16_LE;
	if (!format.sample)
		return failed(-EBADMSG,
			      "bad %s header: cannot play its %u-bit samples",
			      parser->incomplete, (unsigned int)bits);
	if (format_check(&format))
		return failed(-EBADMSG, "bad %s header: %s", parser->incomplete,
			      drender_last_error());
	return 0;
}

static int too_short(const struct parser *parser, size_t size)
{
	return failed(-EBADMSG,
		      "broken %s header: its format chunk has only %zu bytes",
		      parser->incomplete, size);
}

void map_from_mask(struct drender_format *format, uint32_t mask)
{
	mask &= BIT(DRENDER_TOP_BACK_RIGHT) - 1;
	if (format->channels < 2 || format->channels > DRENDER_MAX_CHANNELS ||
	    (uint32_t)__builtin_popcount(mask) < format->channels)
		return;
	for (uint32_t i = 0; i < format->channels; i++, mask &= mask - 1)
		format->map[i] = (uint8_t)ffs((int)mask);
}

void map_from_vorbis(struct drender_format *format)
{
	static const uint8_t maps[][DRENDER_MAX_CHANNELS] = {
		[3] = { L, C, R },
		[5] = { L, C, R, BL, BR },
		[6] = { L, C, R, BL, BR, LFE },
		[7] = { L, C, R, SL, SR, BC, LFE },
		[8] = { L, C, R, SL, SR, BL, BR, LFE },
	};

	if (format->channels < ARRAY_SIZE(maps))
		memcpy(format->map, maps[format->channels], sizeof(*maps));
}

static uint32_t wav_integer_sample(uint64_t bytes, uint64_t bits,
				   bool big_endian)
{
	if (bytes == 1)
		return DRENDER_U8;
	/* arecord's S24_LE.  A proper header would say 32 bits, 24 valid. */
	if (bytes == 4 && bits == 24)
		return big_endian ? DRENDER_S24_BE : DRENDER_S24_LE;
	return integer_sample(bytes, big_endian);
}

int read_wav_format(struct parser *parser, const uint8_t *body, size_t size)
{
	struct drender_format *format = &parser->format;
	bool big = parser->file.big_endian;
	uint64_t tag, block, bits, bytes;

	if (size < 16)
		return too_short(parser, size);
	tag = get_number(body, 2, big);
	format->channels = get_number(body + 2, 2, big);
	format->rate = get_number(body + 4, 4, big);
	block = get_number(body + 12, 2, big);
	bits = get_number(body + 14, 2, big);
	bytes = (bits + 7) / 8;
	if (bytes == 3 && block == 4ULL * format->channels)
		bytes = 4;

	if (tag == WAV_EXTENSIBLE) {
		if (size < 40)
			return too_short(parser, size);
		map_from_mask(format, get_number(body + 20, 4, big));
		tag = get_number(body + 24, 4, big);
		/* Some RIFX writers swap only the tag's half of the field. */
		tag = tag > UINT16_MAX ? tag >> 16 : tag;
	}
	if (tag == WAV_PCM)
		format->sample = wav_integer_sample(bytes, bits, big);
	else if (tag == WAV_FLOAT)
		format->sample = float_sample(bytes, big);
	else if (tag == WAV_A_LAW || tag == WAV_MU_LAW)
		format->sample = tag == WAV_A_LAW ? DRENDER_A_LAW :
						    DRENDER_MU_LAW;
	else
		parser->file.coded = true;
	parser->file.mpeg = tag == WAV_MPEG || tag == WAV_MP3;
	return check_format(parser, bits);
}

/* An 80-bit float.  Gives 0 for a rate that is out of all reason. */
static uint32_t aiff_rate(const uint8_t *data)
{
	int exponent = (int)get_be(data, 2) - 16383;

	if (exponent < 0 || exponent > 30)
		return 0;
	return lround(ldexp((double)get_be(data + 2, 8), exponent - 63));
}

int read_aiff_format(struct parser *parser, const uint8_t *body, size_t size)
{
	static const struct {
		const char *id;
		enum drender_sample sample;
	} fixed[] = {
		{ "raw ", DRENDER_U8 },	     { "in24", DRENDER_S24_3BE },
		{ "42ni", DRENDER_S24_3LE }, { "in32", DRENDER_S32_BE },
		{ "23ni", DRENDER_S32_LE },  { "fl32", DRENDER_F32_BE },
		{ "fl64", DRENDER_F64_BE },  { "ulaw", DRENDER_MU_LAW },
		{ "alaw", DRENDER_A_LAW },
	};
	struct drender_format *format = &parser->format;
	const char *id = "NONE";
	uint64_t bits;

	if (size < 18)
		return too_short(parser, size);
	if (size >= 22 && is_id(parser->header + 8, "AIFC"))
		id = (const char *)body + 18;
	if (format->channels != get_be(body, 2))
		memset(format->map, 0, sizeof(format->map));
	format->channels = get_be(body, 2);
	bits = get_be(body + 6, 2);
	format->rate = aiff_rate(body + 8);

	for (size_t i = 0; i < ARRAY_SIZE(fixed); i++)
		if (!strncasecmp(id, fixed[i].id, 4))
			format->sample = fixed[i].sample;
	if (!strncasecmp(id, "NONE", 4) || !strncasecmp(id, "twos", 4))
		format->sample = integer_sample((bits + 7) / 8, true);
	else if (!strncasecmp(id, "sowt", 4))
		format->sample = integer_sample((bits + 7) / 8, false);
	else
		parser->file.coded = !format->sample;
	return check_format(parser, bits);
}

/* Core Audio's layout: a mask as in WAV, or a tag that ends in the count. */
void read_aiff_layout(struct parser *parser, const uint8_t *body, size_t size)
{
	static const uint8_t by_tag[][DRENDER_MAX_CHANNELS] = {
		[114] = { C, L, R },
		[115] = { L, R, C, BC },
		[116] = { C, L, R, BC },
		[118] = { L, R, BL, BR, C },
		[119] = { L, C, R, BL, BR },
		[120] = { C, L, R, BL, BR },
		[122] = { L, R, BL, BR, C, LFE },
		[123] = { L, C, R, BL, BR, LFE },
		[124] = { C, L, R, BL, BR, LFE },
		[125] = { L, R, C, LFE, SL, SR, BC },
		[131] = { L, R, BC },
		[133] = { L, R, LFE },
	};
	struct drender_format layout = { 0 };
	uint32_t tag;

	if (size < 8)
		return;
	tag = get_be(body, 2);
	if (tag == 1) {
		layout.channels = __builtin_popcount(get_be(body + 4, 4));
		map_from_mask(&layout, get_be(body + 4, 4));
	} else if (tag < ARRAY_SIZE(by_tag)) {
		memcpy(layout.map, by_tag[tag], sizeof(layout.map));
		layout.channels = strnlen((char *)layout.map,
					  sizeof(layout.map));
	}
	if (!parser->file.has_format)
		parser->format.channels = layout.channels;
	if (parser->format.channels == layout.channels)
		memcpy(parser->format.map, layout.map, sizeof(layout.map));
}

int read_8svx_format(struct parser *parser, const uint8_t *body, size_t size)
{
	bool wide = is_id(parser->header + 8, "16SV");

	if (size < 20)
		return too_short(parser, size);
	parser->format.sample = wide ? DRENDER_S16_BE : DRENDER_S8;
	parser->format.rate = get_be(body + 12, 2);
	if (!parser->format.channels)
		parser->format.channels = 1;
	parser->file.coded |= body[15] != 0;
	return check_format(parser, 8);
}

int read_au_format(struct parser *parser, const uint8_t *header)
{
	struct drender_format *format = &parser->format;
	bool big = parser->file.big_endian;
	uint64_t encoding = get_number(header + 12, 4, big);

	format->rate = get_number(header + 16, 4, big);
	format->channels = get_number(header + 20, 4, big);
	if (encoding == 1 || encoding == 27)
		format->sample = encoding == 1 ? DRENDER_MU_LAW : DRENDER_A_LAW;
	else if (encoding >= 2 && encoding <= 5)
		format->sample = integer_sample(encoding - 1, big);
	else if (encoding == 6 || encoding == 7)
		format->sample = float_sample(encoding == 6 ? 4 : 8, big);
	else
		parser->file.coded = true;
	return check_format(parser, 0);
}
