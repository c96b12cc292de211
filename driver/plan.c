// SPDX-License-Identifier: GPL-2.0-only
/*
 * Plans a path for every port, and picks the amplifiers that controls act on.
 *
 * Outputs go first, since they compete for DACs.  Inputs take turns at the
 * ADC and so do not compete.  Monitoring gets what is left.
 */

#include <linux/slab.h>

#include "codec.h"

/* What an assignment of DACs is marked down for, worst first. */
#define COST_NO_PATH 10000
#define COST_LOST_CHANNEL 1000
#define COST_NO_VOLUME 50
#define COST_SHARED_HEADPHONE 2
#define COST_SHARED_DAC 1

/* The best plan after this many tries is good enough. */
#define MAX_TRIES 2000

struct output_search {
	struct drender_codec *codec;
	unsigned int num_outputs; /* they sort first among the ports */
	unsigned int tries;
	unsigned int best_cost;
	u8 dac_channel[DRENDER_MAX_NODES];
	struct output_choice {
		struct drender_path path;
		u8 channel;
	} trial[DRENDER_MAX_PORTS], best[DRENDER_MAX_PORTS];
};

static bool can_convert(const struct drender_node *node, unsigned int type,
			bool digital)
{
	return node->type == type && drender_is_digital(node) == digital &&
	       (node->pcm_caps & AC_SUPPCM_RATES);
}

static bool attenuates(const struct drender_amp *amp)
{
	return drender_amp_steps(amp) && drender_amp_offset(amp);
}

static struct drender_amp *first_attenuator(struct drender_codec *codec,
					    const struct drender_path *path)
{
	struct drender_amp *amps[DRENDER_MAX_PATH_AMPS];
	unsigned int count = drender_path_amps(codec, path, amps), i;

	for (i = 0; i < count; i++)
		if (attenuates(amps[i]))
			return amps[i];

	return NULL;
}

static void search_outputs(struct output_search *search, unsigned int index,
			   unsigned int cost);

static unsigned int sharing_cost(const struct drender_port *port)
{
	if (port->channel != DRENDER_FRONT)
		return COST_LOST_CHANNEL;
	return port->kind == DRENDER_HEADPHONE ? COST_SHARED_HEADPHONE :
						 COST_SHARED_DAC;
}

static void try_dac(struct output_search *search, unsigned int index,
		    unsigned int cost, struct drender_node *dac)
{
	struct output_choice *choice = &search->trial[index];
	struct drender_codec *codec = search->codec;
	struct drender_port *port = &codec->ports[index];

	choice->channel = port->channel;
	if (dac->users) {
		/* Short of its own channels, an output can only copy the front. */
		if (search->dac_channel[dac->nid] != DRENDER_FRONT)
			return;
		choice->channel = DRENDER_FRONT;
		cost += sharing_cost(port);
	}

	if (cost >= search->best_cost ||
	    !drender_path_find(dac, port->pin, &choice->path))
		return;
	if (!first_attenuator(codec, &choice->path))
		cost += COST_NO_VOLUME;

	search->dac_channel[dac->nid] = choice->channel;
	drender_path_claim(codec, &choice->path);
	search_outputs(search, index + 1, cost);
	drender_path_release(codec, &choice->path);
}

/* Branch and bound.  It recurses once for each output. */
static void search_outputs(struct output_search *search, unsigned int index,
			   unsigned int cost)
{
	struct drender_node *dac;
	int shared;

	if (cost >= search->best_cost || search->tries++ > MAX_TRIES)
		return;

	if (index == search->num_outputs) {
		search->best_cost = cost;
		memcpy(search->best, search->trial, sizeof(search->best));
		return;
	}

	for (shared = 0; shared <= 1; shared++)
		for (dac = search->codec->widgets; dac->codec; dac++)
			if (can_convert(dac, AC_WID_AUD_OUT, false) &&
			    !!dac->users == shared)
				try_dac(search, index, cost, dac);

	search->trial[index].path.length = 0;
	search_outputs(search, index + 1, cost + COST_NO_PATH);
}

/*
 * Outputs that share widgets share them from the DAC on.  So with Master at
 * the first attenuator of each path, no signal meets it twice.
 */
static void pick_output_amps(struct drender_codec *codec,
			     struct drender_port *port)
{
	struct drender_amp *amps[DRENDER_MAX_PATH_AMPS];
	struct drender_amp *master = first_attenuator(codec, &port->path);
	unsigned int count = drender_path_amps(codec, &port->path, amps);

