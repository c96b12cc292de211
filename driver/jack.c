// SPDX-License-Identifier: GPL-2.0-only
/*
 * Jack detection and auto-mute.
 *
 * An unsolicited response only says that something has changed.  A work item
 * then senses every jack, so lost or doubled responses do no harm.  It is
 * freezable, which keeps it out of the way of system sleep.
 */

#include <sound/control.h>
#include <sound/jack.h>

#include "codec.h"

static bool is_plugged(struct drender_codec *codec, enum drender_port_kind kind)
{
	struct drender_port *port;

	for (port = codec->ports; port->pin; port++)
		if (port->kind == kind && port->present)
			return true;

	return false;
}

/* Headphones silence line outs and speakers; line outs silence speakers. */
bool drender_auto_muted(const struct drender_port *port)
{
	struct drender_codec *codec = port->pin->codec;

	if (port->kind == DRENDER_LINE_OUT)
		return codec->auto_mute == DRENDER_AUTO_MUTE_ALL &&
		       is_plugged(codec, DRENDER_HEADPHONE);

	return port->kind == DRENDER_SPEAKER &&
	       codec->auto_mute != DRENDER_AUTO_MUTE_OFF &&
	       (is_plugged(codec, DRENDER_HEADPHONE) ||
		is_plugged(codec, DRENDER_LINE_OUT));
}

static bool can_detect(struct drender_codec *codec, enum drender_port_kind kind)
{
	struct drender_port *port;

	for (port = codec->ports; port->pin; port++)
		if (port->kind == kind && port->detects)
			return true;

	return false;
}

static bool can_mute_line_outs(struct drender_codec *codec)
{
	return drender_ports_count(codec, DRENDER_LINE_OUT) &&
	       can_detect(codec, DRENDER_HEADPHONE);
}

static bool can_mute_speakers(struct drender_codec *codec)
{
	return drender_ports_count(codec, DRENDER_SPEAKER) &&
	       (can_detect(codec, DRENDER_HEADPHONE) ||
		can_detect(codec, DRENDER_LINE_OUT));
}

/* "Disabled", and one mode for each kind of output that can be muted. */
static unsigned int count_modes(struct drender_codec *codec)
{
	return 1 + can_mute_line_outs(codec) + can_mute_speakers(codec);
}

static int auto_mute_info(struct snd_kcontrol *control,
			  struct snd_ctl_elem_info *info)
{
	static const char *const two[] = { "Disabled", "Enabled" };
	static const char *const three[] = { "Disabled", "Speaker Only",
					     "Line Out+Speaker" };
	unsigned int count = count_modes(snd_kcontrol_chip(control));

	return snd_ctl_enum_info(info, 1, count, count == 2 ? two : three);
}

static int auto_mute_get(struct snd_kcontrol *control,
			 struct snd_ctl_elem_value *value)
{
	struct drender_codec *codec = snd_kcontrol_chip(control);

	mutex_lock(&codec->lock);
	value->value.enumerated.item[0] = min_t(unsigned int, codec->auto_mute,
						count_modes(codec) - 1);
	mutex_unlock(&codec->lock);
	return 0;
}

static int auto_mute_put(struct snd_kcontrol *control,
			 struct snd_ctl_elem_value *value)
{
	struct drender_codec *codec = snd_kcontrol_chip(control);
	unsigned int item = value->value.enumerated.item[0];
	unsigned int last = count_modes(codec) - 1;
	enum drender_auto_mute mode = item == last ? DRENDER_AUTO_MUTE_ALL :
						     item;
	int ret;

	if (item > last)
		return -EINVAL;

	mutex_lock(&codec->lock);
	swap(codec->auto_mute, mode);
	ret = drender_control_changed(codec, codec->auto_mute != mode);
	mutex_unlock(&codec->lock);
	return ret;
}

static int jack_type(const struct drender_port *port)
{
	switch (port->kind) {
	case DRENDER_HEADPHONE:
		return SND_JACK_HEADPHONE;
	case DRENDER_MIC:
		return SND_JACK_MICROPHONE;
	case DRENDER_HDMI:
		return SND_JACK_AVOUT;
	case DRENDER_LINE_OUT:
	case DRENDER_SPEAKER:
	case DRENDER_SPDIF_OUT:
		return SND_JACK_LINEOUT;
	default:
		return SND_JACK_LINEIN;
	}
}

static void sense(struct drender_port *port)
{
	struct drender_node *pin = port->pin;
	u32 state;

	if (pin->pin_caps & AC_PINCAP_TRIG_REQ)
		drender_write(pin, AC_VERB_SET_PIN_SENSE, 0);
	state = drender_read(pin, AC_VERB_GET_PIN_SENSE, 0);
	if (pin->codec->error)
		return;

	port->present = state & AC_PINSENSE_PRESENCE;
	if (port->kind == DRENDER_HDMI)
		drender_hdmi_sense(port->pcm,
				   port->present && (state & AC_PINSENSE_ELDV));
}

