/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The seam between a link and its codecs.
 *
 * Whoever owns a link (the controller, or the simulator in tests) sets up
 * @bus, registers an ASoC component with one DAI named DRENDER_LINK_DAI on the
 * same device, and calls drender_card_register().  While a PCM is open, that
 * component keeps a struct hdac_stream in the runtime's private data: the
 * codec takes the stream tag from it and leaves the stream format in it.
 */
#ifndef DRENDER_CARD_H
#define DRENDER_CARD_H

#include <sound/hdaudio.h>
#include <sound/soc.h>

#define DRENDER_LINK_DAI "HDA Link"

/* What the link can carry; each codec narrows it. */
#define DRENDER_LINK_STREAM                                                \
	{                                                                  \
		.channels_min = 1, .channels_max = 8,                      \
		.rates = SNDRV_PCM_RATE_8000_192000,                       \
		.formats = SNDRV_PCM_FMTBIT_U8 | SNDRV_PCM_FMTBIT_S16_LE | \
			   SNDRV_PCM_FMTBIT_S32_LE,                        \
	}

struct drender_codec;

/**
 * struct drender_card - one HD Audio link and the sound card made from it
 * @soc: the ASoC card, which is also the driver data of the link's device
 * @bus: the link; its codec_mask says which addresses to probe
 * @id: tells several cards apart
 * @name: made from @id, for ASoC and for the codec devices
 * @codecs: the usable codecs, in order of address
 * @num_codecs: how many there are
 */
struct drender_card {
	struct snd_soc_card soc;
	struct hdac_bus bus;
	int id;
	char name[20];
	struct drender_codec *codecs[HDA_MAX_CODECS];
	unsigned int num_codecs;
};

static inline struct drender_card *dev_to_drender_card(struct device *dev)
{
	struct snd_soc_card *soc = dev_get_drvdata(dev);

	return container_of(soc, struct drender_card, soc);
}

static inline struct hdac_stream *
drender_link_stream(struct snd_pcm_substream *substream)
{
	return substream->runtime->private_data;
}

int drender_card_register(struct drender_card *card);
void drender_card_unregister(struct drender_card *card);

#endif
