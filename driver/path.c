// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds paths through the widget graph.
 *
 * A path claims the input by which it enters each widget.  A later path may
 * share the widget only by the same input, and so only with the same signal:
 * that one rule keeps selectors from being fought over and mixers from adding
 * what should stay apart.
 */

#include "codec.h"

static bool can_open(const struct drender_node *node, unsigned int input)
{
	if (node->inputs[input] >= node->codec->core.end_nid)
		return false;

	/* An amplifier that no verb can address cannot be unmuted. */
	return node->type == AC_WID_PIN || !node->num_in_amps ||
	       input < node->num_in_amps;
}

/* How the search first reached a widget, going upstream from the sink. */
struct trail {
	u8 listener;
	u8 input;
};

static bool follow(const struct trail *trail, hda_nid_t nid, hda_nid_t sink,
		   struct drender_path *path)
{
	struct drender_path found = { .length = 1, .nid = { nid } };

	for (; nid != sink; nid = trail[nid].listener) {
		if (found.length == DRENDER_MAX_HOPS)
			return false;
		found.nid[found.length] = trail[nid].listener;
		found.input[found.length++] = trail[nid].input;
	}

	*path = found;
	return true;
}

/**
 * drender_path_find - find the shortest path that respects all claims
 * @source: where the signal starts
 * @sink: where it ends; any of its inputs may be taken
 * @path: the result, untouched if there is none
 *
 * Return: whether there is one.
 */
bool drender_path_find(struct drender_node *source, struct drender_node *sink,
		       struct drender_path *path)
{
	struct drender_node *nodes = sink->codec->nodes;
	struct trail trail[DRENDER_MAX_NODES] = {};
	u8 queue[DRENDER_MAX_NODES] = { sink->nid };
	unsigned int head = 0, tail = 1, i;

	while (head < tail) {
		struct drender_node *node = &nodes[queue[head++]];

		for (i = 0; i < node->num_inputs; i++) {
			hda_nid_t nid = node->inputs[i];

			if (!can_open(node, i) || trail[nid].listener ||
			    nid == sink->nid)
				continue;
			if (node != sink && node->claimed & ~BIT(i))
				continue;

			trail[nid] = (struct trail){ node->nid, i };
			if (nid == source->nid)
				return follow(trail, nid, sink->nid, path);
			if (drender_is_junction(&nodes[nid]))
				queue[tail++] = nid;
		}
	}

	return false;
}

void drender_path_claim(struct drender_codec *codec,
			const struct drender_path *path)
{
	unsigned int i;

	for (i = 0; i < path->length; i++) {
		struct drender_node *node = &codec->nodes[path->nid[i]];

		node->users++;
		if (i)
			node->claimed |= BIT(path->input[i]);
	}
}

void drender_path_release(struct drender_codec *codec,
			  const struct drender_path *path)
{
	unsigned int i;

	for (i = 0; i < path->length; i++) {
		struct drender_node *node = &codec->nodes[path->nid[i]];

		if (!--node->users)
			node->claimed = 0;
	}
}

/* Returns the DAC or ADC on a path, or NULL. */
struct drender_node *drender_path_converter(struct drender_codec *codec,
					    const struct drender_path *path)
{
	unsigned int i;

	for (i = 0; i < path->length; i++) {
		struct drender_node *node = &codec->nodes[path->nid[i]];

		if (drender_is_converter(node))
			return node;
	}

	return NULL;
}

static struct drender_amp *amp_before(struct drender_node *node, bool source,
				      unsigned int input)
{
	if (!node->num_in_amps)
		return NULL;
	if (node->type == AC_WID_PIN)
		return source ? node->in_amps : NULL;
	return source ? NULL : &node->in_amps[input];
}

static struct drender_amp *amp_after(struct drender_node *node, bool source)
{
	if (!(node->caps & AC_WCAP_OUT_AMP))
		return NULL;

	/* Some digital microphones call their boost an output amplifier. */
	if (node->type == AC_WID_PIN && source &&
	    (node->pin_caps & AC_PINCAP_OUT))
		return NULL;
	return &node->out_amp;
}

/**
 * drender_path_amps - list the amplifiers that a signal passes, in order
 * @codec: the codec
 * @path: the signal's path
 * @amps: room for DRENDER_MAX_PATH_AMPS
 *
 * Return: how many there are.
 */
unsigned int drender_path_amps(struct drender_codec *codec,
			       const struct drender_path *path,
			       struct drender_amp **amps)
{
	unsigned int count = 0, i;

	for (i = 0; i < path->length; i++) {
		struct drender_node *node = &codec->nodes[path->nid[i]];

		amps[count] = amp_before(node, !i, path->input[i]);
		count += !!amps[count];
		amps[count] = amp_after(node, !i);
		count += !!amps[count];
	}

	return count;
}
