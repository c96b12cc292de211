// SPDX-License-Identifier: MIT
#include "trace.h"

struct walk {
	const struct sim_codec *codec;
	enum side side;
	struct signals *heard;
};

static unsigned int amp_caps(const struct sim_codec *codec,
			     const struct sim_node *node, enum parameter id)
{
	if (!(caps_of(node) & (id == PAR_IN_AMP ? CAP_IN_AMP : CAP_OUT_AMP)))
		return 0;
	if (!(caps_of(node) & CAP_OWN_AMP_CAPS))
		node = &codec->nodes[codec->group];
	return node->parameters[id];
}

/* An unset register may let the signal through, so it is taken to. */
static bool passes(struct signal *signal, unsigned int setting, bool open)
{
	if (setting != SIM_UNSET)
		return open;

	signal->certain = false;
	return true;
}

static bool passes_amp(const struct walk *walk, struct signal *signal,
		       const struct sim_node *node, enum parameter id,
		       const __u16 *values)
{
	unsigned int caps = amp_caps(walk->codec, node, id);
	unsigned int value =
		values[caps_of(node) & CAP_STEREO ? walk->side : LEFT];
	int offset = (int)(caps & 0x7f), steps = (int)(caps >> 8 & 0x7f);
	int step = (int)((caps >> 16 & 0x7f) + 1) * 25;

	if (!caps)
		return true;

	if (steps && steps < offset)
		signal->unity += (steps - offset) * step;
	if (value != SIM_UNSET && steps) {
		signal->gain += ((int)(value & 0x7f) - offset) * step;
		signal->certain &= (int)(value & 0x7f) <= steps;
	}
	return passes(signal, value,
		      !(caps & AMP_CAN_MUTE) || !(value & AMP_MUTE));
}

static bool has_power(struct signal *signal, const struct sim_node *node)
{
	return !(caps_of(node) & CAP_POWER) ||
	       passes(signal, node->settings.power,
		      node->settings.power == POWER_D0);
}

static bool is_widget(const struct sim_codec *codec, unsigned int nid)
{
	return nid >= codec->first_widget && nid < codec->end_widget;
}

static void listen_to(const struct walk *walk, unsigned int nid,
		      struct signal signal);

static void listen_to_inputs(const struct walk *walk,
			     const struct sim_node *node,
			     const struct signal *so_far)
{
	const struct sim_settings *settings = &node->settings;

	for (unsigned int i = 0; i < node->num_inputs; i++) {
		struct signal signal = *so_far;

		if (type_of(node) != MIXER && node->num_inputs > 1 &&
		    !passes(&signal, settings->select, settings->select == i))
			continue;
		if (type_of(node) != PIN && i < SIM_IN_AMPS &&
		    !passes_amp(walk, &signal, node, PAR_IN_AMP,
				settings->in_amp[i]))
			continue;
		listen_to(walk, node->inputs[i], signal);
	}
}

static void listen_to(const struct walk *walk, unsigned int nid,
		      struct signal signal)
{
	const struct sim_node *node = &walk->codec->nodes[nid];
	const struct sim_settings *settings = &node->settings;
	bool sounds;

	if (!is_widget(walk->codec, nid) || signal.length == MAX_DEPTH ||
	    !has_power(&signal, node))
		return;
	signal.nodes[signal.length++] = nid;

	switch (type_of(node)) {
	case MIXER:
	case SELECTOR:
		if (passes_amp(walk, &signal, node, PAR_OUT_AMP,
			       settings->out_amp))
			listen_to_inputs(walk, node, &signal);
		return;
	case DAC:
		sounds = passes(&signal, settings->stream, tag_of(node)) &&
			 passes_amp(walk, &signal, node, PAR_OUT_AMP,
				    settings->out_amp) &&
			 (!is_digital(node) ||
			  passes(&signal, settings->digital,
				 settings->digital & DIGITAL_ENABLE));
		break;
	case PIN:
		sounds = passes(&signal, settings->pin_control,
				settings->pin_control & PIN_IN) &&
			 passes_amp(walk, &signal, node, PAR_IN_AMP,
				    settings->in_amp[0]);
		break;
	case BEEP:
		/* Its tone is off unless a driver starts it. */
	default:
		return;
	}

	signal.source = nid;
	if (sounds && walk->heard->count < MAX_SIGNALS)
		walk->heard->list[walk->heard->count++] = signal;
}

static bool pin_drives(const struct walk *walk, struct signal *signal,
		       const struct sim_node *pin)
{
	const struct sim_settings *settings = &pin->settings;

	if ((pin->parameters[PAR_PIN_CAPS] & PIN_HAS_EAPD) &&
	    !passes(signal, settings->eapd, settings->eapd & EAPD_ON))
		return false;

	return passes(signal, settings->pin_control,
		      settings->pin_control & PIN_OUT) &&
	       passes_amp(walk, signal, pin, PAR_OUT_AMP, settings->out_amp);
}

void trace(const struct sim_codec *codec, unsigned int nid, enum side side,
	   struct signals *heard)
{
	const struct sim_settings *group = &codec->nodes[codec->group].settings;
	struct signal signal = { .certain = true,
				 .length = 1,
				 .nodes = { nid } };
	const struct sim_node *node = &codec->nodes[nid];
	struct walk walk = { codec, side, heard };

