/* SPDX-License-Identifier: MIT */
/*
 * The sound that a display or receiver accepts, from its EDID or from the ELD
 * that a sound card holds for it.  Errors are as in <drender/drender.h>.
 *
 * The library allocates every structure here and may add fields at the end of
 * it, so use them only through the pointers that it returns.
 */
#ifndef DRENDER_HDMI_H
#define DRENDER_HDMI_H

#include <drender/drender.h>

#ifdef __cplusplus
extern "C" {
#endif

enum drender_hdmi_flags {
	DRENDER_HDMI_FROM_ELD = 1 << 0, /* otherwise from an EDID */
	DRENDER_HDMI_BASIC_AUDIO = 1 << 1, /* stereo at 32, 44.1 and 48 kHz */
	DRENDER_HDMI_HAS_SPEAKERS = 1 << 2, /* it gave a speaker allocation */
};

struct drender_hdmi {
	uint32_t flags; /* enum drender_hdmi_flags */
	uint32_t speakers; /* CTA-861's three bytes; the first is bits 0 to 7 */
	uint32_t dpms; /* EDID: 4 standby, 2 suspend, 1 active-off */
	uint32_t product;
	int32_t alsa_card; /* where the ELD is; otherwise -1 */
	int32_t alsa_device;
	char manufacturer[4];
	char name[20]; /* printable ASCII; may be empty */
	char connector[64]; /* "card0-HDMI-A-1", "hw:0,3" or "" */
	/* A fault that real displays have too, and that was read past; or "". */
	char warning[DRENDER_NAME_SIZE];
};

/* A short audio descriptor. */
struct drender_hdmi_format {
	uint8_t raw[3];
	uint8_t code; /* CTA-861: 1 is linear PCM; 15 defers to extension */
	uint8_t extension;
	uint8_t channels; /* at most; 0 if the format does not say */
	uint32_t max_bit_rate; /* bits a second, for codes 2 to 8 */
	uint32_t rates[8]; /* Hz, ascending, ended by 0 */
	uint8_t bits[4]; /* of linear PCM, ascending, ended by 0 */
	const char *name;
};

/*
 * Reads a connected sink, counting from 0: first the graphics connectors, then
 * the sound cards' ELDs, so one display may appear twice.  If $DRENDER_EDID names
 * a file, that is the only sink.  Returns 1, or 0 past the last.  An error
 * concerns that sink alone.
 */
int drender_hdmi_read(const struct drender_hdmi **hdmi, unsigned int index);

/* An EDID may be binary or hex text.  -EBADMSG: the data is faulty. */
int drender_hdmi_parse_edid(const struct drender_hdmi **hdmi, const void *data,
			    size_t size);
int drender_hdmi_parse_eld(const struct drender_hdmi **hdmi, const void *data,
			   size_t size);

/* NULL is allowed. */
void drender_hdmi_free(const struct drender_hdmi *hdmi);

/* Counts from 0, in the sink's own order.  NULL past the last. */
const struct drender_hdmi_format *
drender_hdmi_format(const struct drender_hdmi *hdmi, unsigned int index);

/* "FL/FR" for bit 0 of speakers, and so on; NULL for a reserved bit. */
const char *drender_hdmi_speaker_name(unsigned int bit);

#ifdef __cplusplus
}
#endif

#endif
