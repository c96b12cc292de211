// SPDX-License-Identifier: GPL-2.0-only
/* HDMI and DisplayPort by the standard verbs: ELD, infoframe, channel map. */

#include <linux/hdmi.h>
#include <sound/control.h>

#include "codec.h"

#define INFOFRAME_VERSION 1
#define DP_INFOFRAME_LENGTH 0x1b
#define DP_INFOFRAME_VERSION (0x11 << 2)

/* The audio infoframe is packet 0; byte 0 is where writing starts. */
#define AUDIO_PACKET 0

static struct drender_stream *playback(struct drender_pcm *pcm)
{
	return &pcm->streams[SNDRV_PCM_STREAM_PLAYBACK];
}

/* Coding, rate and sample size are left 0, for "see the stream". */
static void send_infoframe(struct drender_pcm *pcm, u8 channels, u8 allocation)
{
	u8 frame[HDMI_INFOFRAME_SIZE(AUDIO)] = { HDMI_INFOFRAME_TYPE_AUDIO };
	struct drender_node *pin = playback(pcm)->port->pin;
	u8 *body = frame + 3;
	unsigned int i;

	if (drender_eld_is_displayport(&pcm->hdmi->eld)) {
		frame[1] = DP_INFOFRAME_LENGTH;
		frame[2] = DP_INFOFRAME_VERSION;
	} else {
		frame[1] = INFOFRAME_VERSION;
		frame[2] = HDMI_AUDIO_INFOFRAME_SIZE;
		/* The checksum makes all bytes add up to 0. */
		*body++ = -(frame[0] + frame[1] + frame[2] + channels - 1 +
			    allocation);
	}
	body[0] = channels - 1;
	body[3] = allocation;

	drender_write(pin, AC_VERB_SET_HDMI_DIP_INDEX, AUDIO_PACKET);
	drender_write(pin, AC_VERB_SET_HDMI_DIP_XMIT, AC_DIPXMIT_DISABLE);
	for (i = 0; i < sizeof(frame); i++)
		drender_write(pin, AC_VERB_SET_HDMI_DIP_DATA, frame[i]);
	drender_write(pin, AC_VERB_SET_HDMI_DIP_INDEX, AUDIO_PACKET);
	drender_write(pin, AC_VERB_SET_HDMI_DIP_XMIT, AC_DIPXMIT_BEST);
}

/*
 * Tells the display what a prepared stream holds, and routes its channels.
 * Context: the codec's lock is held.
 */
void drender_hdmi_setup(struct drender_pcm *pcm)
{
	struct drender_stream *stream = playback(pcm);
	bool non_pcm = stream->status & AC_DIG1_NONAUDIO;
	struct drender_codec *codec = pcm->codec;
	struct drender_hdmi *hdmi = pcm->hdmi;
	int allocation, channels;

	if (!stream->tag || drender_codec_begin_io(codec))
		return;

	allocation =
		snd_hdac_channel_allocation(&codec->core,
					    drender_eld_speakers(&hdmi->eld),
					    stream->channels, hdmi->chmap_set,
					    non_pcm, hdmi->chmap);
	channels = snd_hdac_get_active_channels(allocation);

	drender_write(drender_path_converter(codec, &stream->port->path),
		      AC_VERB_SET_CVT_CHAN_COUNT, channels - 1);
	snd_hdac_setup_channel_mapping(&codec->chmap, stream->port->pin->nid,
				       non_pcm, allocation, stream->channels,
				       hdmi->chmap, hdmi->chmap_set);
	send_infoframe(pcm, channels, allocation);

	drender_codec_end_io(codec);
}

/* Context: both of the codec's locks are held, and it is awake. */
void drender_hdmi_sense(struct drender_pcm *pcm, bool eld_valid)
{
	struct drender_hdmi *hdmi = pcm->hdmi;
	struct drender_eld eld = {};

	if (eld_valid)
		drender_eld_read(playback(pcm)->port->pin, &eld);

	if (eld.size == hdmi->eld.size &&
	    !memcmp(eld.bytes, hdmi->eld.bytes, eld.size))
		return;

	hdmi->eld = eld;
	snd_ctl_notify(pcm->codec->component->card->snd_card,
		       SNDRV_CTL_EVENT_MASK_VALUE | SNDRV_CTL_EVENT_MASK_INFO,
		       &hdmi->eld_control->id);
}

static int eld_info(struct snd_kcontrol *control,
		    struct snd_ctl_elem_info *info)
{
	struct drender_pcm *pcm = snd_kcontrol_chip(control);

