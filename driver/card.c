// SPDX-License-Identifier: GPL-2.0-only
/* The sound card: every codec on a link, with a DAI link for each PCM. */

#include <linux/idr.h>
#include <linux/module.h>

#include "codec.h"

#define DRIVER_NAME "DRender"

/* Long enough to bridge the gap between two sounds without a click. */
#define POWER_DOWN_DELAY_MS 500

/* The PCM numbers that programs expect of an HD Audio card. */
static const unsigned long usual_devices[] = {
	[DRENDER_PCM_ANALOG] = BIT(0) | BIT(2) | GENMASK(5, 4),
	[DRENDER_PCM_SPDIF] = BIT(1),
	[DRENDER_PCM_HDMI] = BIT(3) | GENMASK(9, 7),
};

#define SPARE_DEVICES GENMASK(31, 10)
#define MAX_DEVICES (SNDRV_PCM_DEVICES < 32 ? SNDRV_PCM_DEVICES : 32)

static DEFINE_IDA(card_ids);

/* With static minors there are no spares, so any free number must do. */
static int take_device(unsigned long *free, enum drender_pcm_type type)
{
	unsigned long fitting = *free & (usual_devices[type] | SPARE_DEVICES);
	int device = fitting ? __ffs(fitting) : __fls(*free);

	*free &= ~BIT(device);
	return device;
}

static int add_link(struct drender_card *card, struct drender_pcm *pcm)
{
	struct snd_soc_dai_link *link =
		&card->soc.dai_link[card->soc.num_links];
	struct device *dev = card->bus.dev;
	struct snd_soc_dai_link_component *ends;

	ends = devm_kcalloc(dev, 2, sizeof(*ends), GFP_KERNEL);
	link->name = devm_kasprintf(dev, GFP_KERNEL, "pcm%d", pcm->device);
	if (!ends || !link->name)
		return -ENOMEM;

	ends[0].name = snd_soc_lookup_component(dev, NULL)->name;
	ends[0].dai_name = DRENDER_LINK_DAI;
	ends[1].name = pcm->codec->component->name;
	ends[1].dai_name = pcm->name;

	link->id = pcm->device;
	link->stream_name = DRIVER_NAME;
	link->cpus = &ends[0];
	link->num_cpus = 1;
	link->codecs = &ends[1];
	link->num_codecs = 1;
	link->ignore_pmdown_time = pcm->type != DRENDER_PCM_ANALOG;
	card->soc.num_links++;
	return 0;
}

static int create_links(struct drender_card *card)
{
	unsigned long free = GENMASK(MAX_DEVICES - 1, 0);
	struct snd_soc_card *soc = &card->soc;
	unsigned int count = 0, i;
	struct drender_pcm *pcm;
	int err;

	for (i = 0; i < card->num_codecs; i++)
		count += card->codecs[i]->num_pcms;
	if (count > MAX_DEVICES)
		return dev_err_probe(soc->dev, -ENOSPC,
				     "the codecs have %u PCMs; a card can have %d\n",
				     count, MAX_DEVICES);

	soc->dai_link = devm_kcalloc(soc->dev, count, sizeof(*soc->dai_link),
				     GFP_KERNEL);
	soc->aux_dev = devm_kcalloc(soc->dev, card->num_codecs,
				    sizeof(*soc->aux_dev), GFP_KERNEL);
	if (!soc->dai_link || !soc->aux_dev)
		return -ENOMEM;

	for (i = 0; i < card->num_codecs; i++) {
		struct drender_codec *codec = card->codecs[i];

		/* It is still worth having for its dump in /proc. */
		if (!codec->num_pcms)
			soc->aux_dev[soc->num_aux_devs++].dlc.name =
				codec->component->name;

		for (pcm = codec->pcms; pcm->codec; pcm++) {
			pcm->device = take_device(&free, pcm->type);
			err = add_link(card, pcm);
			if (err)
				return err;
		}
	}

	return 0;
}

static int finish_pcm(struct snd_soc_card *soc, struct drender_pcm *pcm)
{
	struct snd_soc_pcm_runtime *rtd;

	for_each_card_rtds(soc, rtd) {
		if (rtd->dai_link->id != pcm->device)
			continue;

		rtd->pmdown_time = POWER_DOWN_DELAY_MS;
		strscpy(rtd->pcm->name, pcm->name, sizeof(rtd->pcm->name));
		return drender_pcm_add_controls(pcm, rtd->pcm);
	}

	return -ENODEV;
}

