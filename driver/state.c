// SPDX-License-Identifier: GPL-2.0-only
/*
 * Works out what every widget should hold, and writes it.
 *
 * Everything starts closed.  Each path in use then opens its connections and
 * amplifiers at 0 dB, and each volume control adds its gain to its amplifier.
 */

#include <sound/hda_regmap.h>

#include "codec.h"

static void close_amp(struct drender_amp *amp)
{
	amp->open = 0;
	amp->gain[0] = 0;
	amp->gain[1] = 0;
}

static void close_node(struct drender_node *node)
{
	unsigned int i;

	node->open = 0;
	node->stream = NULL;
	node->pin_control = 0;
	close_amp(&node->out_amp);
	for (i = 0; i < node->num_in_amps; i++)
		close_amp(&node->in_amps[i]);
}

/* Connects a path, and unmutes it for a mask of channels. */
static void open_path(struct drender_codec *codec,
		      const struct drender_path *path, u8 channels)
{
	struct drender_amp *amps[DRENDER_MAX_PATH_AMPS];
	unsigned int count = drender_path_amps(codec, path, amps), i;

	for (i = 0; i < count; i++)
		amps[i]->open |= channels;
	for (i = 1; i < path->length; i++)
		codec->nodes[path->nid[i]].open |= BIT(path->input[i]);
}

static void open_stream(struct drender_stream *stream,
			const struct drender_path *path, u8 channels,
			enum drender_channel first)
{
	struct drender_codec *codec = stream->pcm->codec;
	struct drender_node *converter = drender_path_converter(codec, path);

	open_path(codec, path, channels);
	converter->stream = stream;
	/* A pair that the stream does not have copies the front. */
	converter->channel = first < stream->channels ? first : DRENDER_FRONT;
}

static void add_gain(struct drender_amp *amp, const struct drender_level *level)
{
	unsigned int i;

	for (i = 0; amp && i < 2; i++)
		amp->gain[i] += level->min_gain + level->value[i] * level->step;
}

/* Master's lowest step is silence, even where an amplifier stops short. */
static u8 master_channels(const struct drender_level *master)
{
	u8 channels = master->on;

	if (master->max && !master->value[0])
		channels &= ~DRENDER_LEFT;
	if (master->max && !master->value[1])
		channels &= ~DRENDER_RIGHT;
	return channels;
}

static void open_output(struct drender_port *port, bool monitoring)
{
	struct drender_node *pin = port->pin;
	struct drender_codec *codec = pin->codec;
	struct drender_stream *stream =
		&codec->pcms->streams[SNDRV_PCM_STREAM_PLAYBACK];
	u8 channels = master_channels(&codec->master) & port->level.on;

	if (drender_auto_muted(port))
		channels = 0;

	open_stream(stream,
		    monitoring && port->rerouted ? &codec->monitor_feed :
						   &port->path,
		    channels, port->channel);
	if (monitoring)
		open_path(codec, &port->monitor, channels);
	add_gain(port->level_amp, &port->level);

	/* Switching the pin itself can click, so it is the last resort. */
	if (!channels && !port->has_mute)
		return;

	pin->pin_control = AC_PINCTL_OUT_EN;
	if (port->kind == DRENDER_HEADPHONE &&
	    (pin->pin_caps & AC_PINCAP_HP_DRV))
		pin->pin_control |= AC_PINCTL_HP_EN;
}

static u8 microphone_bias(const struct drender_node *pin)
{
	u32 levels = pin->pin_caps >> AC_PINCAP_VREF_SHIFT;

	if (levels & AC_PINCAP_VREF_80)
		return AC_PINCTL_VREF_80;
	if (levels & AC_PINCAP_VREF_50)
		return AC_PINCTL_VREF_50;
	if (levels & AC_PINCAP_VREF_100)
		return AC_PINCTL_VREF_100;
	return AC_PINCTL_VREF_HIZ;
}

static bool is_monitored(const struct drender_port *port)
{
	return drender_is_analog_input(port) && port->level.on;
}