	if (master)
		master->master = true;

	while (count--) {
		if (amps[count]->node->users > 1)
			break;
		if (attenuates(amps[count]))
			port->level_amp = amps[count];
		if (amps[count]->caps & AC_AMPCAP_MUTE)
			port->has_mute = true;
	}

	/* The front must balance with the other pairs, whoever shares its DAC. */
	if (!port->level_amp && port->surround)
		port->level_amp = master;
}

static int plan_outputs(struct drender_codec *codec)
{
	struct output_search *search;
	struct drender_port *port;
	unsigned int i;

	search = kzalloc(sizeof(*search), GFP_KERNEL);
	if (!search)
		return -ENOMEM;

	search->codec = codec;
	search->best_cost = UINT_MAX;
	for (port = codec->ports; port->pin; port++)
		search->num_outputs += drender_is_analog_output(port);
	search_outputs(search, 0, 0);

	for (i = 0; i < search->num_outputs; i++) {
		port = &codec->ports[i];
		port->path = search->best[i].path;
		port->surround &= port->channel == search->best[i].channel;
		port->channel = search->best[i].channel;
		drender_path_claim(codec, &port->path);
	}
	for (i = 0; i < search->num_outputs; i++)
		pick_output_amps(codec, &codec->ports[i]);

	kfree(search);
	return 0;
}

/* The ADC that hears most of the inputs that have none yet, or NULL. */
static struct drender_node *best_adc(struct drender_codec *codec)
{
	struct drender_node *adc, *best = NULL;
	unsigned int best_count = 0;
	struct drender_port *port;
	struct drender_path path;

	for (adc = codec->widgets; adc->codec; adc++) {
		unsigned int count = 0;

		if (!can_convert(adc, AC_WID_AUD_IN, false))
			continue;

		for (port = codec->ports; port->pin; port++)
			count += drender_is_analog_input(port) &&
				 !port->path.length &&
				 drender_path_find(port->pin, adc, &path);
		if (count > best_count) {
			best_count = count;
			best = adc;
		}
	}

	return best;
}

/* Capture Volume is the gain nearest the ADC; a boost is one before it. */
static void pick_input_amps(struct drender_codec *codec,
			    struct drender_port *port)
{
	struct drender_amp *amps[DRENDER_MAX_PATH_AMPS];
	unsigned int count = drender_path_amps(codec, &port->path, amps);

	while (count--) {
		struct drender_amp *amp = amps[count];

		if (!drender_amp_steps(amp))
			continue;
		if (!port->capture_amp)
			port->capture_amp = amp;
		else if (!attenuates(amp))
			port->boost_amp = amp;
	}
}

static void plan_inputs(struct drender_codec *codec)
{
	struct drender_port *port;
	struct drender_node *adc;

	while ((adc = best_adc(codec)))
		for (port = codec->ports; port->pin; port++)
			if (drender_is_analog_input(port) && !port->path.length)
				drender_path_find(port->pin, adc, &port->path);

	for (port = codec->ports; port->pin; port++) {
		if (drender_is_analog_input(port)) {
			drender_path_claim(codec, &port->path);
			pick_input_amps(codec, port);
		}
	}
}

/* Some digital DACs choose between the link and a loop from an ADC. */
static void extend_to_link(struct drender_node *dac, struct drender_path *path)
{
	struct drender_codec *codec = dac->codec;
	struct drender_path whole;
	unsigned int i;

	if (!drender_path_find(&codec->nodes[codec->core.afg], dac, &whole) ||
	    whole.length + path->length > DRENDER_MAX_HOPS + 1)
		return;

	for (i = 1; i < path->length; i++) {
		whole.nid[whole.length] = path->nid[i];
		whole.input[whole.length++] = path->input[i];
	}
	*path = whole;
}

/**
 * drender_plan_digital - find a digital port a path with a free converter
 * @port: the port
 *
 * There can be more pins than converters, so this is done again at each open
 * and the path is claimed only from then until the close.
 *
 * Return: whether there is one.
 */
bool drender_plan_digital(struct drender_port *port)
{
	struct drender_node *node;

	for (node = port->pin->codec->widgets; node->codec; node++) {
		if (node->users)
			continue;

		if (port->kind == DRENDER_SPDIF_IN) {
			if (can_convert(node, AC_WID_AUD_IN, true) &&
			    drender_path_find(port->pin, node, &port->path))
				return true;
		} else if (can_convert(node, AC_WID_AUD_OUT, true) &&
			   drender_path_find(node, port->pin, &port->path)) {
			extend_to_link(node, &port->path);
			return true;
		}
	}

	return false;
}

