// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ELD: the part of a display's EDID that a graphics driver hands to the
 * codec, and the limits that it puts on a PCM.
 */

#include <sound/pcm_params.h>

#include "codec.h"

/* Byte offsets and fields of the baseline block. */
#define ELD_VERSION 0
#define ELD_VERSION_MASK GENMASK(7, 3)
#define ELD_VERSION_CEA_861D 2
#define ELD_VERSION_PARTIAL 31
#define ELD_NAME_LENGTH 4
#define ELD_NAME_LENGTH_MASK GENMASK(4, 0)
#define ELD_FLAGS 5
#define ELD_SAD_COUNT_MASK GENMASK(7, 4)
#define ELD_CONNECTION_MASK GENMASK(3, 2)
#define ELD_CONNECTION_DP 1
#define ELD_SPEAKERS 7
#define ELD_NAME 20

/* A short audio descriptor: coding and channels, rates, sample sizes. */
#define SAD_SIZE 3
#define SAD_CODING_MASK GENMASK(6, 3)
#define SAD_CODING_LPCM 1
#define SAD_CHANNELS_MASK GENMASK(2, 0)
#define SAD_ABOVE_16_BITS GENMASK(2, 1)

/* Every display takes 16-bit stereo at the first three. */
#define BASIC_RATES 3
static const unsigned int sad_rates[DRENDER_ELD_RATES] = {
	32000, 44100, 48000, 88200, 96000, 176400, 192000,
};

static unsigned int sad_offset(const u8 *bytes, unsigned int index)
{
	return ELD_NAME + (bytes[ELD_NAME_LENGTH] & ELD_NAME_LENGTH_MASK) +
	       index * SAD_SIZE;
}

static unsigned int sad_count(const u8 *bytes)
{
	return FIELD_GET(ELD_SAD_COUNT_MASK, bytes[ELD_FLAGS]);
}

/* Leaves the size 0 unless the descriptors are all there and the version known. */
void drender_eld_read(struct drender_node *pin, struct drender_eld *eld)
{
	u8 last = drender_read(pin, AC_VERB_GET_HDMI_DIP_SIZE,
			       AC_DIPSIZE_ELD_BUF);
	unsigned int size, version;

	/* That is the size of the buffer, which the ELD need not fill. */
	for (size = 0; size <= last; size++) {
		u32 value = drender_read(pin, AC_VERB_GET_HDMI_ELDD, size);

		if (!(value & AC_ELDD_ELD_VALID))
			break;
		eld->bytes[size] = value & AC_ELDD_ELD_DATA;
	}

	eld->size = 0;
	version = FIELD_GET(ELD_VERSION_MASK, eld->bytes[ELD_VERSION]);
	if ((version == ELD_VERSION_CEA_861D ||
	     version == ELD_VERSION_PARTIAL) &&
	    sad_offset(eld->bytes, sad_count(eld->bytes)) <= size)
		eld->size = size;
}

bool drender_eld_is_displayport(const struct drender_eld *eld)
{
	return eld->size &&
	       FIELD_GET(ELD_CONNECTION_MASK, eld->bytes[ELD_FLAGS]) ==
		       ELD_CONNECTION_DP;
}

u8 drender_eld_speakers(const struct drender_eld *eld)
{
	return eld->size ? eld->bytes[ELD_SPEAKERS] : 0;
}

/* A display may take eight channels at 48 kHz but only two at 192 kHz. */
static int limit_rates(struct snd_pcm_hw_params *params,
		       struct snd_pcm_hw_rule *rule)
{
	unsigned int channels =
		hw_param_interval(params, SNDRV_PCM_HW_PARAM_CHANNELS)->min;
	const u8 *max_channels = rule->private;
	unsigned int rates[DRENDER_ELD_RATES], count = 0, i;

	for (i = 0; i < DRENDER_ELD_RATES; i++)
		if (max_channels[i] >= channels)
			rates[count++] = sad_rates[i];

	return snd_interval_list(hw_param_interval(params, rule->var), count,
				 rates, 0);
}

static int limit_channels(struct snd_pcm_hw_params *params,
			  struct snd_pcm_hw_rule *rule)
{
	struct snd_interval *rate = hw_param_interval(params,
						      SNDRV_PCM_HW_PARAM_RATE);
	struct snd_interval channels = { .min = 2, .integer = 1 };
	const u8 *max_channels = rule->private;
	unsigned int i;

	for (i = 0; i < DRENDER_ELD_RATES; i++)
		if (snd_interval_test(rate, sad_rates[i]))
			channels.max = max_t(unsigned int, channels.max,
					     max_channels[i]);

	return snd_interval_refine(hw_param_interval(params, rule->var),
				   &channels);
}

/* Fills in max_channels[], and returns the sample formats. */
static u64 read_descriptors(struct drender_hdmi *hdmi)
{
	const u8 *bytes = hdmi->eld.bytes;
	u64 formats = SNDRV_PCM_FMTBIT_S16_LE;
	unsigned int i, rate;

	memset(hdmi->max_channels, 0, sizeof(hdmi->max_channels));
	memset(hdmi->max_channels, 2, BASIC_RATES);

	for (i = 0; i < sad_count(bytes); i++) {
		const u8 *sad = bytes + sad_offset(bytes, i);
		/* An odd count is carried in the next even one. */
		u8 channels = round_up((sad[0] & SAD_CHANNELS_MASK) + 1, 2);

		if (FIELD_GET(SAD_CODING_MASK, sad[0]) != SAD_CODING_LPCM)
			continue;

		for (rate = 0; rate < DRENDER_ELD_RATES; rate++)
			if (sad[1] & BIT(rate))
				hdmi->max_channels[rate] =
					max(hdmi->max_channels[rate], channels);
		if (sad[2] & SAD_ABOVE_16_BITS)
			formats |= SNDRV_PCM_FMTBIT_S32_LE;
	}

	return formats;
}

/* Holds a PCM that is being opened to what the display takes, if one is known. */
int drender_eld_constrain(struct drender_hdmi *hdmi,
			  struct snd_pcm_runtime *runtime)
{
	int err;

	if (!hdmi->eld.size)
		return 0;

	err = snd_pcm_hw_constraint_mask64(runtime, SNDRV_PCM_HW_PARAM_FORMAT,
					   read_descriptors(hdmi));
	if (err < 0)
		return err;

	err = snd_pcm_hw_rule_add(runtime, 0, SNDRV_PCM_HW_PARAM_RATE,
				  limit_rates, hdmi->max_channels,
				  SNDRV_PCM_HW_PARAM_RATE,
				  SNDRV_PCM_HW_PARAM_CHANNELS, -1);
	if (err < 0)
		return err;

	return snd_pcm_hw_rule_add(runtime, 0, SNDRV_PCM_HW_PARAM_CHANNELS,
				   limit_channels, hdmi->max_channels,
				   SNDRV_PCM_HW_PARAM_RATE, -1);
}
