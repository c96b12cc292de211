// SPDX-License-Identifier: MIT
#include "common/format.h"
#include "common/util.h"
#include "common/wav.h"

enum {
	TAG_PCM = 1,
	TAG_FLOAT = 3,
	TAG_A_LAW = 6,
	TAG_MU_LAW = 7,
	TAG_EXTENSIBLE = 0xfffe,
};

static unsigned int format_tag(enum drender_sample sample)
{
	switch (sample) {
	case DRENDER_U8:
	case DRENDER_S16_LE:
	case DRENDER_S24_3LE:
	case DRENDER_S32_LE:
		return TAG_PCM;
	case DRENDER_F32_LE:
	case DRENDER_F64_LE:
		return TAG_FLOAT;
	case DRENDER_A_LAW:
		return TAG_A_LAW;
	case DRENDER_MU_LAW:
		return TAG_MU_LAW;
	default:
		return 0;
	}
}

static uint8_t *put_number(uint8_t *at, uint32_t value, int bytes)
{
	for (int i = 0; i < bytes; i++)
		*at++ = value >> 8 * i;
	return at;
}

static uint8_t *put_extension(uint8_t *at, struct drender_format format)
{
	static const uint8_t guid_tail[] = {
		0x00, 0x00, 0x10, 0x00, 0x80, 0x00,
		0x00, 0xaa, 0x00, 0x38, 0x9b, 0x71
	};
	uint32_t mask = 0;

	format_fill_map(&format);
	for (unsigned int i = 0; i < format.channels; i++)
		mask |= BIT(format.map[i]) >> 1;
	at = put_number(at, 8 * sample_bytes(format.sample), 2);
	at = put_number(at, mask, 4);
	at = put_number(at, format_tag(format.sample), 4);
	return mempcpy(at, guid_tail, sizeof(guid_tail));
}

size_t wav_header(uint8_t header[WAV_HEADER_MAX],
		  const struct drender_format *format, uint64_t data_bytes)
{
	unsigned int tag = format_tag(format->sample);
	uint32_t frame_bytes = sample_bytes(format->sample) * format->channels;
	bool extensible = format->channels > 2;
	bool endless = data_bytes >= UINT32_MAX - WAV_HEADER_MAX;
	uint32_t fmt_bytes = extensible ? 40 : tag == TAG_PCM ? 16 : 18;
	uint32_t riff_bytes = 20 + fmt_bytes + data_bytes + data_bytes % 2;
	uint8_t *at = header;

	if (!tag)
		return 0;
	at = mempcpy(at, "RIFF", 4);
	at = put_number(at, endless ? UINT32_MAX : riff_bytes, 4);
	at = mempcpy(at, "WAVEfmt ", 8);
	at = put_number(at, fmt_bytes, 4);
	at = put_number(at, extensible ? TAG_EXTENSIBLE : tag, 2);
	at = put_number(at, format->channels, 2);
	at = put_number(at, format->rate, 4);
	at = put_number(at, format->rate * frame_bytes, 4);
	at = put_number(at, frame_bytes, 2);
	at = put_number(at, 8 * sample_bytes(format->sample), 2);
	if (fmt_bytes > 16)
		at = put_number(at, fmt_bytes - 18, 2);
	if (extensible)
		at = put_extension(at, *format);
	at = mempcpy(at, "data", 4);
	at = put_number(at, endless ? UINT32_MAX : data_bytes, 4);
	return at - header;
}
