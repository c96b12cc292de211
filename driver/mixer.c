// SPDX-License-Identifier: GPL-2.0-only
/*
 * The analogue mixer controls, under the names that programs expect.
 *
 * They are added to the ALSA card directly: ASoC's helpers would drop the
 * index that tells a second "Headphone" from the first.
 */

#include <sound/control.h>
#include <sound/tlv.h>

#include "codec.h"

/* A control's private value is its channel mask, with this for one knob. */
#define GANGED BIT(2)

static unsigned int count_values(const struct snd_kcontrol *control)
{
	return control->private_value == DRENDER_STEREO ? 2 : 1;
}

/* Which of a control's values stands for a channel, or -1. */
static int value_index(const struct snd_kcontrol *control, unsigned int channel)
{
	if (!(control->private_value & BIT(channel)))
		return -1;
	return count_values(control) == 2 ? channel : 0;
}

static bool are_valid(const struct snd_kcontrol *control,
		      const struct snd_ctl_elem_value *value, long max)
{
	const long *values = value->value.integer.value;
	unsigned int i;

	for (i = 0; i < count_values(control); i++)
		if (values[i] < 0 || values[i] > max)
			return false;

	return true;
}

/**
 * drender_control_changed - finish a control's put()
 * @codec: the codec, whose lock is held
 * @changed: whether the value is new
 *
 * Return: what put() should.
 */
int drender_control_changed(struct drender_codec *codec, bool changed)
{
	if (!changed)
		return 0;
	return drender_codec_update(codec) ?: 1;
}

static int volume_info(struct snd_kcontrol *control,
		       struct snd_ctl_elem_info *info)
{
	struct drender_level *level = snd_kcontrol_chip(control);

	info->type = SNDRV_CTL_ELEM_TYPE_INTEGER;
	info->count = count_values(control);
	info->value.integer.max = level->max;
	return 0;
}

static int volume_get(struct snd_kcontrol *control,
		      struct snd_ctl_elem_value *value)
{
	struct drender_level *level = snd_kcontrol_chip(control);
	unsigned int channel;

	mutex_lock(&level->codec->lock);
	for (channel = 0; channel < 2; channel++) {
		int i = value_index(control, channel);

		if (i >= 0)
			value->value.integer.value[i] = level->value[channel];
	}
	mutex_unlock(&level->codec->lock);
	return 0;
}

static int volume_put(struct snd_kcontrol *control,
		      struct snd_ctl_elem_value *value)
{
	struct drender_level *level = snd_kcontrol_chip(control);
	const long *values = value->value.integer.value;
	unsigned int channel;
	bool changed = false;
	int ret;

	if (!are_valid(control, value, level->max))
		return -EINVAL;

	mutex_lock(&level->codec->lock);
	for (channel = 0; channel < 2; channel++) {
		int i = value_index(control, channel);

		if (i >= 0 && level->value[channel] != values[i]) {
			level->value[channel] = values[i];
			changed = true;
		}
	}
	ret = drender_control_changed(level->codec, changed);
	mutex_unlock(&level->codec->lock);
	return ret;
}

static int switch_info(struct snd_kcontrol *control,
		       struct snd_ctl_elem_info *info)
{
	return count_values(control) == 2 ?
		       snd_ctl_boolean_stereo_info(control, info) :
		       snd_ctl_boolean_mono_info(control, info);
}

static int switch_get(struct snd_kcontrol *control,
		      struct snd_ctl_elem_value *value)
{
	struct drender_level *level = snd_kcontrol_chip(control);
	u8 on = READ_ONCE(level->on);
	unsigned int channel;

	for (channel = 0; channel < 2; channel++) {
		int i = value_index(control, channel);

		if (i >= 0)
			value->value.integer.value[i] = !!(on & BIT(channel));
	}
	return 0;
}

static int switch_put(struct snd_kcontrol *control,
		      struct snd_ctl_elem_value *value)
{
	struct drender_level *level = snd_kcontrol_chip(control);
	unsigned int channel;
	u8 was, on;
	int ret;

	if (!are_valid(control, value, 1))
		return -EINVAL;

	mutex_lock(&level->codec->lock);
	was = level->on;
	on = was & ~control->private_value;
	for (channel = 0; channel < 2; channel++) {
		int i = value_index(control, channel);

		if (i >= 0 && value->value.integer.value[i])
			on |= BIT(channel);
	}
	WRITE_ONCE(level->on, on);
	ret = drender_control_changed(level->codec, on != was);
	mutex_unlock(&level->codec->lock);
	return ret;
}

/* The inputs follow one another among the ports. */
static struct drender_port *find_inputs(struct drender_codec *codec,
					unsigned int *count)
{
	struct drender_port *port, *first = NULL;

	*count = 0;
	for (port = codec->ports; port->pin; port++)
		if (drender_is_analog_input(port) && !(*count)++)
			first = port;
	return first;
}

static int source_info(struct snd_kcontrol *control,
		       struct snd_ctl_elem_info *info)
{
	struct drender_port *port;
	unsigned int count;

