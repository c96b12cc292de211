// SPDX-License-Identifier: MIT
/*
 * SoundControl's view of an ALSA card: channels in categories, each with a gain
 * and a mute.  ALSA's conventional control names give the category.  Nothing is
 * kept between calls, so other mixers' changes always show and the card can be
 * unbound.
 */
#include <alsa/asoundlib.h>
#include <fnmatch.h>

#include "common/error.h"
#include "daemon/controllers/controller.h"

#define MAX_CHANNELS 256

/* alsa-lib has each call twice over. */
struct side {
	int (*has_volume)(snd_mixer_elem_t *element);
	int (*has_switch)(snd_mixer_elem_t *element);
	int (*is_mono)(snd_mixer_elem_t *element);
	int (*has_channel)(snd_mixer_elem_t *element,
			   snd_mixer_selem_channel_id_t channel);
	int (*get_range)(snd_mixer_elem_t *element, long *min, long *max);
	int (*to_db)(snd_mixer_elem_t *element, long value, long *db);
	int (*get_volume)(snd_mixer_elem_t *element,
			  snd_mixer_selem_channel_id_t channel, long *value);
	int (*get_switch)(snd_mixer_elem_t *element,
			  snd_mixer_selem_channel_id_t channel, int *on);
	int (*set_volume)(snd_mixer_elem_t *element, long value);
	int (*set_switch)(snd_mixer_elem_t *element, int on);
};

static const struct side playback = {
	snd_mixer_selem_has_playback_volume,
	snd_mixer_selem_has_playback_switch,
	snd_mixer_selem_is_playback_mono,
	snd_mixer_selem_has_playback_channel,
	snd_mixer_selem_get_playback_volume_range,
	snd_mixer_selem_ask_playback_vol_dB,
	snd_mixer_selem_get_playback_volume,
	snd_mixer_selem_get_playback_switch,
	snd_mixer_selem_set_playback_volume_all,
	snd_mixer_selem_set_playback_switch_all,
};

static const struct side capture = {
	snd_mixer_selem_has_capture_volume,
	snd_mixer_selem_has_capture_switch,
	snd_mixer_selem_is_capture_mono,
	snd_mixer_selem_has_capture_channel,
	snd_mixer_selem_get_capture_volume_range,
	snd_mixer_selem_ask_capture_vol_dB,
	snd_mixer_selem_get_capture_volume,
	snd_mixer_selem_get_capture_switch,
	snd_mixer_selem_set_capture_volume_all,
	snd_mixer_selem_set_capture_switch_all,
};

/* The first rule that fits wins, and a category is indexed in this order. */
static const struct rule {
	const char *pattern;
	const struct side *side;
	enum drender_category category;
} rules[] = {
	{ "Master*", &playback, DRENDER_SYSTEM },
	{ "PCM*", &playback, DRENDER_SYSTEM },
	{ "Capture*", &capture, DRENDER_SYSTEM },
	{ "*Mic*", &capture, DRENDER_MICROPHONE },
	{ "*Mic*", &playback, DRENDER_MICROPHONE },
	{ "Headset*", &capture, DRENDER_MICROPHONE },
	{ "Speaker*", &playback, DRENDER_SPEAKER },
	{ "*Speaker*", &playback, DRENDER_SPEAKER },
	{ "*Headphone*", &playback, DRENDER_HEADPHONES },
	{ "Headset*", &playback, DRENDER_HEADPHONES },
	{ "*Line Out*", &playback, DRENDER_LINE_OUT },
	{ "*Lineout*", &playback, DRENDER_LINE_OUT },
	{ "Front", &playback, DRENDER_LINE_OUT },
	{ "Surround", &playback, DRENDER_LINE_OUT },
	{ "Center", &playback, DRENDER_LINE_OUT },
	{ "LFE", &playback, DRENDER_LINE_OUT },
	{ "CLFE", &playback, DRENDER_LINE_OUT },
	{ "Side", &playback, DRENDER_LINE_OUT },
	{ "*Line*", &capture, DRENDER_LINE_IN },
	{ "*Line*", &playback, DRENDER_LINE_IN },
	{ "CD*", &capture, DRENDER_AUX_IN },
	{ "CD*", &playback, DRENDER_AUX_IN },
	{ "Aux", &playback, DRENDER_AUX_IN },
	{ "*Beep*", &playback, DRENDER_AUX_IN },
	{ "*", &playback, DRENDER_AUX_OUT },
	{ "*", &capture, DRENDER_AUX_IN },
};

struct channel {
	snd_mixer_elem_t *element;
	const struct side *side;
	enum drender_category category;
};

struct desk {
	snd_mixer_t *mixer;
	unsigned int count;
	struct channel channels[MAX_CHANNELS];
};