/* Looks for a way from the monitor mixer into a mixer on an output's path. */
static bool join_output(struct drender_node *mixer, struct drender_port *port,
			struct drender_path *path)
{
	unsigned int i;

	for (i = 0; i < port->path.length; i++) {
		struct drender_node *node =
			&mixer->codec->nodes[port->path.nid[i]];

		if (node == mixer) {
			*path = (struct drender_path){ 1, { mixer->nid } };
			return true;
		}
		if (node->type == AC_WID_AUD_MIX &&
		    drender_path_find(mixer, node, path))
			return true;
	}

	return false;
}

/*
 * Failing that, the pin may be able to listen to the monitor mixer instead of
 * its DAC, and the mixer to a DAC.
 */
static bool reroute_output(struct drender_node *mixer,
			   struct drender_port *port, struct drender_path *path,
			   struct drender_path *feed)
{
	struct drender_node *dac = drender_path_converter(mixer->codec,
							  &port->path);

	if (!feed->length && !drender_path_find(dac, mixer, feed))
		return false;
	return drender_path_find(mixer, port->pin, path);
}

static bool is_front_output(const struct drender_port *port)
{
	return drender_is_analog_output(port) && port->channel == DRENDER_FRONT;
}

/* How many inputs a mixer could pass to at least one output. */
static unsigned int monitor_score(struct drender_node *mixer)
{
	struct drender_path path, feed = {};
	struct drender_port *port;
	unsigned int inputs = 0;
	bool heard = false;

	for (port = mixer->codec->ports; port->pin; port++) {
		if (drender_is_analog_input(port))
			inputs += drender_path_find(port->pin, mixer, &path);
		else if (is_front_output(port) && !heard)
			heard = join_output(mixer, port, &path) ||
				reroute_output(mixer, port, &path, &feed);
	}

	return heard ? inputs : 0;
}

/* An input can be monitored if it can be muted without muting its capture. */
static void plan_monitor_input(struct drender_node *mixer,
			       struct drender_port *port)
{
	struct drender_amp *amps[DRENDER_MAX_PATH_AMPS];
	struct drender_codec *codec = mixer->codec;
	struct drender_amp *volume = NULL;
	struct drender_path path;
	bool has_mute = false;
	unsigned int count;

	if (!drender_path_find(port->pin, mixer, &path))
		return;

	count = drender_path_amps(codec, &path, amps);
	while (count--) {
		struct drender_amp *amp = amps[count];

		if (amp == &mixer->out_amp)
			continue;
		if (amp->node != mixer && amp->node->users)
			break;
		if (!volume && attenuates(amp) && amp != port->capture_amp)
			volume = amp;
		has_mute |= !!(amp->caps & AC_AMPCAP_MUTE);
	}
	if (!has_mute)
		return;

	port->monitor = path;
	port->level_amp = volume;
	drender_path_claim(codec, &path);
}

static void plan_monitor(struct drender_codec *codec)
{
	struct drender_node *node, *mixer = NULL;
	unsigned int best_score = 0;
	struct drender_port *port;

	for (node = codec->widgets; node->codec; node++) {
		unsigned int score;

		if (node->type != AC_WID_AUD_MIX)
			continue;

		/* Of equals, take the one that no stream goes through. */
		score = monitor_score(node) * 2;
		if (score && score + !node->users > best_score) {
			best_score = score + !node->users;
			mixer = node;
		}
	}
	if (!mixer)
		return;

	for (port = codec->ports; port->pin; port++)
		if (is_front_output(port) &&
		    !join_output(mixer, port, &port->monitor))
			port->rerouted = reroute_output(mixer, port,
							&port->monitor,
							&codec->monitor_feed);

	for (port = codec->ports; port->pin; port++)
		if (drender_is_analog_input(port))
			plan_monitor_input(mixer, port);
}

int drender_plan(struct drender_codec *codec)
{
	struct drender_port *port;
	int err;

	err = plan_outputs(codec);
	if (err)
		return err;

	plan_inputs(codec);
	for (port = codec->ports; port->pin; port++)
		if (drender_is_digital(port->pin))
			drender_plan_digital(port);

	drender_ports_finish(codec);
	plan_monitor(codec);
	return 0;
}