static void open_input(struct drender_port *port)
{
	struct drender_node *pin = port->pin;
	struct drender_codec *codec = pin->codec;
	bool recorded = port == codec->source;

	if (!recorded && !is_monitored(port))
		return;

	if (recorded) {
		open_stream(&codec->pcms->streams[SNDRV_PCM_STREAM_CAPTURE],
			    &port->path, codec->capture.on, DRENDER_FRONT);
		add_gain(port->capture_amp, &codec->capture);
	}
	if (is_monitored(port)) {
		open_path(codec, &port->monitor, port->level.on);
		add_gain(port->level_amp, &port->level);
	}
	add_gain(port->boost_amp, &port->boost);

	if (port->kind == DRENDER_MIC)
		pin->pin_control = microphone_bias(pin);
	if (is_monitored(port) || codec->capture.on)
		pin->pin_control |= AC_PINCTL_IN_EN;
}

static void open_digital(struct drender_port *port)
{
	bool input = port->kind == DRENDER_SPDIF_IN;
	struct drender_stream *stream =
		&port->pcm->streams[input ? SNDRV_PCM_STREAM_CAPTURE :
					    SNDRV_PCM_STREAM_PLAYBACK];

	if (!stream->open)
		return;

	open_stream(stream, &port->path, DRENDER_STEREO, DRENDER_FRONT);
	port->pin->pin_control = input ? AC_PINCTL_IN_EN : AC_PINCTL_OUT_EN;
}

static void add_master_gain(struct drender_node *node)
{
	unsigned int i;

	if (node->out_amp.master)
		add_gain(&node->out_amp, &node->codec->master);
	for (i = 0; i < node->num_in_amps; i++)
		if (node->in_amps[i].master)
			add_gain(&node->in_amps[i], &node->codec->master);
}

static void resolve(struct drender_codec *codec)
{
	struct drender_node *node;
	struct drender_port *port;
	bool monitoring = false;

	for (node = codec->widgets; node->codec; node++) {
		close_node(node);
		add_master_gain(node);
	}

	for (port = codec->ports; port->pin; port++)
		monitoring |= is_monitored(port);

	for (port = codec->ports; port->pin; port++) {
		if (drender_is_analog_output(port))
			open_output(port, monitoring);
		else if (drender_is_analog_input(port))
			open_input(port);
		else
			open_digital(port);
	}
}

/* With @all, what the regmap has cached is not to be believed. */
static void write_register(struct drender_node *node, unsigned int reg,
			   unsigned int value, bool all)
{
	struct drender_codec *codec = node->codec;
	struct hdac_device *core = &codec->core;
	int err;

	if (all)
		err = snd_hdac_regmap_write_raw(core, reg, value);
	else
		err = snd_hdac_regmap_update_raw(core, reg, U16_MAX, value);

	/* With no memory for its cache, the regmap sends no verb at all. */
	if (err < 0 && !codec->error)
		codec->error = err;
}

static void write_verb(struct drender_node *node, unsigned int verb,
		       unsigned int value, bool all)
{
	write_register(node, snd_hdac_regmap_encode_verb(node->nid, verb),
		       value, all);
}

static u8 amp_value(const struct drender_amp *amp, unsigned int channel)
{
	int steps = DIV_ROUND_CLOSEST(amp->gain[channel],
				      drender_amp_step(amp));

	if (!(amp->open & BIT(channel)))
		return amp->caps & AC_AMPCAP_MUTE ? AC_AMP_MUTE : 0;
	return clamp(drender_amp_offset(amp) + steps, 0,
		     drender_amp_steps(amp));
}

static void write_amp(const struct drender_amp *amp, int direction,
		      unsigned int index, bool all)
{
	struct drender_node *node = amp->node;
	u8 left = amp_value(amp, 0);
	u8 right = node->caps & AC_WCAP_STEREO ? amp_value(amp, 1) : left;

	write_register(node,
		       snd_hdac_regmap_encode_amp_stereo(node->nid, direction,
							 index),
		       left | right << 8, all);
}

static void write_pin(struct drender_node *pin, bool all)
{
	struct drender_port *port = pin->port;
	bool drives = pin->powered && (pin->pin_control & AC_PINCTL_OUT_EN);

	write_verb(pin, AC_VERB_SET_PIN_WIDGET_CONTROL,
		   pin->powered ? pin->pin_control : 0, all);

	if (pin->pin_caps & AC_PINCAP_EAPD)
		write_verb(pin, AC_VERB_SET_EAPD_BTLENABLE,
			   drives ? AC_EAPDBTL_EAPD : 0, all);

	/* Any event has every jack sensed, so the tag need only be valid. */
	if (pin->caps & AC_WCAP_UNSOL_CAP)
		write_verb(pin, AC_VERB_SET_UNSOLICITED_ENABLE,
			   port && port->detects ?
				   AC_UNSOL_ENABLED |
					   (port - pin->codec->ports + 1) :
				   0,
			   all);
}

