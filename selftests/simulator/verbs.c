// SPDX-License-Identifier: GPL-2.0-only
/*
 * Answers verbs as the specification says, and as meanly as it allows: a
 * codec forgets every setting that it may, and counts verbs that a real one
 * would have to guess at.
 */

#include <linux/bitfield.h>
#include <linux/string.h>
#include <sound/hda_verbs.h>

#include "simulator.h"

#define COMMAND_NID GENMASK(27, 20)
#define VERB_GET 0x800

void sim_lose_power(struct sim_codec *codec)
{
	unsigned int nid;

	for (nid = 0; nid < SIM_NODES; nid++)
		memset(&codec->nodes[nid].settings, 0xff,
		       sizeof(struct sim_settings));
}

static bool is_listening(const struct sim_node *node)
{
	return node->settings.power != AC_PWRST_D3 ||
	       (node->parameters[AC_PAR_POWER_STATE] & AC_PWRST_EPSS);
}

/* Returns whether a change at a pin raises an unsolicited response. */
bool sim_plug_event(struct sim_codec *codec, unsigned int nid, u32 *response)
{
	struct sim_node *pin = &codec->nodes[nid];
	u16 setting = pin->settings.unsolicited;

	*response = (setting & AC_UNSOL_TAG) << AC_UNSOL_RES_TAG_SHIFT;
	return setting != SIM_UNSET && (setting & AC_UNSOL_ENABLED) &&
	       is_listening(pin) && is_listening(&codec->nodes[codec->group]);
}

static u32 fault(struct sim_codec *codec, u32 command)
{
	pr_info_ratelimited(SIM_NAME ": senseless verb %#010x\n", command);
	codec->faults++;
	return 0;
}

static u32 parameter(struct sim_codec *codec, unsigned int nid, unsigned int id)
{
	struct sim_node *node = &codec->nodes[nid];

	switch (id) {
	case AC_PAR_NODE_COUNT:
		if (nid == AC_NODE_ROOT)
			return codec->group << 16 | 1;
		return codec->first_widget << 16 |
		       (codec->end_widget - codec->first_widget);
	case AC_PAR_FUNCTION_TYPE:
		return AC_GRP_AUDIO_FUNCTION | AC_FGT_UNSOL_CAP;
	case AC_PAR_CONNLIST_LEN:
		return node->num_inputs | AC_CLIST_LONG;
	default:
		return id < ARRAY_SIZE(node->parameters) ?
			       node->parameters[id] :
			       0;
	}
}

/* The long form, in which any node id fits. */
static u32 connections(const struct sim_node *node, unsigned int first)
{
	u32 entries = 0;
	unsigned int i;

	for (i = 0; i < 2 && first + i < node->num_inputs; i++)
		entries |= node->inputs[first + i] << 16 * i;
	return entries;
}

static u32 value_of(u16 setting)
{
	return setting == SIM_UNSET ? 0 : setting;
}

static u32 get_amp(struct sim_settings *settings, unsigned int payload)
{
	u16 *amp = payload & AC_AMP_GET_OUTPUT ?
			   settings->out_amp :
			   settings->in_amp[payload & AC_AMP_GET_INDEX];

	return value_of(amp[!(payload & AC_AMP_GET_LEFT)]);
}

static void set_amp(u16 *amp, unsigned int payload)
{
	if (payload & AC_AMP_SET_LEFT)
		amp[0] = payload & U8_MAX;
	if (payload & AC_AMP_SET_RIGHT)
		amp[1] = payload & U8_MAX;
}

static void set_amps(struct sim_settings *settings, unsigned int payload)
{
	if (payload & AC_AMP_SET_OUTPUT)
		set_amp(settings->out_amp, payload);
	if (payload & AC_AMP_SET_INPUT)
		set_amp(settings->in_amp[FIELD_GET(AC_AMP_SET_INDEX, payload)],
			payload);
}

/* A function group in D3 keeps only what it needs to notice a plug. */
static void sleep_group(struct sim_codec *codec)
{
	unsigned int nid;

	for (nid = codec->first_widget; nid < codec->end_widget; nid++) {
		struct sim_settings *settings = &codec->nodes[nid].settings;
		u16 unsolicited = settings->unsolicited;

		memset(settings, 0xff, sizeof(*settings));
		settings->unsolicited = unsolicited;
	}
}

/* The registers that one verb sets and its twin gets, or NULL. */
static u16 *plain_register(struct sim_settings *settings, unsigned int verb)
{
	switch (verb | VERB_GET) {
	case AC_VERB_GET_CONNECT_SEL:
		return &settings->select;
	case AC_VERB_GET_CONV:
		return &settings->stream;
	case AC_VERB_GET_PIN_WIDGET_CONTROL:
		return &settings->pin_control;
	case AC_VERB_GET_UNSOLICITED_RESPONSE:
		return &settings->unsolicited;
	case AC_VERB_GET_EAPD_BTLENABLE:
		return &settings->eapd;
	case AC_VERB_GET_CVT_CHAN_COUNT:
		return &settings->channel_count;
	case AC_VERB_GET_HDMI_DIP_INDEX:
		return &settings->packet_index;
	case AC_VERB_GET_HDMI_DIP_XMIT:
		return &settings->packet_transmit;
	case AC_VERB_GET_GPIO_DATA ... AC_VERB_GET_GPIO_DIRECTION:
		return &settings->gpio[(verb | VERB_GET) -
				       AC_VERB_GET_GPIO_DATA];
	default:
		return NULL;
	}
}

