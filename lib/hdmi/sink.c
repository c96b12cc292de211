// SPDX-License-Identifier: MIT
/* The parts that an EDID and an ELD have in common, as CTA-861 defines them. */
#include "common/error.h"
#include "common/file.h"
#include "lib/hdmi/sink.h"

enum {
	CODE_LPCM = 1,
	CODE_AC3 = 2,
	CODE_ATRAC = 8,
	CODE_EXTENDED = 15,
	EXTENSION_MPEG_H = 11,
	EXTENSION_LPCM_3D = 13,
};

static const char *const code_names[CODE_EXTENDED] = {
	"Reserved",	 "LPCM",   "AC-3", "MPEG-1", "MP3",
	"MPEG-2",	 "AAC LC", "DTS",  "ATRAC",  "One Bit Audio",
	"Enhanced AC-3", "DTS-HD", "MAT",  "DST",    "WMA Pro",
};

static const char *const extension_names[32] = {
	[1] = "HE AAC",
	[2] = "HE AAC v2",
	[3] = "MPEG Surround",
	[4] = "MPEG-4 HE AAC",
	[5] = "MPEG-4 HE AAC v2",
	[6] = "MPEG-4 AAC LC",
	[7] = "DRA",
	[8] = "MPEG-4 HE AAC + MPEG Surround",
	[10] = "MPEG-4 AAC LC + MPEG Surround",
	[11] = "MPEG-H 3D Audio",
	[12] = "AC-4",
	[13] = "LPCM 3D Audio",
	[14] = "Auro-Cx",
	[15] = "MPEG-D USAC",
};

static const char *const speaker_names[] = {
	"FL/FR",       "LFE1",	    "FC",      "BL/BR",	    "BC",
	"FLc/FRc",     "RLC/RRC",   "FLw/FRw", "TpFL/TpFR", "TpC",
	"TpFC",	       "LS/RS",	    "LFE2",    "TpBC",	    "SiL/SiR",
	"TpSiL/TpSiR", "TpBL/TpBR", "BtFC",    "BtFL/BtFR", "TpLS/TpRS",
};

struct sink *sink_new(size_t bytes)
{
	struct sink *sink = calloc(
		1, sizeof(*sink) + bytes / SAD_BYTES * sizeof(*sink->formats));

	if (!sink) {
		drender_set_error("no memory for a display's formats");
		return NULL;
	}
	sink->public.alsa_card = -1;
	sink->public.alsa_device = -1;
	return sink;
}

static unsigned int channels_of(const struct drender_hdmi_format *format)
{
	const uint8_t *raw = format->raw;

	/* MPEG-H keeps its level in these bits. */
	if (!format->code || format->extension == EXTENSION_MPEG_H)
		return 0;
	if (format->extension == EXTENSION_LPCM_3D)
		return 1 +
		       ((raw[0] & 7) | (raw[0] >> 7) << 3 | (raw[1] >> 7) << 4);
	return 1 + (raw[0] & 7);
}

void sink_add_format(struct sink *sink, const uint8_t *raw)
{
	static const uint32_t rates[] = { 32000, 44100,	 48000, 88200,
					  96000, 176400, 192000 };
	struct drender_hdmi_format *format = &sink->formats[sink->count++];
	unsigned int count = 0;

	memcpy(format->raw, raw, SAD_BYTES);
	format->code = raw[0] >> 3 & 15;
	if (format->code == CODE_EXTENDED) {
		format->extension = raw[2] >> 3;
		format->name = extension_names[format->extension] ?: "Unknown";
	} else {
		format->name = code_names[format->code];
	}
	format->channels = channels_of(format);
	for (size_t bit = 0; format->code && bit < ARRAY_SIZE(rates); bit++)
		if (raw[1] & BIT(bit))
			format->rates[count++] = rates[bit];
	if (format->code >= CODE_AC3 && format->code <= CODE_ATRAC)
		format->max_bit_rate = raw[2] * 8000;
	if (format->code != CODE_LPCM && format->extension != EXTENSION_LPCM_3D)
		return;
	count = 0;
	for (int bit = 0; bit < 3; bit++)
		if (raw[2] & BIT(bit))
			format->bits[count++] = 16 + 4 * bit;
}

void sink_set_product(struct sink *sink, const uint8_t *bytes)
{
	unsigned int letters = bytes[0] << 8 | bytes[1];

	for (int i = 0; i < 3; i++) {
		unsigned int letter = letters >> (10 - 5 * i) & 31;

		sink->public.manufacturer[i] = letter >= 1 && letter <= 26 ?
						       'A' + letter - 1 :
						       '?';
	}
	sink->public.product = get_le(bytes + 2, 2);
}

void sink_set_name(struct sink *sink, const uint8_t *text, size_t length)
{
	char *name = sink->public.name;
	size_t i;

	length = min64(length, sizeof(sink->public.name) - 1);
	for (i = 0; i < length && text[i] && text[i] != '\n'; i++)
		name[i] = text[i] >= ' ' && text[i] <= '~' ? text[i] : '?';
	while (i && name[i - 1] == ' ')
		i--;
	name[i] = '\0';
}

void drender_hdmi_free(const struct drender_hdmi *hdmi)
{
	if (hdmi)
		free(container_of(hdmi, struct sink, public));
}

const struct drender_hdmi_format *
drender_hdmi_format(const struct drender_hdmi *hdmi, unsigned int index)
{
	const struct sink *sink = container_of(hdmi, struct sink, public);

	return index < sink->count ? &sink->formats[index] : NULL;
}

const char *drender_hdmi_speaker_name(unsigned int bit)
{
	return bit < ARRAY_SIZE(speaker_names) ? speaker_names[bit] : NULL;
}
