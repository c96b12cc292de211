// SPDX-License-Identifier: GPL-2.0-only
/* Reads a codec's widgets and their connections. */

#include <linux/bitmap.h>

#include "codec.h"

/* The amplifier verbs have four bits for the input. */
#define MAX_IN_AMPS 16

/* A widget inherits some parameters from its function group. */
static u32 inherited(struct drender_node *node, u32 override, unsigned int id)
{
	struct drender_codec *codec = node->codec;
	u32 value = 0;

	if (node->caps & override)
		value = drender_parameter(node, id);
	if (!value && (!(node->caps & override) || id == AC_PAR_PCM))
		value = drender_parameter(&codec->nodes[codec->core.afg], id);
	return value;
}

static int read_inputs(struct drender_node *node)
{
	struct hdac_device *core = &node->codec->core;
	hda_nid_t inputs[DRENDER_MAX_INPUTS];
	int count;

	if (!(node->caps & AC_WCAP_CONN_LIST))
		return 0;

	count = snd_hdac_get_connections(core, node->nid, inputs,
					 ARRAY_SIZE(inputs));
	if (count == -ENOSPC)
		return dev_err_probe(&core->dev, -EINVAL,
				     "node %#04x has more than %d inputs\n",
				     node->nid, DRENDER_MAX_INPUTS);
	if (count <= 0)
		return count;

	node->inputs = devm_kmemdup(&core->dev, inputs, count * sizeof(*inputs),
				    GFP_KERNEL);
	if (!node->inputs)
		return -ENOMEM;

	node->num_inputs = count;
	return 0;
}

static int read_amps(struct drender_node *node)
{
	unsigned int count, i;
	u32 caps;

	node->out_amp.node = node;
	if (node->caps & AC_WCAP_OUT_AMP)
		node->out_amp.caps = inherited(node, AC_WCAP_AMP_OVRD,
					       AC_PAR_AMP_OUT_CAP);

	if (!(node->caps & AC_WCAP_IN_AMP))
		return 0;

	/* A pin's input amplifier is for the outside, not for its list. */
	count = 1;
	if (node->type != AC_WID_PIN)
		count = clamp_val(node->num_inputs, 1, MAX_IN_AMPS);

	node->in_amps = devm_kcalloc(&node->codec->core.dev, count,
				     sizeof(*node->in_amps), GFP_KERNEL);
	if (!node->in_amps)
		return -ENOMEM;

	caps = inherited(node, AC_WCAP_AMP_OVRD, AC_PAR_AMP_IN_CAP);
	for (i = 0; i < count; i++) {
		node->in_amps[i].node = node;
		node->in_amps[i].caps = caps;
	}
	node->num_in_amps = count;
	return 0;
}

static int read_node(struct drender_node *node)
{
	node->caps = drender_parameter(node, AC_PAR_AUDIO_WIDGET_CAP);
	node->type = FIELD_GET(AC_WCAP_TYPE, node->caps);

	switch (node->type) {
	case AC_WID_AUD_OUT:
	case AC_WID_AUD_IN:
		node->pcm_caps = inherited(node, AC_WCAP_FORMAT_OVRD,
					   AC_PAR_PCM);
		break;
	case AC_WID_PIN:
		node->pin_caps = drender_parameter(node, AC_PAR_PIN_CAP);
		node->pin_config = drender_read(node,
						AC_VERB_GET_CONFIG_DEFAULT, 0);
		break;
	case AC_WID_AUD_MIX:
	case AC_WID_AUD_SEL:
	case AC_WID_BEEP:
		break;
	default:
		return 0;
	}

	return read_inputs(node) ?: read_amps(node);
}

static bool has_input_in(struct drender_node *node, const unsigned long *set)
{
	unsigned int i;

	for (i = 0; i < node->num_inputs; i++)
		if (node->inputs[i] < DRENDER_MAX_NODES &&
		    test_bit(node->inputs[i], set))
			return true;

	return false;
}

/*
 * Loops through pins and converters are normal, since a signal ends there.
 * One of mixers and selectors alone could howl.  Strike out those that no
 * other feeds until none is left, or only a loop and what it feeds.
 */
static int check_for_loops(struct drender_codec *codec)
{
	DECLARE_BITMAP(left, DRENDER_MAX_NODES) = {};
	struct drender_node *node;
	bool progress;

	for (node = codec->widgets; node->codec; node++)
		if (drender_is_junction(node))
			__set_bit(node->nid, left);

	do {
		progress = false;
		for (node = codec->widgets; node->codec; node++)
			if (!has_input_in(node, left))
				progress |= __test_and_clear_bit(node->nid,
								 left);
	} while (progress);

	if (bitmap_empty(left, DRENDER_MAX_NODES))
		return 0;

	return dev_err_probe(&codec->core.dev, -ELOOP,
			     "the widget graph has a loop among nodes %*pbl\n",
			     DRENDER_MAX_NODES, left);
}

int drender_graph_read(struct drender_codec *codec)
{
	struct hdac_device *core = &codec->core;
	struct drender_node *node;
	hda_nid_t nid;
	int err;

	codec->nodes = devm_kcalloc(&core->dev, core->end_nid + 1,
				    sizeof(*codec->nodes), GFP_KERNEL);
	if (!codec->nodes)
		return -ENOMEM;
	codec->widgets = &codec->nodes[core->start_nid];

	for (nid = 0; nid < core->end_nid; nid++) {
		codec->nodes[nid].codec = codec;
		codec->nodes[nid].nid = nid;
		codec->nodes[nid].type = AC_WID_VENDOR;
	}

	for (node = codec->widgets; node->codec; node++) {
		err = read_node(node) ?: codec->error;
		if (err)
			return err;
	}

	return check_for_loops(codec);
}