static bool get(struct sim_codec *codec, unsigned int nid, unsigned int verb,
		unsigned int payload, u32 *value)
{
	struct sim_node *node = &codec->nodes[nid];
	struct sim_settings *settings = &node->settings;

	switch (verb) {
	case AC_VERB_PARAMETERS:
		*value = parameter(codec, nid, payload);
		return true;
	case AC_VERB_GET_CONNECT_LIST:
		*value = connections(node, payload);
		return true;
	case AC_VERB_GET_CONFIG_DEFAULT:
		*value = node->pin_config;
		return true;
	case AC_VERB_GET_SUBSYSTEM_ID:
		*value = codec->subsystem_id;
		return true;
	case AC_VERB_GET_POWER_STATE:
		*value = value_of(settings->power) *
			 (1 | 1 << AC_PWRST_ACTUAL_SHIFT);
		return true;
	case AC_VERB_GET_DIGI_CONVERT_1:
		*value = value_of(settings->digital);
		return true;
	case AC_VERB_GET_PIN_SENSE:
		*value = (node->plugged ? AC_PINSENSE_PRESENCE : 0) |
			 (node->eld_size ? AC_PINSENSE_ELDV : 0);
		return true;
	case AC_VERB_GET_HDMI_DIP_SIZE:
		*value = (payload & AC_DIPSIZE_ELD_BUF ?
				  node->eld_size :
				  sizeof(settings->infoframe)) -
			 1;
		return true;
	case AC_VERB_GET_HDMI_ELDD:
		if (payload < node->eld_size)
			*value = AC_ELDD_ELD_VALID | node->eld[payload];
		return true;
	case AC_VERB_GET_HDMI_CHAN_SLOT:
		*value = settings->slot_channel[payload & 7] << 4 |
			 (payload & 7);
		return true;
	default:
		return false;
	}
}

static bool set(struct sim_codec *codec, unsigned int nid, unsigned int verb,
		unsigned int payload)
{
	struct sim_settings *settings = &codec->nodes[nid].settings;

	switch (verb) {
	case AC_VERB_SET_POWER_STATE:
		settings->power = payload;
		if (nid == codec->group && payload == AC_PWRST_D3)
			sleep_group(codec);
		return true;
	case AC_VERB_SET_DIGI_CONVERT_1:
		settings->digital = (value_of(settings->digital) & 0xff00) |
				    payload;
		return true;
	case AC_VERB_SET_DIGI_CONVERT_2:
		settings->digital = (value_of(settings->digital) & 0xff) |
				    payload << 8;
		return true;
	case AC_VERB_SET_PIN_SENSE:
		return true;
	case AC_VERB_SET_HDMI_DIP_DATA:
		if (settings->packet_index >= sizeof(settings->infoframe))
			return false;
		settings->infoframe[settings->packet_index++] = payload;
		return true;
	case AC_VERB_SET_HDMI_CHAN_SLOT:
		settings->slot_channel[payload & 7] = payload >> 4;
		return true;
	default:
		return false;
	}
}

/* Context: sim_lock is held. */
u32 sim_execute(struct sim_codec *codec, u32 command)
{
	unsigned int nid = FIELD_GET(COMMAND_NID, command);
	struct sim_settings *settings = &codec->nodes[nid].settings;
	unsigned int verb = command >> 8 & 0xfff, payload = command & U8_MAX;
	u16 *reg = plain_register(settings, verb);
	u32 value = 0;

	if (nid > codec->group &&
	    (nid < codec->first_widget || nid >= codec->end_widget))
		return fault(codec, command);

	/* Four-bit verbs have a 16-bit payload. */
	switch (verb & 0xf00) {
	case AC_VERB_SET_STREAM_FORMAT:
		settings->format = command;
		return 0;
	case AC_VERB_GET_STREAM_FORMAT:
		return value_of(settings->format);
	case AC_VERB_SET_AMP_GAIN_MUTE:
		set_amps(settings, command & U16_MAX);
		return 0;
	case AC_VERB_GET_AMP_GAIN_MUTE:
		return get_amp(settings, command & U16_MAX);
	}

	if (verb == AC_VERB_SET_CONNECT_SEL &&
	    payload >= codec->nodes[nid].num_inputs)
		return fault(codec, command);

	if (reg && (verb & VERB_GET))
		value = value_of(*reg);
	else if (reg)
		*reg = payload;
	else if (!get(codec, nid, verb, payload, &value) &&
		 !set(codec, nid, verb, payload))
		return fault(codec, command);
	return value;
}
