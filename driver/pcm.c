// SPDX-License-Identifier: GPL-2.0-only
/*
 * A codec's PCMs, each a DAI: one for all analogue ports, which comes first,
 * and one for each digital port, with S/PDIF in and out paired.
 */

#include <sound/pcm_params.h>

#include "codec.h"
#include "compat.h"

static struct drender_stream *dai_stream(struct snd_soc_dai *dai,
					 struct snd_pcm_substream *substream)
{
	struct drender_codec *codec = snd_soc_dai_get_drvdata(dai);

	return &codec->pcms[dai->id].streams[substream->stream];
}

static int open_digital(struct drender_stream *stream,
			struct snd_pcm_runtime *runtime)
{
	struct drender_hdmi *hdmi = stream->pcm->hdmi;
	int err;

	if (hdmi) {
		err = drender_eld_constrain(hdmi, runtime);
		if (err)
			return err;
	}

	if (!drender_plan_digital(stream->port))
		return -EBUSY;

	drender_path_claim(stream->pcm->codec, &stream->port->path);
	stream->open = true;
	return 0;
}

static int drender_dai_startup(struct snd_pcm_substream *substream,
			       struct snd_soc_dai *dai)
{
	struct drender_stream *stream = dai_stream(dai, substream);
	struct drender_codec *codec = stream->pcm->codec;
	int err;

	/* The link packs channels in pairs. */
	err = snd_pcm_hw_constraint_step(substream->runtime, 0,
					 SNDRV_PCM_HW_PARAM_CHANNELS, 2);
	if (err)
		return err;

	/* A codec that has stopped answering gets another chance. */
	err = drender_codec_begin_io(codec) ?: drender_codec_end_io(codec);
	if (err || !stream->port)
		return err;

	mutex_lock(&codec->lock);
	err = open_digital(stream, substream->runtime);
	mutex_unlock(&codec->lock);

	if (!err && stream->pcm->hdmi)
		drender_hdmi_set_open(stream->pcm, true);
	return err;
}

static void drender_dai_shutdown(struct snd_pcm_substream *substream,
				 struct snd_soc_dai *dai)
{
	struct drender_stream *stream = dai_stream(dai, substream);
	struct drender_codec *codec = stream->pcm->codec;

	mutex_lock(&codec->lock);
	if (stream->open) {
		stream->open = false;
		drender_path_release(codec, &stream->port->path);
		drender_codec_update(codec);
	}
	mutex_unlock(&codec->lock);

	if (stream->pcm->hdmi)
		drender_hdmi_set_open(stream->pcm, false);
}

static int drender_dai_hw_params(struct snd_pcm_substream *substream,
				 struct snd_pcm_hw_params *params,
				 struct snd_soc_dai *dai)
{
	const struct snd_soc_pcm_stream *caps =
		snd_soc_dai_get_pcm_stream(dai, substream->stream);
	unsigned int bits = min_t(unsigned int, params_width(params),
				  caps->sig_bits);

	drender_link_stream(substream)->format_val =
		snd_hdac_stream_format(params_channels(params), bits,
				       params_rate(params));
	return 0;
}

static int set_stream(struct drender_stream *stream, u8 tag, u16 format)
{
	struct drender_codec *codec = stream->pcm->codec;
	int err;

	mutex_lock(&codec->lock);

	/* DAPM can be writing the converter for another stream's sake. */
	mutex_lock(&codec->io_lock);
	stream->tag = tag;
	stream->format = format;
	stream->channels = FIELD_GET(AC_FMT_CHAN_MASK, format) + 1;
	mutex_unlock(&codec->io_lock);

	err = drender_codec_update(codec);
	mutex_unlock(&codec->lock);
	return err;
}

static int drender_dai_prepare(struct snd_pcm_substream *substream,
			       struct snd_soc_dai *dai)
{
	struct drender_stream *stream = dai_stream(dai, substream);
	struct hdac_stream *link = drender_link_stream(substream);

	return set_stream(stream, link->stream_tag, link->format_val);
}