static void sense_all(struct drender_codec *codec)
{
	struct drender_port *port;

	mutex_lock(&codec->lock);

	if (!drender_codec_begin_io(codec)) {
		for (port = codec->ports; port->pin; port++)
			if (port->detects)
				sense(port);
		drender_codec_end_io(codec);
	}

	/* Whoever hears of a plug finds the outputs already switched. */
	drender_codec_update(codec);
	for (port = codec->ports; port->pin; port++) {
		if (!port->detects)
			continue;
		if (port->kind == DRENDER_HDMI && port->present)
			drender_hdmi_setup(port->pcm);
		snd_jack_report(port->jack,
				port->present ? jack_type(port) : 0);
	}

	mutex_unlock(&codec->lock);
}

static void drender_jack_work(struct work_struct *work)
{
	sense_all(container_of(work, struct drender_codec, jack_work));
}

void drender_jacks_changed(struct drender_codec *codec)
{
	if (codec->core.registered)
		queue_work(system_freezable_wq, &codec->jack_work);
}

static bool detects(const struct drender_port *port)
{
	const struct drender_node *pin = port->pin;
	u32 misc = FIELD_GET(AC_DEFCFG_MISC, pin->pin_config);

	if (!(pin->pin_caps & AC_PINCAP_PRES_DETECT) ||
	    !(pin->caps & AC_WCAP_UNSOL_CAP))
		return false;

	/* A display's presence does not hang on a switch in the socket. */
	if (port->kind == DRENDER_HDMI)
		return true;

	return !(misc & AC_DEFCFG_MISC_NO_PRESENCE) &&
	       drender_connectivity(pin) != AC_JACK_PORT_FIXED;
}

void drender_jacks_init(struct drender_codec *codec)
{
	struct drender_port *port;

	INIT_WORK(&codec->jack_work, drender_jack_work);
	codec->auto_mute = DRENDER_AUTO_MUTE_ALL;

	for (port = codec->ports; port->pin; port++) {
		port->detects = detects(port);
		if (!port->detects)
			continue;

		codec->has_jacks = true;
		port->detects_in_d3 = drender_parameter(port->pin,
							AC_PAR_POWER_STATE) &
				      AC_PWRST_EPSS;
	}
}

/* A port that cannot tell gets a phantom jack, which is always plugged. */
static int create_jack(struct snd_card *card, struct drender_port *port)
{
	const char *suffix = port->detects ? "" : " Phantom";
	char name[SNDRV_CTL_ELEM_ID_NAME_MAXLEN];
	int err;

	if (port->kind == DRENDER_HDMI)
		snprintf(name, sizeof(name), "HDMI/DP,pcm=%d%s",
			 port->pcm->device, suffix);
	else
		snprintf(name, sizeof(name), "%s%s", port->name, suffix);

	/* Asked for the control as well, this corrupts a list if it fails. */
	err = snd_jack_new(card, name, jack_type(port), &port->jack, false,
			   !port->detects);
	if (err)
		return err;

	err = snd_jack_add_new_kctl(port->jack, name, jack_type(port));
	if (!err && !port->detects)
		snd_jack_report(port->jack, jack_type(port));
	return err;
}

int drender_jacks_create(struct drender_codec *codec)
{
	static const struct snd_kcontrol_new auto_mute = {
		.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
		.name = "Auto-Mute Mode",
		.info = auto_mute_info,
		.get = auto_mute_get,
		.put = auto_mute_put,
	};
	struct drender_port *port;
	int err;

	for (port = codec->ports; port->pin; port++) {
		err = create_jack(codec->component->card->snd_card, port);
		if (err)
			return err;
	}

	if (count_modes(codec) == 1)
		return 0;
	return drender_add_control(codec, &auto_mute, codec);
}

/* The core passes on unsolicited responses only to a "registered" codec. */
static void listen(struct drender_codec *codec, bool on)
{
	spin_lock_irq(&codec->core.bus->reg_lock);
	codec->core.registered = on;
	spin_unlock_irq(&codec->core.bus->reg_lock);
}

void drender_jacks_start(struct drender_codec *codec)
{
	if (!codec->has_jacks)
		return;

	listen(codec, true);
	sense_all(codec);
}

void drender_jacks_stop(struct drender_codec *codec)
{
	listen(codec, false);
	flush_work(&codec->core.bus->unsol_work);
	cancel_work_sync(&codec->jack_work);
}