	heard->count = 0;
	if (!passes(&signal, group->power, group->power == POWER_D0) ||
	    !has_power(&signal, node))
		return;
	if (type_of(node) == PIN && !pin_drives(&walk, &signal, node))
		return;
	if (type_of(node) == ADC && is_digital(node) &&
	    !passes(&signal, node->settings.digital,
		    node->settings.digital & DIGITAL_ENABLE))
		return;

	listen_to_inputs(&walk, node, &signal);
}

static bool is_wired(const struct sim_node *node, unsigned int capability)
{
	return type_of(node) == PIN && connectivity_of(node) != NOT_CONNECTED &&
	       (node->parameters[PAR_PIN_CAPS] & capability);
}

bool is_output(const struct sim_node *node)
{
	enum pin_device device = device_of(node);

	if (!is_wired(node, PIN_CAN_OUTPUT))
		return false;
	if (is_digital(node))
		return device == SPDIF_OUT || device == DIGITAL_OUT;
	return device == LINE_OUT || device == SPEAKER || device == HEADPHONE;
}

bool is_input(const struct sim_node *node)
{
	enum pin_device device = device_of(node);

	if (!is_wired(node, PIN_CAN_INPUT))
		return false;
	if (is_digital(node))
		return device == SPDIF_IN || device == DIGITAL_IN;
	return device == MIC || device == LINE_IN || device == CD ||
	       device == AUX;
}

static bool has_range_below_0db(const struct sim_codec *codec,
				const struct sim_node *node, enum parameter id)
{
	unsigned int caps = amp_caps(codec, node, id);

	return (caps & 0x7f) && (caps & 0x7f00);
}

/* Tries every way upstream; with @attenuator, only those that pass one. */
static bool leads_to(const struct sim_codec *codec, unsigned int nid,
		     unsigned int source, bool attenuator, unsigned int depth)
{
	const struct sim_node *node = &codec->nodes[nid];

	if (!is_widget(codec, nid) || depth == MAX_DEPTH)
		return false;

	if (has_range_below_0db(codec, node, PAR_OUT_AMP) ||
	    (type_of(node) != PIN &&
	     has_range_below_0db(codec, node, PAR_IN_AMP)))
		attenuator = false;

	if (nid == source)
		return !attenuator;
	if (depth && type_of(node) != MIXER && type_of(node) != SELECTOR)
		return false;

	for (unsigned int i = 0; i < node->num_inputs; i++)
		if (leads_to(codec, node->inputs[i], source, attenuator,
			     depth + 1))
			return true;
	return false;
}

static bool reaches_converter(const struct sim_codec *codec, unsigned int pin,
			      bool attenuator)
{
	bool output = is_output(&codec->nodes[pin]);

	for (unsigned int nid = codec->first_widget; nid < codec->end_widget;
	     nid++) {
		const struct sim_node *node = &codec->nodes[nid];

		if (type_of(node) != (output ? DAC : ADC) ||
		    is_digital(node) != is_digital(&codec->nodes[pin]))
			continue;
		if (output ? leads_to(codec, pin, nid, attenuator, 0) :
			     leads_to(codec, nid, pin, false, 0))
			return true;
	}
	return false;
}

bool is_reachable(const struct sim_codec *codec, unsigned int pin)
{
	return reaches_converter(codec, pin, false);
}

bool can_attenuate(const struct sim_codec *codec, unsigned int pin)
{
	return reaches_converter(codec, pin, true);
}

static bool is_built_in_speaker(const struct sim_node *pin)
{
	return device_of(pin) == SPEAKER || connectivity_of(pin) == FIXED;
}

/* Counts a pin's association, and those in it with lower sequence numbers. */
static unsigned int count_set(const struct sim_codec *codec,
			      const struct sim_node *pin, unsigned int *rank)
{
	unsigned int sequences = 0;

	*rank = 0;
	if (!is_output(pin) || is_digital(pin) || device_of(pin) == HEADPHONE ||
	    association_of(pin) == 0 || association_of(pin) == 15)
		return 0;

	for (unsigned int nid = codec->first_widget; nid < codec->end_widget;
	     nid++) {
		const struct sim_node *other = &codec->nodes[nid];

		if (is_output(other) && !is_digital(other) &&
		    device_of(other) != HEADPHONE &&
		    is_built_in_speaker(other) == is_built_in_speaker(pin) &&
		    association_of(other) == association_of(pin))
			sequences |= 1U << sequence_of(other);
	}

	*rank = __builtin_popcount(sequences & ((1U << sequence_of(pin)) - 1));
	return __builtin_popcount(sequences);
}

/*
 * An association lists front, centre and LFE, rear, side; a pair lists front
 * and rear.  ALSA's streams hold front, rear, centre and LFE, side.  There is
 * one stream, so only the largest association can be surround.
 */
unsigned int named_channel(const struct sim_codec *codec, unsigned int pin)
{
	static const unsigned int channels[] = { 0, 4, 2, 6 };
	unsigned int rank, unused;
	unsigned int size = count_set(codec, &codec->nodes[pin], &rank);

	for (unsigned int nid = codec->first_widget; nid < codec->end_widget;
	     nid++)
		if (count_set(codec, &codec->nodes[nid], &unused) > size)
			return 0;

	if (size == 2)
		return 2 * rank;
	return rank < 4 ? channels[rank] : 0;
}