static int finish_codec(struct snd_soc_card *soc, struct drender_codec *codec)
{
	struct drender_pcm *pcm;
	char id[32];
	int err;

	err = drender_mixer_add_controls(codec);
	if (err)
		return err;

	for (pcm = codec->pcms; pcm->codec; pcm++) {
		err = finish_pcm(soc, pcm);
		if (err)
			return err;
	}

	err = drender_jacks_create(codec);
	if (err)
		return err;

	err = drender_proc_create(codec);
	if (err)
		return err;

	/* The list is only for information, and may be full. */
	snprintf(id, sizeof(id), "HDA:%08x,%08x,%08x", codec->core.vendor_id,
		 codec->core.subsystem_id, codec->core.revision_id);
	if (strlen(soc->snd_card->components) + sizeof(id) <
	    sizeof(soc->snd_card->components))
		snd_component_add(soc->snd_card, id);
	return 0;
}

static void name_card(struct drender_card *card, struct snd_card *snd_card)
{
	struct hdac_device *first = &card->codecs[0]->core;
	const char *name = NULL;
	unsigned int i;

	for (i = 0; i < card->num_codecs && !name; i++)
		name = drender_board_model(card->codecs[i]);

	strscpy(snd_card->shortname, name ?: DRIVER_NAME,
		sizeof(snd_card->shortname));
	scnprintf(snd_card->longname, sizeof(snd_card->longname),
		  "%s HD Audio at %s", snd_card->shortname,
		  dev_name(card->bus.dev));
	scnprintf(snd_card->mixername, sizeof(snd_card->mixername), "%s %s",
		  first->vendor_name, first->chip_name);
}

static int drender_card_late_probe(struct snd_soc_card *soc)
{
	struct drender_card *card = container_of(soc, struct drender_card, soc);
	unsigned int i;
	int err = 0;

	name_card(card, soc->snd_card);
	for (i = 0; i < card->num_codecs && !err; i++)
		err = finish_codec(soc, card->codecs[i]);
	return err;
}

/* One broken codec does not cost the card its others. */
static bool is_fatal(int err)
{
	return err == -ENOMEM || err == -EPROBE_DEFER;
}

static void free_codecs(struct drender_card *card)
{
	while (card->num_codecs)
		drender_codec_free(card->codecs[--card->num_codecs]);
}

/*
 * All codecs are found before any is bound: a probe that defers after binding
 * a child would be retried for ever.
 */
static int create_codecs(struct drender_card *card)
{
	unsigned int addr, i = 0;
	int err = -ENODEV;

	for_each_set_bit(addr, &card->bus.codec_mask, HDA_MAX_CODECS) {
		struct drender_codec *codec = drender_codec_new(card, addr);

		if (!IS_ERR(codec)) {
			card->codecs[card->num_codecs++] = codec;
			continue;
		}
		err = PTR_ERR(codec);
		if (is_fatal(err))
			return err;
	}

	while (i < card->num_codecs) {
		err = drender_codec_register(card->codecs[i]);
		if (!err) {
			i++;
			continue;
		}
		if (is_fatal(err))
			return err;

		drender_codec_free(card->codecs[i]);
		card->num_codecs--;
		memmove(&card->codecs[i], &card->codecs[i + 1],
			(card->num_codecs - i) * sizeof(card->codecs[0]));
	}

	if (!card->num_codecs)
		return dev_err_probe(card->bus.dev, err, "no usable codec\n");
	return 0;
}

/**
 * drender_card_register - probe the codecs of a link and register its card
 * @card: zeroed but for a working bus; see card.h
 *
 * Return: 0 or a negative error code.
 */
int drender_card_register(struct drender_card *card)
{
	unsigned int i;
	int err;

	card->soc.name = card->name;
	card->soc.long_name = card->name; /* or ASoC asks the DMI for one */
	card->soc.driver_name = DRIVER_NAME;
	card->soc.dev = card->bus.dev;
	card->soc.owner = card->bus.dev->driver->owner;
	card->soc.late_probe = drender_card_late_probe;

	card->id = ida_alloc(&card_ids, GFP_KERNEL);
	if (card->id < 0)
		return card->id;
	snprintf(card->name, sizeof(card->name), "drender%d", card->id);

	err = create_codecs(card);
	if (err)
		goto free;

	err = create_links(card);
	if (err)
		goto free;

	err = snd_soc_register_card(&card->soc);
	if (err)
		goto free;

	for (i = 0; i < card->num_codecs; i++)
		drender_jacks_start(card->codecs[i]);
	return 0;

free:
	free_codecs(card);
	ida_free(&card_ids, card->id);
	return err;
}
EXPORT_SYMBOL_GPL(drender_card_register);

/**
 * drender_card_unregister - take a card and its codecs away
 * @card: a registered card, whose link still works
 *
 * Context: stops open streams, then sleeps until their files are closed.
 */
void drender_card_unregister(struct drender_card *card)
{
	unsigned int i;

	for (i = 0; i < card->num_codecs; i++)
		drender_jacks_stop(card->codecs[i]);

	/* ASoC does not wait for the end of a resume by itself. */
	snd_power_wait(card->soc.snd_card);
	snd_soc_unregister_card(&card->soc);
	free_codecs(card);
	ida_free(&card_ids, card->id);
}
EXPORT_SYMBOL_GPL(drender_card_unregister);