/* A control with no direction in its name shows on both sides of an element. */
static bool has_side(snd_mixer_elem_t *element, const struct side *side)
{
	bool volume = side->has_volume(element);
	bool mute = side->has_switch(element);

	if (side == &capture) {
		volume &= !snd_mixer_selem_has_common_volume(element);
		mute &= !snd_mixer_selem_has_common_switch(element);
	}
	return volume || mute;
}

static const struct rule *rule_for(snd_mixer_elem_t *element,
				   const struct side *side)
{
	const char *name = snd_mixer_selem_get_name(element);
	const struct rule *rule = rules;

	while (rule->side != side || fnmatch(rule->pattern, name, 0))
		rule++;
	return rule;
}

static void add(struct desk *desk, snd_mixer_elem_t *element,
		const struct side *side, enum drender_category category)
{
	if (desk->count < MAX_CHANNELS)
		desk->channels[desk->count++] = (struct channel){ element, side,
								  category };
}

static void add_by_rule(struct desk *desk, const struct rule *rule)
{
	for (snd_mixer_elem_t *element = snd_mixer_first_elem(desk->mixer);
	     element; element = snd_mixer_elem_next(element))
		if (has_side(element, rule->side) &&
		    rule_for(element, rule->side) == rule)
			add(desk, element, rule->side, rule->category);
}

static const struct channel *find(const struct desk *desk, int category,
				  unsigned int index)
{
	for (unsigned int i = 0; i < desk->count; i++)
		if (desk->channels[i].category == category && !index--)
			return &desk->channels[i];
	return NULL;
}

/* A USB device may name its only level after itself, which makes it aux-out. */
static const struct channel *main_level(const struct desk *desk,
					const struct side *side)
{
	const struct channel *other = NULL;

	for (unsigned int i = 0; i < desk->count; i++) {
		const struct channel *channel = &desk->channels[i];

		if (channel->side != side)
			continue;
		if (channel->category == DRENDER_SYSTEM)
			return channel;
		if (!other && channel->category == DRENDER_AUX_OUT &&
		    side->has_volume(channel->element))
			other = channel;
	}
	return other;
}

/*
 * A simple card has one level for each direction and does not say what is
 * connected.  That level then stands for both of the likely categories.
 */
static void add_stand_ins(struct desk *desk, const struct side *side,
			  enum drender_category first,
			  enum drender_category second)
{
	const struct channel *level = main_level(desk, side);

	if (!level || find(desk, first, 0) || find(desk, second, 0))
		return;
	add(desk, level->element, side, first);
	add(desk, level->element, side, second);
}

static int desk_open(struct desk *desk, const struct controller *controller)
{
	char card[16];
	int err;

	desk->count = 0;
	err = snd_mixer_open(&desk->mixer, 0);
	if (err)
		return failed(err, "no memory for a mixer");
	if (controller->alsa_card < 0)
		return 0;
	snprintf(card, sizeof(card), "hw:%d", controller->alsa_card);
	err = snd_mixer_attach(desk->mixer, card);
	if (!err)
		err = snd_mixer_selem_register(desk->mixer, NULL, NULL);
	if (!err)
		err = snd_mixer_load(desk->mixer);
	if (err) {
		snd_mixer_close(desk->mixer);
		return failed(-ENODEV, "cannot read the mixer of %s: %s",
			      controller->id, snd_strerror(err));
	}
	for (size_t i = 0; i < ARRAY_SIZE(rules); i++)
		add_by_rule(desk, &rules[i]);
	if (!find(desk, DRENDER_HEADPHONES, 0))
		add_stand_ins(desk, &playback, DRENDER_SPEAKER,
			      DRENDER_LINE_OUT);
	add_stand_ins(desk, &capture, DRENDER_MICROPHONE, DRENDER_LINE_IN);
	return 0;
}

/* In 1/100 dB. */
static long level_of(const struct channel *channel, long value)
{
	long level = 0;

	channel->side->to_db(channel->element, value, &level);
	return level;
}

static int32_t to_sixteenths(long level)
{
	return (level * 16 + (level < 0 ? -50 : 50)) / 100;
}

/* The values that have a gain: the lowest may be silence.  False if none do. */
static bool get_range(const struct channel *channel, long *min, long *max)
{
	long level;

	if (!channel->side->has_volume(channel->element) ||
	    channel->side->get_range(channel->element, min, max) ||
	    channel->side->to_db(channel->element, *min, &level))
		return false;
	if (level <= SND_CTL_TLV_DB_GAIN_MUTE)
		++*min;
	return *min < *max;
}

