// SPDX-License-Identifier: GPL-2.0-only
/*
 * The widget graph as DAPM sees it.
 *
 * One control can move several selectors and mixers at once, which DAPM's own
 * controls cannot.  So its routes are simply the connections that are open,
 * added and removed as they change.
 */

#include <linux/pm_runtime.h>

#include "codec.h"

static int drender_widget_event(struct snd_soc_dapm_widget *widget,
				struct snd_kcontrol *control, int event)
{
	struct drender_node *node = widget->priv;

	drender_state_set_power(node, SND_SOC_DAPM_EVENT_ON(event));
	pm_runtime_mark_last_busy(&node->codec->core.dev);
	return 0;
}

/* A "line" widget will not do: DAPM guesses its direction from its routes. */
static enum snd_soc_dapm_type port_widget(const struct drender_port *port)
{
	switch (port->kind) {
	case DRENDER_LINE_OUT:
	case DRENDER_SPEAKER:
		return snd_soc_dapm_spk;
	case DRENDER_HEADPHONE:
		return snd_soc_dapm_hp;
	case DRENDER_MIC:
		return snd_soc_dapm_mic;
	case DRENDER_SPDIF_OUT:
	case DRENDER_HDMI:
		return snd_soc_dapm_output;
	default:
		return snd_soc_dapm_input;
	}
}

static int create_widget(struct drender_node *node)
{
	static const struct {
		enum snd_soc_dapm_type id;
		const char *name;
	} types[] = {
		[AC_WID_AUD_OUT] = { snd_soc_dapm_dac, "DAC" },
		[AC_WID_AUD_IN] = { snd_soc_dapm_adc, "ADC" },
		[AC_WID_AUD_MIX] = { snd_soc_dapm_mixer, "Mixer" },
		[AC_WID_AUD_SEL] = { snd_soc_dapm_pga, "Selector" },
	};
	struct drender_codec *codec = node->codec;
	struct snd_soc_dapm_widget widget = {
		.reg = SND_SOC_NOPM,
		.priv = node,
		.event = drender_widget_event,
		.event_flags = SND_SOC_DAPM_PRE_PMU | SND_SOC_DAPM_POST_PMD,
	};
	const char *name;

	if (node->port) {
		widget.id = port_widget(node->port);
		name = node->port->name;
	} else if (node->type < ARRAY_SIZE(types)) {
		widget.id = types[node->type].id;
		name = types[node->type].name;
	} else {
		return 0;
	}

	/* Names are looked up across the whole card. */
	node->name = devm_kasprintf(&codec->core.dev, GFP_KERNEL, "%u:%02x %s",
				    codec->core.addr, node->nid, name);
	if (!node->name)
		return -ENOMEM;

	widget.name = node->name;
	return snd_soc_dapm_new_controls(&codec->component->dapm, &widget, 1);
}

int drender_dapm_create(struct drender_codec *codec)
{
	struct drender_node *node;
	int err;

	for (node = codec->widgets; node->codec; node++) {
		err = create_widget(node);
		if (err)
			return err;
	}

	mutex_lock(&codec->lock);
	err = drender_codec_update(codec);
	mutex_unlock(&codec->lock);
	return err;
}

static int set_route(struct drender_codec *codec, const char *source,
		     const char *sink, bool open)
{
	struct snd_soc_dapm_route route = { .sink = sink, .source = source };
	struct snd_soc_dapm_context *dapm = &codec->component->dapm;

	/* The function group, which a DAC can list as an input, has no widget. */
	if (!source)
		return 0;

	return open ? snd_soc_dapm_add_routes(dapm, &route, 1) :
		      snd_soc_dapm_del_routes(dapm, &route, 1);
}

static int set_stream_route(struct drender_node *node,
			    struct drender_stream *stream, bool open)
{
	if (!stream)
		return 0;
	if (node->type == AC_WID_AUD_OUT)
		return set_route(node->codec, stream->name, node->name, open);
	return set_route(node->codec, node->name, stream->name, open);
}

static bool is_disabled(const struct drender_node *node)
{
	return node->port && drender_auto_muted(node->port);
}

static bool is_out_of_date(const struct drender_node *node)
{
	return node->open != node->routed ||
	       node->stream != node->routed_stream ||
	       (node->port && node->port->disabled != is_disabled(node));
}

static int update_node(struct drender_node *node)
{
	struct drender_codec *codec = node->codec;
	struct snd_soc_dapm_context *dapm = &codec->component->dapm;
	int err;

	while (node->open != node->routed) {
		unsigned int i = __ffs(node->open ^ node->routed);

		err = set_route(codec, codec->nodes[node->inputs[i]].name,
				node->name, node->open & BIT(i));
		if (err)
			return err;
		node->routed ^= BIT(i);
	}

	if (node->stream != node->routed_stream) {
		set_stream_route(node, node->routed_stream, false);
		err = set_stream_route(node, node->stream, true);
		node->routed_stream = err ? NULL : node->stream;
		if (err)
			return err;
	}

	if (!node->port)
		return 0;

	node->port->disabled = is_disabled(node);
	return node->port->disabled ?
		       snd_soc_dapm_disable_pin(dapm, node->name) :
		       snd_soc_dapm_enable_pin(dapm, node->name);
}

/* Context: the codec's lock is held, and its io_lock is not. */
int drender_dapm_update(struct drender_codec *codec)
{
	struct drender_node *node;
	bool changed = false;
	int err = 0;

	for (node = codec->widgets; node->codec; node++) {
		if (!err && is_out_of_date(node)) {
			err = update_node(node);
			changed = true;
		}
	}

	if (changed)
		snd_soc_dapm_sync(&codec->component->dapm);
	return err;
}