	port = find_inputs(snd_kcontrol_chip(control), &count);
	info->type = SNDRV_CTL_ELEM_TYPE_ENUMERATED;
	info->count = 1;
	info->value.enumerated.items = count;
	info->value.enumerated.item = min(info->value.enumerated.item,
					  count - 1);

	port += info->value.enumerated.item;
	snprintf(info->value.enumerated.name,
		 sizeof(info->value.enumerated.name),
		 port->index ? "%s %u" : "%s", port->name, port->index);
	return 0;
}

static int source_get(struct snd_kcontrol *control,
		      struct snd_ctl_elem_value *value)
{
	struct drender_codec *codec = snd_kcontrol_chip(control);
	unsigned int count;

	mutex_lock(&codec->lock);
	value->value.enumerated.item[0] = codec->source -
					  find_inputs(codec, &count);
	mutex_unlock(&codec->lock);
	return 0;
}

static int source_put(struct snd_kcontrol *control,
		      struct snd_ctl_elem_value *value)
{
	struct drender_codec *codec = snd_kcontrol_chip(control);
	unsigned int item = value->value.enumerated.item[0], count;
	struct drender_port *port = find_inputs(codec, &count);
	int ret;

	if (item >= count)
		return -EINVAL;
	port += item;

	mutex_lock(&codec->lock);
	swap(codec->source, port);
	ret = drender_control_changed(codec, codec->source != port);
	mutex_unlock(&codec->lock);
	return ret;
}

/**
 * drender_add_control - add a control at the first free index for its name
 * @codec: the codec
 * @template: the control, with the lowest index that it may have
 * @data: for snd_kcontrol_chip()
 *
 * Context: the card is not registered yet.
 * Return: 0 or a negative error code.
 */
int drender_add_control(struct drender_codec *codec,
			const struct snd_kcontrol_new *template, void *data)
{
	struct snd_card *card = codec->component->card->snd_card;
	struct snd_kcontrol *control = snd_ctl_new1(template, data);

	if (!control)
		return -ENOMEM;

	while (snd_ctl_find_id(card, &control->id))
		control->id.index++;
	return snd_ctl_add(card, control);
}

/* Adds "NAME Volume" if the level has steps. */
static int add_volume(struct drender_level *level, const char *name,
		      unsigned int index, unsigned long channels)
{
	char full_name[SNDRV_CTL_ELEM_ID_NAME_MAXLEN];
	const struct snd_kcontrol_new template = {
		.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
		.name = full_name,
		.index = index,
		.access = SNDRV_CTL_ELEM_ACCESS_READWRITE |
			  SNDRV_CTL_ELEM_ACCESS_TLV_READ,
		.info = volume_info,
		.get = volume_get,
		.put = volume_put,
		.tlv.p = level->tlv,
		.private_value = channels,
	};

	if (!level->max)
		return 0;

	scnprintf(full_name, sizeof(full_name), "%s Volume", name);
	return drender_add_control(level->codec, &template, level);
}

static int add_switch(struct drender_level *level, const char *name,
		      unsigned int index, unsigned long channels)
{
	char full_name[SNDRV_CTL_ELEM_ID_NAME_MAXLEN];
	const struct snd_kcontrol_new template = {
		.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
		.name = full_name,
		.index = index,
		.info = switch_info,
		.get = switch_get,
		.put = switch_put,
		.private_value = channels,
	};

	scnprintf(full_name, sizeof(full_name), "%s Switch", name);
	return drender_add_control(level->codec, &template, level);
}

/* Adds "NAME Switch", with one value for both channels. */
int drender_add_switch(struct drender_level *level, const char *name)
{
	return add_switch(level, name, 0, DRENDER_STEREO | GANGED);
}

static unsigned long channels_of(const struct drender_amp *amp)
{
	if (amp && !(amp->node->caps & AC_WCAP_STEREO))
		return DRENDER_STEREO | GANGED;
	return DRENDER_STEREO;
}

static int add_playback(struct drender_port *port, const char *label,
			unsigned long channels)
{
	char name[SNDRV_CTL_ELEM_ID_NAME_MAXLEN];
	unsigned long switched = channels;

	/* The pin that stands in for a missing mute has only one switch. */
	if (channels == DRENDER_STEREO && drender_is_analog_output(port) &&
	    !port->has_mute)
		switched |= GANGED;

	scnprintf(name, sizeof(name), "%s Playback", label);
	return add_volume(&port->level, name, port->index, channels) ?:
		       add_switch(&port->level, name, port->index, switched);
}

static int add_output(struct drender_port *port)
{
	const char *label = port->name;

	if (!(port->pin->caps & AC_WCAP_STEREO))
		return add_playback(port, label, DRENDER_STEREO | GANGED);

	if (port->channel == DRENDER_CLFE)
		return add_playback(port, "Center", DRENDER_LEFT) ?:
			       add_playback(port, "LFE", DRENDER_RIGHT);

	/* The jack is "Line Out Front", but its volume just "Front". */
	if (port->surround && port->kind == DRENDER_LINE_OUT)
		label = strrchr(label, ' ') + 1;
	return add_playback(port, label, channels_of(port->level_amp));
}