/* Sides that differ read as the louder, and as muted only if all are. */
static void read_state(const struct channel *channel, long *loudest, bool *on)
{
	const struct side *side = channel->side;

	for (int id = 0; id <= SND_MIXER_SCHN_LAST; id++) {
		long value;
		int is_on;

		if (!side->has_channel(channel->element, id))
			continue;
		if (!side->get_volume(channel->element, id, &value))
			*loudest = max64(*loudest, value);
		if (!side->get_switch(channel->element, id, &is_on))
			*on |= is_on;
	}
}

static void describe(const struct channel *channel,
		     struct drender_mixer_channel *out)
{
	snd_mixer_elem_t *element = channel->element;
	const char *name = snd_mixer_selem_get_name(element);
	unsigned int twin = snd_mixer_selem_get_index(element);
	bool both = has_side(element, &playback) && has_side(element, &capture);
	long min = 0, max = 0, value;
	bool adjustable = get_range(channel, &min, &max), on = false;
	char suffix[12] = "";

	value = min;
	read_state(channel, &value, &on);
	if (channel->side->has_switch(element))
		out->flags |= DRENDER_MIXER_CAN_MUTE |
			      (on ? 0 : DRENDER_MIXER_MUTED);
	if (channel->side->is_mono(element))
		out->flags |= DRENDER_MIXER_MONO;
	if (twin)
		snprintf(suffix, sizeof(suffix), ",%u", twin);
	snprintf(out->name, sizeof(out->name), "%s%s%s", name, suffix,
		 both && channel->side == &capture ? " Capture" : "");
	if (!adjustable) {
		out->flags |= DRENDER_MIXER_FIXED;
		return;
	}
	out->gain = to_sixteenths(level_of(channel, value));
	out->min_gain = to_sixteenths(level_of(channel, min));
	out->max_gain = to_sixteenths(level_of(channel, max));
	out->step = max64(1, to_sixteenths((level_of(channel, max) -
					    level_of(channel, min)) /
					   (max - min)));
}

/* Channels are numbered by category, then by index. */
static const struct channel *find_numbered(const struct desk *desk,
					   unsigned int number,
					   unsigned int *index)
{
	for (int category = DRENDER_AUX_OUT; category <= DRENDER_AUX_IN;
	     category++)
		for (*index = 0; find(desk, category, *index); ++*index)
			if (!number--)
				return find(desk, category, *index);
	return NULL;
}

int alsa_mixer_get(struct controller *controller, unsigned int number,
		   struct drender_mixer_channel *channel)
{
	const struct channel *found;
	unsigned int index;
	struct desk desk;
	int err = desk_open(&desk, controller);

	if (err)
		return err;
	found = find_numbered(&desk, number, &index);
	if (found) {
		*channel = (struct drender_mixer_channel){
			.size = sizeof(*channel),
			.category = found->category,
			.index = index,
		};
		describe(found, channel);
	}
	snd_mixer_close(desk.mixer);
	return found ? 1 : 0;
}

/* alsa-lib's own conversion rounds one way only, and not for every scale. */
static long nearest_value(const struct channel *channel, int32_t gain, long low,
			  long high)
{
	int64_t level = (int64_t)gain * 100 / 16;

	while (high - low > 1) {
		long middle = low + (high - low) / 2;

		if (level_of(channel, middle) <= level)
			low = middle;
		else
			high = middle;
	}
	return level - level_of(channel, low) <=
			       level_of(channel, high) - level ?
		       low :
		       high;
}

static int change(const struct channel *channel, int32_t gain, int32_t mute)
{
	const char *name = snd_mixer_selem_get_name(channel->element);
	const struct side *side = channel->side;
	bool can_mute = side->has_switch(channel->element);
	long min, max;
	int err = 0;

	if (mute != DRENDER_KEEP && mute && !can_mute)
		return failed(-ENOTSUP, "%s has no mute; lower its gain", name);
	if (gain != DRENDER_KEEP && get_range(channel, &min, &max))
		err = side->set_volume(channel->element,
				       nearest_value(channel, gain, min, max));
	if (err >= 0 && mute != DRENDER_KEEP && can_mute)
		err = side->set_switch(channel->element, !mute);
	if (err < 0)
		return failed(err, "cannot set %s: %s", name,
			      snd_strerror(err));
	return 0;
}

int alsa_mixer_set(struct controller *controller, int category,
		   unsigned int index, int32_t gain, int32_t mute)
{
	const struct channel *channel;
	struct desk desk;
	int err = desk_open(&desk, controller);

	if (err)
		return err;
	channel = find(&desk, category, index);
	if (channel)
		err = change(channel, gain, mute);
	else
		err = failed(
			-ENOENT,
			"%s has no channel %u in category %d; see drender mixer",
			controller->id, index, category);
	snd_mixer_close(desk.mixer);
	return err;
}
