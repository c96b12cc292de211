// SPDX-License-Identifier: GPL-2.0-only
/* The IEC958 controls of S/PDIF and HDMI PCMs. */

#include <sound/asoundef.h>
#include <sound/control.h>

#include "codec.h"

/* The channel status bits that a converter can send, by byte. */
#define COMMON_BITS (IEC958_AES0_PROFESSIONAL | IEC958_AES0_NONAUDIO)
#define CONSUMER_MASK                                  \
	(COMMON_BITS | IEC958_AES0_CON_NOT_COPYRIGHT | \
	 IEC958_AES0_CON_EMPHASIS_5015 |               \
	 (IEC958_AES1_CON_CATEGORY | IEC958_AES1_CON_ORIGINAL) << 8)
#define PROFESSIONAL_MASK (COMMON_BITS | IEC958_AES0_PRO_EMPHASIS_5015)

static u16 status_to_converter(u16 status)
{
	u16 bits = 0;

	if (status & IEC958_AES0_NONAUDIO)
		bits |= AC_DIG1_NONAUDIO;

	if (status & IEC958_AES0_PROFESSIONAL) {
		if ((status & IEC958_AES0_PRO_EMPHASIS) ==
		    IEC958_AES0_PRO_EMPHASIS_5015)
			bits |= AC_DIG1_EMPHASIS;
		return bits | AC_DIG1_PROFESSIONAL;
	}

	if (status & IEC958_AES0_CON_EMPHASIS_5015)
		bits |= AC_DIG1_EMPHASIS;
	if (!(status & IEC958_AES0_CON_NOT_COPYRIGHT))
		bits |= AC_DIG1_COPYRIGHT;
	if (status & IEC958_AES1_CON_ORIGINAL << 8)
		bits |= AC_DIG1_LEVEL;
	return bits | (status & IEC958_AES1_CON_CATEGORY << 8);
}

static u16 converter_to_status(u16 bits)
{
	u16 status = 0;

	if (bits & AC_DIG1_NONAUDIO)
		status |= IEC958_AES0_NONAUDIO;

	if (bits & AC_DIG1_PROFESSIONAL) {
		if (bits & AC_DIG1_EMPHASIS)
			status |= IEC958_AES0_PRO_EMPHASIS_5015;
		return status | IEC958_AES0_PROFESSIONAL;
	}

	if (bits & AC_DIG1_EMPHASIS)
		status |= IEC958_AES0_CON_EMPHASIS_5015;
	if (!(bits & AC_DIG1_COPYRIGHT))
		status |= IEC958_AES0_CON_NOT_COPYRIGHT;
	if (bits & AC_DIG1_LEVEL)
		status |= IEC958_AES1_CON_ORIGINAL << 8;
	return status | (bits & IEC958_AES1_CON_CATEGORY << 8);
}

/* The value of the digital converter control for a stream. */
u16 drender_iec958_converter_bits(const struct drender_stream *stream)
{
	return stream->status |
	       (READ_ONCE(stream->enable.on) ? AC_DIG1_ENABLE : 0);
}

void drender_iec958_init(struct drender_stream *stream)
{
	stream->enable.codec = stream->port->pin->codec;
	stream->enable.on = DRENDER_STEREO;
}

static void report(struct snd_ctl_elem_value *value, u16 status)
{
	value->value.iec958.status[0] = status;
	value->value.iec958.status[1] = status >> 8;
}

static int status_info(struct snd_kcontrol *control,
		       struct snd_ctl_elem_info *info)
{
	info->type = SNDRV_CTL_ELEM_TYPE_IEC958;
	info->count = 1;
	return 0;
}

static int mask_get(struct snd_kcontrol *control,
		    struct snd_ctl_elem_value *value)
{
	report(value, control->private_value);
	return 0;
}

static int sent_get(struct snd_kcontrol *control,
		    struct snd_ctl_elem_value *value)
{
	struct drender_stream *stream = snd_kcontrol_chip(control);

	mutex_lock(&stream->pcm->codec->lock);
	report(value, converter_to_status(stream->status));
	mutex_unlock(&stream->pcm->codec->lock);
	return 0;
}

static int sent_put(struct snd_kcontrol *control,
		    struct snd_ctl_elem_value *value)
{
	struct drender_stream *stream = snd_kcontrol_chip(control);
	struct drender_codec *codec = stream->pcm->codec;
	const u8 *bytes = value->value.iec958.status;
	u16 bits = status_to_converter(bytes[0] | bytes[1] << 8);
	int ret;

	mutex_lock(&codec->lock);
	mutex_lock(&codec->io_lock);
	swap(stream->status, bits);
	mutex_unlock(&codec->io_lock);
	ret = drender_control_changed(codec, stream->status != bits);
	mutex_unlock(&codec->lock);
	return ret;
}

static int received_get(struct snd_kcontrol *control,
			struct snd_ctl_elem_value *value)
{
	struct drender_stream *stream = snd_kcontrol_chip(control);
	struct drender_codec *codec = stream->pcm->codec;
	struct drender_node *adc;
	u16 bits;
	int err;

	mutex_lock(&codec->lock);
	adc = drender_path_converter(codec, &stream->port->path);
	mutex_unlock(&codec->lock);

	err = drender_codec_begin_io(codec);
	if (err)
		return err;

	bits = drender_read(adc, AC_VERB_GET_DIGI_CONVERT_1, 0);
	report(value, converter_to_status(bits));
	return drender_codec_end_io(codec);
}

static const struct snd_kcontrol_new playback_controls[] = {
	{
		.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
		.name = SNDRV_CTL_NAME_IEC958("", PLAYBACK, CON_MASK),
		.access = SNDRV_CTL_ELEM_ACCESS_READ,
		.info = status_info,
		.get = mask_get,
		.private_value = CONSUMER_MASK,
	},
	{
		.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
		.name = SNDRV_CTL_NAME_IEC958("", PLAYBACK, PRO_MASK),
		.access = SNDRV_CTL_ELEM_ACCESS_READ,
		.info = status_info,
		.get = mask_get,
		.private_value = PROFESSIONAL_MASK,
	},
	{
		.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
		.name = SNDRV_CTL_NAME_IEC958("", PLAYBACK, DEFAULT),
		.info = status_info,
		.get = sent_get,
		.put = sent_put,
	},
};

static const struct snd_kcontrol_new capture_control = {
	.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
	.name = SNDRV_CTL_NAME_IEC958("", CAPTURE, DEFAULT),
	.access = SNDRV_CTL_ELEM_ACCESS_READ | SNDRV_CTL_ELEM_ACCESS_VOLATILE,
	.info = status_info,
	.get = received_get,
};

int drender_iec958_add_controls(struct drender_pcm *pcm)
{
	struct drender_stream *out = &pcm->streams[SNDRV_PCM_STREAM_PLAYBACK];
	struct drender_stream *in = &pcm->streams[SNDRV_PCM_STREAM_CAPTURE];
	unsigned int i;
	int err = 0;

	if (out->port) {
		err = drender_add_switch(&out->enable, "IEC958 Playback");
		for (i = 0; i < ARRAY_SIZE(playback_controls) && !err; i++)
			err = drender_add_control(pcm->codec,
						  &playback_controls[i], out);
	}
	if (err || !in->port)
		return err;

	return drender_add_switch(&in->enable, "IEC958 Capture") ?:
		       drender_add_control(pcm->codec, &capture_control, in);
}