static void write_converter(struct drender_node *node, bool all)
{
	struct drender_stream *stream = node->powered ? node->stream : NULL;
	u16 digital = 0, format;
	u8 id = 0;

	if (drender_is_digital(node)) {
		if (stream)
			digital = drender_iec958_converter_bits(stream);
		write_verb(node, AC_VERB_SET_DIGI_CONVERT_1, digital, all);
	}

	if (stream && stream->tag) {
		id = stream->tag << AC_CONV_STREAM_SHIFT | node->channel;
		format = stream->format;
		if (digital & AC_DIG1_NONAUDIO)
			format |= AC_FMT_TYPE_NON_PCM;

		if (all || format != node->sent_format)
			drender_write(node, AC_VERB_SET_STREAM_FORMAT, format);
		node->sent_format = format;
	} else if (all) {
		node->sent_format = U16_MAX;
	}

	if (all || id != node->sent_stream)
		drender_write(node, AC_VERB_SET_CHANNEL_STREAMID, id);
	node->sent_stream = id;
}

static bool needs_power(const struct drender_node *node)
{
	/* A power widget is a ceiling for others, which switch themselves. */
	if (node->powered || node->type == AC_WID_POWER)
		return true;
	return node->port && node->port->detects && !node->port->detects_in_d3;
}

static void write_power(struct drender_node *node, u8 state, bool all)
{
	if (!(node->caps & AC_WCAP_POWER) && node->type != AC_WID_POWER)
		return;

	if (all || state != node->sent_power)
		drender_write(node, AC_VERB_SET_POWER_STATE, state);
	node->sent_power = state;
}

static void write_node(struct drender_node *node, bool all)
{
	unsigned int i;

	/* What the specification does not describe is left alone. */
	if (node->type == AC_WID_VOL_KNB || node->type > AC_WID_BEEP)
		return;

	if (needs_power(node))
		write_power(node, AC_PWRST_D0, all);

	if (node->open && node->num_inputs > 1 && node->type != AC_WID_AUD_MIX)
		write_verb(node, AC_VERB_SET_CONNECT_SEL, __ffs(node->open),
			   all);
	for (i = 0; i < node->num_in_amps; i++)
		write_amp(&node->in_amps[i], HDA_INPUT, i, all);
	if (node->out_amp.caps)
		write_amp(&node->out_amp, HDA_OUTPUT, 0, all);

	if (node->type == AC_WID_PIN)
		write_pin(node, all);
	else if (drender_is_converter(node))
		write_converter(node, all);

	if (!needs_power(node))
		write_power(node, AC_PWRST_D3, all);
}

/* Writes every register.  Context: io_lock is held and the codec is awake. */
void drender_state_restore(struct drender_codec *codec)
{
	struct drender_node *node;

	for (node = codec->widgets; node->codec; node++)
		write_node(node, true);
	drender_board_switch_amplifiers(codec);
}

/* Carries out DAPM's verdict on one widget. */
void drender_state_set_power(struct drender_node *node, bool on)
{
	struct drender_codec *codec = node->codec;
	bool output = node->port && drender_is_analog_output(node->port);

	mutex_lock(&codec->io_lock);
	node->powered = on;
	if (codec->awake) {
		/* An external amplifier is on only while its pin is steady. */
		if (output && !on)
			drender_board_switch_amplifiers(codec);
		/* Some widgets forget their settings in D3. */
		write_node(node, on);
		if (output && on)
			drender_board_switch_amplifiers(codec);
	}
	mutex_unlock(&codec->io_lock);
}

/**
 * drender_codec_update - bring the codec and DAPM into line with the state
 * @codec: the codec, whose lock is held
 *
 * A sleeping codec is not woken unless DAPM finds a use for it.
 *
 * Return: 0 or a negative error code.
 */
int drender_codec_update(struct drender_codec *codec)
{
	struct drender_node *node;
	int err = 0;

	lockdep_assert_held(&codec->lock);

	mutex_lock(&codec->io_lock);
	resolve(codec);
	if (codec->awake) {
		for (node = codec->widgets; node->codec; node++)
			write_node(node, false);
		err = codec->error;
	}
	mutex_unlock(&codec->io_lock);

	return drender_dapm_update(codec) ?: err;
}