	info->type = SNDRV_CTL_ELEM_TYPE_BYTES;
	mutex_lock(&pcm->codec->lock);
	info->count = pcm->hdmi->eld.size;
	mutex_unlock(&pcm->codec->lock);
	return 0;
}

static int eld_get(struct snd_kcontrol *control,
		   struct snd_ctl_elem_value *value)
{
	struct drender_pcm *pcm = snd_kcontrol_chip(control);
	struct drender_eld *eld = &pcm->hdmi->eld;

	mutex_lock(&pcm->codec->lock);
	memcpy(value->value.bytes.data, eld->bytes, eld->size);
	mutex_unlock(&pcm->codec->lock);
	return 0;
}

static int chmap_speakers(struct hdac_device *core, int index)
{
	struct drender_codec *codec = to_drender_codec(core);
	int speakers;

	mutex_lock(&codec->lock);
	speakers = drender_eld_speakers(&codec->pcms[index].hdmi->eld);
	mutex_unlock(&codec->lock);
	return speakers;
}

static void chmap_get(struct hdac_device *core, int index, unsigned char *chmap)
{
	struct drender_codec *codec = to_drender_codec(core);
	struct drender_hdmi *hdmi = codec->pcms[index].hdmi;

	mutex_lock(&codec->lock);
	memcpy(chmap, hdmi->chmap, sizeof(hdmi->chmap));
	mutex_unlock(&codec->lock);
}

static void chmap_set(struct hdac_device *core, int index, unsigned char *chmap,
		      int prepared)
{
	struct drender_codec *codec = to_drender_codec(core);
	struct drender_hdmi *hdmi = codec->pcms[index].hdmi;

	mutex_lock(&codec->lock);
	memcpy(hdmi->chmap, chmap, sizeof(hdmi->chmap));
	hdmi->chmap_set = true;
	drender_hdmi_setup(&codec->pcms[index]);
	mutex_unlock(&codec->lock);
}

/*
 * A channel map lasts for one open.  The core would ignore a write at any other
 * time, so the control is inactive then.
 * Context: the codec's lock is not held.
 */
void drender_hdmi_set_open(struct drender_pcm *pcm, bool open)
{
	struct drender_codec *codec = pcm->codec;
	struct snd_ctl_elem_id id = {
		.iface = SNDRV_CTL_ELEM_IFACE_PCM,
		.device = pcm->device,
		.name = "Playback Channel Map",
	};

	snd_ctl_activate_id(codec->component->card->snd_card, &id, open);

	mutex_lock(&codec->lock);
	pcm->hdmi->chmap_set = false;
	memset(pcm->hdmi->chmap, 0, sizeof(pcm->hdmi->chmap));
	mutex_unlock(&codec->lock);
}

/* Each PCM has its pin for good. */
static bool chmap_is_attached(struct hdac_device *core, int index)
{
	return true;
}

int drender_hdmi_add_controls(struct drender_pcm *pcm, struct snd_pcm *snd_pcm)
{
	const struct snd_kcontrol_new eld = {
		.iface = SNDRV_CTL_ELEM_IFACE_PCM,
		.name = "ELD",
		.device = pcm->device,
		.access = SNDRV_CTL_ELEM_ACCESS_READ |
			  SNDRV_CTL_ELEM_ACCESS_VOLATILE,
		.info = eld_info,
		.get = eld_get,
	};
	struct drender_codec *codec = pcm->codec;
	struct hdac_chmap *chmap = &codec->chmap;
	int index = pcm - codec->pcms;
	int err;

	if (!chmap->hdac) {
		snd_hdac_register_chmap_ops(&codec->core, chmap);
		chmap->ops.get_spk_alloc = chmap_speakers;
		chmap->ops.get_chmap = chmap_get;
		chmap->ops.set_chmap = chmap_set;
		chmap->ops.is_pcm_attached = chmap_is_attached;
	}
	chmap->channels_max = max(chmap->channels_max,
				  codec->dais[index].playback.channels_max);

	pcm->hdmi->eld_control = snd_ctl_new1(&eld, pcm);
	if (!pcm->hdmi->eld_control)
		return -ENOMEM;

	err = snd_ctl_add(snd_pcm->card, pcm->hdmi->eld_control);
	if (err)
		return err;

	err = snd_hdac_add_chmap_ctls(snd_pcm, index, chmap);
	if (err)
		return err;

	drender_hdmi_set_open(pcm, false);
	return 0;
}
