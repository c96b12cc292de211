// SPDX-License-Identifier: MIT
/* drender mixer: a card's own levels. */
#include <stdio.h>

#include "cli/command.h"
#include "cli/json.h"
#include "cli/table.h"

#define CATEGORY_WORDS \
	"aux-out line-out headphones speaker system microphone line-in aux-in"

static const char *const category_names[] = {
	"aux-out", "line-out",	 "headphones", "speaker",
	"system",  "microphone", "line-in",    "aux-in",
};

static const char *category_name(int category)
{
	size_t index = category - DRENDER_AUX_OUT;

	return index < ARRAY_SIZE(category_names) ? category_names[index] :
						    "other";
}

static void print_json(const struct drender_mixer_channel *channel)
{
	json_object(NULL);
	json_integer("category", channel->category);
	json_string("category_name", category_name(channel->category));
	json_integer("index", channel->index);
	json_string("name", channel->name);
	json_integer("gain", channel->gain);
	json_integer("min_gain", channel->min_gain);
	json_integer("max_gain", channel->max_gain);
	json_integer("step", channel->step);
	json_bool("muted", channel->flags & DRENDER_MIXER_MUTED);
	json_bool("can_mute", channel->flags & DRENDER_MIXER_CAN_MUTE);
	json_bool("fixed", channel->flags & DRENDER_MIXER_FIXED);
	json_bool("mono", channel->flags & DRENDER_MIXER_MONO);
	json_end();
}

static void add_row(struct table *table,
		    const struct drender_mixer_channel *channel)
{
	const int32_t gains[] = { channel->gain, channel->min_gain,
				  channel->max_gain, channel->step };
	const char *mute = channel->flags & DRENDER_MIXER_MUTED ? "muted" :
								  "on";

	table_cell(table, "%2d %s", channel->category,
		   category_name(channel->category));
	table_cell(table, "%u", channel->index);
	for (size_t i = 0; i < ARRAY_SIZE(gains); i++)
		if (channel->flags & DRENDER_MIXER_FIXED)
			table_cell(table, "-");
		else
			table_cell(table, "%.2f", gains[i] / 16.0);
	table_cell(table, "%s",
		   channel->flags & DRENDER_MIXER_CAN_MUTE ? mute : "-");
	table_cell(table, "%s%s", channel->name,
		   channel->flags & DRENDER_MIXER_MONO ? " (mono)" : "");
}

/* Category and index may be DRENDER_KEEP, for any. */
static int list(const char *device, bool json, long category, long index)
{
	struct drender_mixer_channel channel = { .size = sizeof(channel) };
	struct drender *daemon = daemon_connection();
	int found = drender_mixer_get(daemon, device, 0, &channel);
	struct table *table = NULL;

	if (found < 0)
		return library_result(found);
	if (!found && !json) {
		puts("This device has no hardware mixer.");
		return 0;
	}
	if (json)
		json_array(NULL);
	else
		table = table_new(
			"CATEGORY\t>INDEX\t>GAIN/dB\t>MIN\t>MAX\t>STEP\tSTATE\tCONTROL");
	for (unsigned int next = 1; found > 0;
	     found = drender_mixer_get(daemon, device, next++, &channel)) {
		if ((category != DRENDER_KEEP &&
		     category != channel.category) ||
		    (index != DRENDER_KEEP && index != (long)channel.index))
			continue;
		if (table)
			add_row(table, &channel);
		else
			print_json(&channel);
	}
	if (table)
		table_print(table);
	else
		json_end();
	return library_result(found);
}

static int parse_category(const char *text, long *category)
{
	for (*category = DRENDER_AUX_OUT; *category <= DRENDER_AUX_IN;
	     ++*category)
		if (!strcasecmp(text, category_name(*category)))
			return 0;
	if (!strpbrk(text, "0123456789"))
		return usage_error(
			"the category must be -4 to 3, or one of: " CATEGORY_WORDS);
	return parse_integer("the category", text, DRENDER_AUX_OUT,
			     DRENDER_AUX_IN, category);
}

static int parse_change(const char *text, int32_t *gain, int32_t *mute)
{
	int64_t thousandths;
	const char *unit = text_to_thousandths(text, &thousandths);

	if (text_is_one_of(text, "mute unmute"))
		*mute = text_is_one_of(text, "mute");
	else if (unit && !strcasecmp(unit, "dB"))
		*gain = clamp64(scale64(thousandths * 16 + 500, 1, 1000),
				-INT32_MAX, INT32_MAX);
	else if (unit && !*unit && thousandths % 1000 == 0)
		*gain = thousandths / 1000;
	else
		return usage_error(
			"\"%s\" is not mute, unmute, or a gain such as -64 or -4dB",
			QUOTED(text));
	return 0;
}

/* The library takes any gain for such a channel, and nothing would happen. */
static int refuse_if_fixed(const char *device, long category, long index)
{
	struct drender_mixer_channel channel = { .size = sizeof(channel) };
	struct drender *daemon = daemon_connection();

	for (unsigned int number = 0;
	     drender_mixer_get(daemon, device, number, &channel) > 0; number++)
		if (channel.category == category &&
		    (long)channel.index == index &&
		    channel.flags & DRENDER_MIXER_FIXED)
			return fail("%s has a fixed gain; see drender mixer",
				    QUOTED(channel.name));
	return 0;
}

static int mixer(const struct invocation *call)
{
	const char *device = option_value(call, "device");
	int32_t gain = DRENDER_KEEP, mute = DRENDER_KEEP;
	long category = DRENDER_KEEP, index = DRENDER_KEEP;
	int status = call->argc ? parse_category(call->argv[0], &category) : 0;

	if (!status)
		status = option_integer(call, "index", 0, 255, &index);
	for (int i = 1; !status && i < call->argc; i++) {
		int32_t earlier = gain;

		gain = DRENDER_KEEP;
		status = parse_change(call->argv[i], &gain, &mute);
		if (gain == DRENDER_KEEP)
			gain = earlier;
		else if (earlier != DRENDER_KEEP)
			status = usage_error(
				"give one gain; --index picks the channel");
	}
	if (status)
		return status;
	if (call->argc < 2)
		return list(device, option_given(call, "json"), category,
			    index);
	index = max64(index, 0);
	if (gain != DRENDER_KEEP && refuse_if_fixed(device, category, index))
		return EXIT_FAILURE;
	return library_result(drender_mixer_set(daemon_connection(), device,
						category, index, gain, mute));
}

static const struct command mixer_command = {
	.name = "mixer",
	.group = GROUP_DEVICES,
	.usage = "[CATEGORY [GAIN] [mute|unmute]]",
	.summary = "Show or set the hardware mixer",
	.details =
		"CATEGORY is a number or a name: -4 aux-out, -3 line-out, -2 headphones,\n"
		"-1 speaker, 0 system, 1 microphone, 2 line-in or 3 aux-in.  GAIN is in\n"
		"sixteenths of a decibel, so -64 is the same as -4dB.  It is rounded to the\n"
		"nearest that the card has.",
	.options = OPTIONS({ "device", 'd', "ID",
			     "This device, not the default output",
			     "@devices" },
			   { "index", 'i', "N",
			     "Which of the category's channels, from 0" },
			   JSON_OPTION),
	.max_args = 3,
	.complete = CATEGORY_WORDS " mute unmute",
	.run = mixer,
};
REGISTER_COMMAND(mixer_command);