static int add_outputs(struct drender_codec *codec)
{
	struct drender_port *port;
	unsigned int count = 0;
	int err;

	for (port = codec->ports; port->pin; port++)
		count += drender_is_analog_output(port);
	if (!count)
		return 0;

	err = add_volume(&codec->master, "Master Playback", 0, DRENDER_STEREO) ?:
		      drender_add_switch(&codec->master, "Master Playback");

	/* Master is all that a lone output needs. */
	for (port = codec->ports; port->pin; port++)
		if (!err && count > 1 && drender_is_analog_output(port))
			err = add_output(port);
	return err;
}

static int add_input(struct drender_port *port)
{
	char name[SNDRV_CTL_ELEM_ID_NAME_MAXLEN];
	int err;

	scnprintf(name, sizeof(name), "%s Boost", port->name);
	err = add_volume(&port->boost, name, port->index,
			 channels_of(port->boost_amp));
	if (err || !port->monitor.length)
		return err;

	return add_playback(port, port->name, channels_of(port->level_amp));
}

static int add_inputs(struct drender_codec *codec)
{
	static const struct snd_kcontrol_new source = {
		.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
		.name = "Capture Source",
		.info = source_info,
		.get = source_get,
		.put = source_put,
	};
	unsigned int count, i;
	struct drender_port *inputs = find_inputs(codec, &count);
	int err;

	if (!count)
		return 0;

	err = add_volume(&codec->capture, "Capture", 0, DRENDER_STEREO) ?:
		      add_switch(&codec->capture, "Capture", 0, DRENDER_STEREO);
	if (!err && count > 1)
		err = drender_add_control(codec, &source, codec);

	for (i = 0; i < count && !err; i++)
		err = add_input(&inputs[i]);
	return err;
}

int drender_mixer_add_controls(struct drender_codec *codec)
{
	return add_outputs(codec) ?: add_inputs(codec);
}

/* Gives a level the range of an amplifier, or none, and sets it to 0 dB. */
static void init_level(struct drender_level *level, struct drender_codec *codec,
		       const struct drender_amp *amp)
{
	level->codec = codec;
	level->on = DRENDER_STEREO;
	if (!amp)
		return;

	level->step = drender_amp_step(amp);
	level->min_gain = -drender_amp_offset(amp) * level->step;
	level->max = drender_amp_steps(amp);
	level->value[0] = min_t(int, drender_amp_offset(amp), level->max);
	level->value[1] = level->value[0];

	level->tlv[SNDRV_CTL_TLVO_TYPE] = SNDRV_CTL_TLVT_DB_SCALE;
	level->tlv[SNDRV_CTL_TLVO_LEN] = 2 * sizeof(*level->tlv);
	level->tlv[SNDRV_CTL_TLVO_DB_SCALE_MIN] = level->min_gain;
	level->tlv[SNDRV_CTL_TLVO_DB_SCALE_MUTE_AND_STEP] = level->step;
}

static int depth(const struct drender_amp *amp)
{
	return amp ? drender_amp_offset(amp) * drender_amp_step(amp) : 0;
}

/* Master runs from silence to 0 dB, on the scale of its deepest amplifier. */
static void init_master(struct drender_codec *codec)
{
	struct drender_amp *amps[DRENDER_MAX_PATH_AMPS], *deepest = NULL;
	struct drender_level *master = &codec->master;
	struct drender_port *port;
	unsigned int count;

	for (port = codec->ports; port->pin; port++)
		for (count = drender_path_amps(codec, &port->path, amps);
		     count--;)
			if (amps[count]->master &&
			    depth(amps[count]) > depth(deepest))
				deepest = amps[count];

	init_level(master, codec, deepest);
	master->max = master->value[0];
	master->tlv[SNDRV_CTL_TLVO_DB_SCALE_MUTE_AND_STEP] |= TLV_DB_SCALE_MUTE;
}

/* Every output starts at 0 dB, and no input is monitored. */
void drender_mixer_init(struct drender_codec *codec)
{
	struct drender_amp *capture = NULL;
	struct drender_port *port;

	for (port = codec->ports; port->pin; port++) {
		init_level(&port->level, codec, port->level_amp);
		if (!drender_is_analog_input(port))
			continue;

		port->level.on = 0;
		init_level(&port->boost, codec, port->boost_amp);

		if (port->capture_amp &&
		    (!capture || drender_amp_steps(port->capture_amp) >
					 drender_amp_steps(capture)))
			capture = port->capture_amp;

		/* A built-in microphone is the one input that is surely there. */
		if (!codec->source ||
		    (!port->index && !strcmp(port->name, "Internal Mic")))
			codec->source = port;
	}

	init_master(codec);
	init_level(&codec->capture, codec, capture);
}
