// SPDX-License-Identifier: MIT
/*
 * An audio(9) mixer as channels with a gain and a mute.  A level takes the mute
 * switch that is chained to it.  Any other choice gives a channel for each of
 * its members, which is muted unless that member is chosen.
 */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/text.h"
#include "daemon/controllers/audio9/audio9.h"

#define MAX_CONTROLS 256
#define MAX_MEMBERS 32

struct scan {
	struct audio9 *driver;
	int count;
	struct mixer_devinfo controls[MAX_CONTROLS];
	bool claimed[MAX_CONTROLS];
};

/* A label need not end in a NUL.  Lasts until the end of the block. */
#define LABEL(label)                                              \
	strncpy((char[MAX_AUDIO_DEV_LEN + 1]){ 0 }, (label).name, \
		MAX_AUDIO_DEV_LEN)

static bool is_named(const struct audio_mixer_name *label, const char *names)
{
	return text_is_one_of(LABEL(*label), names);
}

static const struct mixer_devinfo *control_at(const struct scan *scan,
					      int index)
{
	return index >= 0 && index < scan->count ? &scan->controls[index] :
						   NULL;
}

static int category_of(const struct audio_mixer_name *class,
		       const struct audio_mixer_name *label)
{
	if (is_named(class, AudioCinputs " " AudioCrecord)) {
		if (is_named(label, "mic mic2 microphone"))
			return DRENDER_MICROPHONE;
		return is_named(label, "line line-in") ? DRENDER_LINE_IN :
							 DRENDER_AUX_IN;
	}
	if (is_named(label, "master"))
		return DRENDER_SYSTEM;
	if (is_named(label, "speaker spkr"))
		return DRENDER_SPEAKER;
	if (is_named(label, "headphones hp"))
		return DRENDER_HEADPHONES;
	return is_named(label, "line line-out") ? DRENDER_LINE_OUT :
						  DRENDER_AUX_OUT;
}

/* Named as mixerctl would: CLASS.CONTROL or CLASS.CONTROL.MEMBER. */
static struct audio9_channel channel_for(const struct scan *scan,
					 const struct mixer_devinfo *control,
					 const struct audio_mixer_name *member)
{
	static const struct audio_mixer_name no_class = {
		.name = AudioCoutputs
	};
	const struct mixer_devinfo *owner = control_at(scan,
						       control->mixer_class);
	const struct audio_mixer_name *class = owner ? &owner->label :
						       &no_class;
	struct audio9_channel channel = {
		.category = category_of(class, &control->label),
		.level = -1,
		.selector = -1,
	};

	snprintf(channel.name, sizeof(channel.name), "%s.%s%s%s", LABEL(*class),
		 LABEL(control->label), member ? "." : "",
		 member ? LABEL(*member) : "");
	return channel;
}

static int add_channel(struct audio9 *driver, struct audio9_channel channel)
{
	struct audio9_channel *grown = reallocarray(driver->channels,
						    driver->channel_count + 1,
						    sizeof(*grown));

	if (!grown)
		return failed(-ENOMEM, "out of memory");
	grown[driver->channel_count++] = channel;
	driver->channels = grown;
	return 0;
}

/* Makes an enum of "on" and "off" the channel's mute, if that is what it is. */
static bool take_switch(struct audio9_channel *channel,
			const struct mixer_devinfo *control)
{
	const struct audio_mixer_enum *choice = &control->un.e;
	int on, heard;

	if (control->type != AUDIO_MIXER_ENUM || choice->num_mem != 2)
		return false;
	on = is_named(&choice->member[1].label, AudioNon);
	if (!is_named(&choice->member[on].label, AudioNon) ||
	    !is_named(&choice->member[!on].label, AudioNoff))
		return false;

	heard = is_named(&control->label, AudioNmute) ? !on : on;
	channel->selector = control->index;
	channel->selector_type = AUDIO_MIXER_ENUM;
	channel->heard = choice->member[heard].ord;
	channel->muted = choice->member[!heard].ord;
	channel->has_muted = true;
	return true;
}

static int add_level(struct scan *scan, const struct mixer_devinfo *control)
{
	struct audio9_channel channel = channel_for(scan, control, NULL);
	const struct mixer_devinfo *related = control_at(scan, control->next);

	channel.level = control->index;
	channel.level_count = (int)clamp64(control->un.v.num_channels, 1, 8);
	for (int hops = 0; related && hops < scan->count; hops++) {
		if (is_named(&related->label, AudioNmute) &&
		    take_switch(&channel, related)) {
			scan->claimed[related->index] = true;
			break;
		}
		related = control_at(scan, related->next);
	}
	return add_channel(scan->driver, channel);
}

static int add_choice(struct scan *scan, const struct mixer_devinfo *control)
{
	/* A set has the same layout, with masks for ords. */
	const struct audio_mixer_enum *choice = &control->un.e;
	struct audio9_channel channel = channel_for(scan, control, NULL);
	int err = 0;

	if (take_switch(&channel, control))
		return add_channel(scan->driver, channel);
	for (int i = 0; !err && i < min64(choice->num_mem, MAX_MEMBERS); i++) {
		channel = channel_for(scan, control, &choice->member[i].label);
		channel.selector = control->index;
		channel.selector_type = control->type;
		channel.heard = choice->member[i].ord;
		channel.has_muted = choice->num_mem == 2;
		channel.muted = choice->member[!i].ord;
		err = add_channel(scan->driver, channel);
	}
	return err;
}

