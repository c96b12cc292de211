// SPDX-License-Identifier: MIT
/* Numbering a plug-in's mixer channels, and checking what is asked of them. */
#include <errno.h>
#include <math.h>

#include "daemon/controllers/plugin/plugin.h"

#define STEPS_PER_DB 16
#define SILENT_GAIN (-96 * STEPS_PER_DB)

int32_t plugin_gain_of(double factor)
{
	if (factor <= 0)
		return SILENT_GAIN;
	return (int32_t)max64(lround(20 * log10(factor) * STEPS_PER_DB),
			      SILENT_GAIN);
}

double plugin_factor_of(int32_t gain)
{
	return gain <= SILENT_GAIN ? 0 : pow(10, gain / (20.0 * STEPS_PER_DB));
}

static int describe(struct plugin *plugin, unsigned int number,
		    struct drender_mixer_channel *channel)
{
	*channel = (struct drender_mixer_channel){ .size = sizeof(*channel) };
	return plugin->ops->mixer_get(plugin, number, channel);
}

static int run_get(struct plugin *plugin)
{
	struct drender_mixer_channel *channel = &plugin->call.channel, earlier;
	int found = describe(plugin, plugin->call.number, channel);

	for (unsigned int i = 0; found > 0 && i < plugin->call.number; i++) {
		describe(plugin, i, &earlier);
		channel->index += earlier.category == channel->category;
	}
	return found;
}

int plugin_mixer_get(struct controller *controller, unsigned int number,
		     struct drender_mixer_channel *channel)
{
	struct plugin *plugin = container_of(controller, struct plugin,
					     controller);
	int found;

	if (!plugin->abandoned)
		plugin->call.number = number;
	found = plugin_call(plugin, "read its mixer", run_get);
	if (found > 0)
		*channel = plugin->call.channel;
	return found;
}

static int set_channel(struct plugin *plugin, unsigned int number,
		       const struct drender_mixer_channel *channel)
{
	int32_t gain = plugin->call.gain, mute = plugin->call.mute;

	if (!(channel->flags & DRENDER_MIXER_CAN_MUTE)) {
		if (mute && mute != DRENDER_KEEP)
			return failed(-EOPNOTSUPP, "%s cannot be muted",
				      channel->name);
		mute = DRENDER_KEEP;
	}
	if (channel->flags & DRENDER_MIXER_FIXED)
		gain = DRENDER_KEEP;
	else if (gain != DRENDER_KEEP)
		gain = (int32_t)clamp64(gain, channel->min_gain,
					channel->max_gain);
	return plugin->ops->mixer_set(plugin, number, gain, mute);
}

static int run_set(struct plugin *plugin)
{
	const struct drender_mixer_channel *wanted = &plugin->call.channel;
	struct drender_mixer_channel channel;
	unsigned int index = 0;

	for (unsigned int number = 0;; number++) {
		int found = describe(plugin, number, &channel);

		if (!found)
			return failed(
				-ENOENT,
				"the driver has no mixer channel %u in category %d",
				wanted->index, wanted->category);
		if (channel.category == wanted->category &&
		    index++ == wanted->index)
			return found < 0 ?
				       found :
				       set_channel(plugin, number, &channel);
	}
}

int plugin_mixer_set(struct controller *controller, int category,
		     unsigned int index, int32_t gain, int32_t mute)
{
	struct plugin *plugin = container_of(controller, struct plugin,
					     controller);

	if (!plugin->abandoned) {
		plugin->call.channel.category = category;
		plugin->call.channel.index = index;
		plugin->call.gain = gain;
		plugin->call.mute = mute;
	}
	return plugin_call(plugin, "set its mixer", run_set);
}