/* ASoC unmutes last in a prepare, when DAPM has powered the path. */
static int drender_dai_mute(struct snd_soc_dai *dai, int mute, int direction)
{
	struct drender_codec *codec = snd_soc_dai_get_drvdata(dai);
	struct drender_pcm *pcm = &codec->pcms[dai->id];

	if (mute || !pcm->hdmi)
		return 0;

	mutex_lock(&codec->lock);
	drender_hdmi_setup(pcm);
	mutex_unlock(&codec->lock);
	return 0;
}

static int drender_dai_hw_free(struct snd_pcm_substream *substream,
			       struct snd_soc_dai *dai)
{
	set_stream(dai_stream(dai, substream), 0, 0);
	return 0;
}

static const struct snd_soc_dai_ops drender_dai_ops = {
	.startup = drender_dai_startup,
	.shutdown = drender_dai_shutdown,
	.hw_params = drender_dai_hw_params,
	.prepare = drender_dai_prepare,
	.mute_stream = drender_dai_mute,
	.hw_free = drender_dai_hw_free,
};

/* Turns an AC_PAR_PCM value into ALSA's terms. */
static void describe(struct snd_soc_pcm_stream *caps, u32 pcm_caps)
{
	static const unsigned int rates[] = {
		8000,  11025, 16000, 22050,  32000,  44100,
		48000, 88200, 96000, 176400, 192000,
	};
	static const u8 sizes[] = { 8, 16, 20, 24, 32 };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rates); i++)
		if (pcm_caps & BIT(i))
			caps->rates |= snd_pcm_rate_to_rate_bit(rates[i]);

	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		if (pcm_caps & (AC_SUPPCM_BITS_8 << i))
			caps->sig_bits = sizes[i];

	if (pcm_caps & AC_SUPPCM_BITS_8)
		caps->formats |= SNDRV_PCM_FMTBIT_U8;
	if (pcm_caps & AC_SUPPCM_BITS_16)
		caps->formats |= SNDRV_PCM_FMTBIT_S16_LE;
	if (caps->sig_bits > 16)
		caps->formats |= SNDRV_PCM_FMTBIT_S32_LE;
}

static int direction_of(const struct drender_port *port)
{
	if (drender_is_analog_input(port) || port->kind == DRENDER_SPDIF_IN)
		return SNDRV_PCM_STREAM_CAPTURE;
	return SNDRV_PCM_STREAM_PLAYBACK;
}

static unsigned int channels_of(const struct drender_port *port,
				const struct drender_node *converter)
{
	unsigned int pairs = FIELD_GET(AC_WCAP_CHAN_CNT_EXT, converter->caps) +
			     1;

	if (port->kind == DRENDER_HDMI)
		return min(2 * pairs, 8U);
	return port->channel + 2;
}

/* A stream can do what all of its converters can. */
static int describe_stream(struct drender_pcm *pcm, int direction,
			   struct snd_soc_pcm_stream *caps)
{
	struct drender_stream *stream = &pcm->streams[direction];
	struct drender_codec *codec = pcm->codec;
	struct drender_port *port;
	u32 pcm_caps = U32_MAX;

	stream->pcm = pcm;
	for (port = codec->ports; port->pin; port++) {
		struct drender_node *converter;

		if (port->pcm != pcm || direction_of(port) != direction)
			continue;

		converter = drender_path_converter(codec, &port->path);
		pcm_caps &= converter->pcm_caps;
		caps->channels_max = max(caps->channels_max,
					 channels_of(port, converter));
	}
	if (!caps->channels_max)
		return 0;

	/* On a digital converter, 32 bits means whole IEC958 subframes. */
	if (stream->port)
		pcm_caps &= ~AC_SUPPCM_BITS_32;

	describe(caps, pcm_caps);
	if (!caps->rates || !caps->formats)
		return dev_err_probe(&codec->core.dev, -EINVAL,
				     "the converters of PCM \"%s\" have no format in common\n",
				     pcm->name);

	snprintf(stream->name, sizeof(stream->name), "%u:%s %s",
		 codec->core.addr, pcm->name,
		 direction == SNDRV_PCM_STREAM_PLAYBACK ? "Playback" :
							  "Capture");
	caps->stream_name = stream->name;
	caps->channels_min = 2;
	return 0;
}