int audio9_mixer_scan(struct audio9 *driver)
{
	struct scan *scan = calloc(1, sizeof(*scan));
	int err = 0;

	if (!scan)
		return failed(-ENOMEM, "out of memory");
	scan->driver = driver;
	for (; scan->count < MAX_CONTROLS; scan->count++) {
		struct mixer_devinfo *control = &scan->controls[scan->count];

		control->index = scan->count;
		control->next = AUDIO_MIXER_LAST;
		control->prev = AUDIO_MIXER_LAST;
		if (driver->hw.query_devinfo(driver->hdl, control))
			break;
		control->index = scan->count;
	}

	for (int i = 0; !err && i < scan->count; i++)
		if (scan->controls[i].type == AUDIO_MIXER_VALUE)
			err = add_level(scan, &scan->controls[i]);
	for (int i = 0; !err && i < scan->count; i++)
		if (!scan->claimed[i] &&
		    (scan->controls[i].type == AUDIO_MIXER_ENUM ||
		     scan->controls[i].type == AUDIO_MIXER_SET))
			err = add_choice(scan, &scan->controls[i]);
	free(scan);
	return err;
}

static struct mixer_ctrl level_port(const struct audio9_channel *channel)
{
	return (struct mixer_ctrl){
		.dev = channel->level,
		.type = AUDIO_MIXER_VALUE,
		.un.value.num_channels = channel->level_count,
	};
}

static struct mixer_ctrl selector_port(const struct audio9_channel *channel)
{
	return (struct mixer_ctrl){
		.dev = channel->selector,
		.type = channel->selector_type,
	};
}

static int get_port(struct audio9 *driver, struct mixer_ctrl *port)
{
	return audio9_result("get_port",
			     driver->hw.get_port(driver->hdl, port));
}

static int set_port(struct audio9 *driver, struct mixer_ctrl *port)
{
	return audio9_result("set_port",
			     driver->hw.set_port(driver->hdl, port));
}

static bool is_heard(const struct audio9_channel *channel,
		     const struct mixer_ctrl *port)
{
	if (channel->selector_type == AUDIO_MIXER_SET)
		return port->un.mask & channel->heard;
	return port->un.ord == channel->heard;
}

int audio9_mixer_get(struct plugin *plugin, unsigned int number,
		     struct drender_mixer_channel *channel)
{
	struct audio9 *driver = to_audio9(plugin);
	const struct audio9_channel *own;
	struct mixer_ctrl port;
	int err = 0;

	if (number >= driver->channel_count)
		return 0;
	own = &driver->channels[number];
	channel->category = own->category;
	strscpy(channel->name, own->name, sizeof(channel->name));

	if (own->level < 0) {
		channel->flags = DRENDER_MIXER_FIXED;
	} else {
		int64_t level = 0;

		port = level_port(own);
		err = get_port(driver, &port);
		for (int i = 0; i < own->level_count; i++)
			level = max64(level, port.un.value.level[i]);
		channel->gain = plugin_gain_of((double)level / AUDIO_MAX_GAIN);
		channel->min_gain = plugin_gain_of(0);
		channel->step = 1;
		channel->flags = own->level_count == 1 ? DRENDER_MIXER_MONO : 0;
	}
	if (!err && own->selector >= 0) {
		port = selector_port(own);
		err = get_port(driver, &port);
		channel->flags |= DRENDER_MIXER_CAN_MUTE |
				  (is_heard(own, &port) ? 0 :
							  DRENDER_MIXER_MUTED);
	}
	return err ? err : 1;
}

static int set_mute(struct audio9 *driver, const struct audio9_channel *channel,
		    bool mute)
{
	struct mixer_ctrl port = selector_port(channel);
	int err = get_port(driver, &port);

	if (err || is_heard(channel, &port) != mute)
		return err;
	if (channel->selector_type == AUDIO_MIXER_SET)
		port.un.mask = mute ? port.un.mask & ~channel->heard :
				      port.un.mask | channel->heard;
	else if (!mute || channel->has_muted)
		port.un.ord = mute ? channel->muted : channel->heard;
	else
		return failed(-EINVAL,
			      "%s is one of a choice: unmute another instead",
			      channel->name);
	return set_port(driver, &port);
}

int audio9_mixer_set(struct plugin *plugin, unsigned int number, int32_t gain,
		     int32_t mute)
{
	struct audio9 *driver = to_audio9(plugin);
	const struct audio9_channel *channel = &driver->channels[number];
	int err = 0;

	if (gain != DRENDER_KEEP) {
		struct mixer_ctrl port = level_port(channel);

		memset(port.un.value.level,
		       (int)lround(plugin_factor_of(gain) * AUDIO_MAX_GAIN),
		       channel->level_count);
		err = set_port(driver, &port);
	}
	if (!err && mute != DRENDER_KEEP)
		err = set_mute(driver, channel, mute);
	return err ? err : audio9_commit(driver);
}