/* Returns the PCM that has room for a port, making one if need be. */
static struct drender_pcm *pcm_for(struct drender_codec *codec,
				   struct drender_port *port)
{
	enum drender_pcm_type type = DRENDER_PCM_ANALOG;
	struct drender_pcm *pcm;
	u8 number = 0;

	if (port->kind == DRENDER_HDMI)
		type = DRENDER_PCM_HDMI;
	else if (drender_is_digital(port->pin))
		type = DRENDER_PCM_SPDIF;

	for (pcm = codec->pcms; pcm->codec; pcm++) {
		if (pcm->type != type)
			continue;
		if (!pcm->streams[direction_of(port)].port)
			return pcm;
		number++;
	}

	pcm = &codec->pcms[codec->num_pcms++];
	pcm->codec = codec;
	pcm->type = type;
	if (type == DRENDER_PCM_ANALOG)
		strscpy(pcm->name, "Analog", sizeof(pcm->name));
	else
		snprintf(pcm->name, sizeof(pcm->name), "%s %u",
			 type == DRENDER_PCM_HDMI ? "HDMI" : "Digital", number);
	return pcm;
}

static int create_dai(struct drender_pcm *pcm)
{
	struct drender_codec *codec = pcm->codec;
	struct snd_soc_dai_driver *dai = &codec->dais[pcm - codec->pcms];
	int err;

	if (pcm->type == DRENDER_PCM_HDMI) {
		pcm->hdmi = devm_kzalloc(&codec->core.dev, sizeof(*pcm->hdmi),
					 GFP_KERNEL);
		if (!pcm->hdmi)
			return -ENOMEM;
	}

	dai->id = pcm - codec->pcms;
	dai->name = pcm->name;
	dai->ops = &drender_dai_ops;

	err = describe_stream(pcm, SNDRV_PCM_STREAM_PLAYBACK, &dai->playback);
	if (err)
		return err;
	return describe_stream(pcm, SNDRV_PCM_STREAM_CAPTURE, &dai->capture);
}

int drender_pcms_create(struct drender_codec *codec)
{
	struct device *dev = &codec->core.dev;
	struct drender_port *port;
	struct drender_pcm *pcm;
	unsigned int most = 2; /* the analogue one and the end mark */
	int err;

	for (port = codec->ports; port->pin; port++)
		most += drender_is_digital(port->pin);

	codec->pcms = devm_kcalloc(dev, most, sizeof(*codec->pcms), GFP_KERNEL);
	codec->dais = devm_kcalloc(dev, most, sizeof(*codec->dais), GFP_KERNEL);
	if (!codec->pcms || !codec->dais)
		return -ENOMEM;

	for (port = codec->ports; port->pin; port++) {
		struct drender_stream *stream;

		port->pcm = pcm_for(codec, port);
		if (!drender_is_digital(port->pin))
			continue;

		stream = &port->pcm->streams[direction_of(port)];
		stream->port = port;
		drender_iec958_init(stream);
	}

	for (pcm = codec->pcms; pcm->codec; pcm++) {
		err = create_dai(pcm);
		if (err)
			return err;
	}

	return 0;
}

static int add_chmap(struct snd_pcm *snd_pcm, int direction,
		     const struct snd_soc_pcm_stream *caps)
{
	if (!caps->channels_max)
		return 0;

	return snd_pcm_add_chmap_ctls(snd_pcm, direction, snd_pcm_std_chmaps,
				      caps->channels_max, 0, NULL);
}

int drender_pcm_add_controls(struct drender_pcm *pcm, struct snd_pcm *snd_pcm)
{
	struct snd_soc_dai_driver *dai =
		&pcm->codec->dais[pcm - pcm->codec->pcms];
	int err;

	err = drender_iec958_add_controls(pcm);
	if (err)
		return err;

	if (pcm->hdmi)
		return drender_hdmi_add_controls(pcm, snd_pcm);

	err = add_chmap(snd_pcm, SNDRV_PCM_STREAM_PLAYBACK, &dai->playback);
	if (err)
		return err;
	return add_chmap(snd_pcm, SNDRV_PCM_STREAM_CAPTURE, &dai->capture);
}
