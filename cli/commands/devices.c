// SPDX-License-Identifier: MIT
/* drender devices, and drender device. */
#include <stdio.h>

#include "cli/command.h"
#include "cli/json.h"
#include "cli/table.h"

#define MAX_RATES 64

static const char *kind_of(const struct drender_device_info *info)
{
	if (info->flags & DRENDER_DEVICE_USB)
		return "usb";
	if (info->flags & DRENDER_DEVICE_HDMI)
		return "hdmi";
	return info->alsa_card >= 0 ? "card" : "virtual";
}

static void print_rates(const struct drender_device_info *info)
{
	uint32_t rates[MAX_RATES];
	int count = drender_get_rates(daemon_connection(), info->id, rates,
				      MAX_RATES);

	json_array("rates");
	for (int i = 0; i < count && i < MAX_RATES; i++)
		json_integer(NULL, rates[i]);
	json_end();
}

static void print_json(const struct drender_device_info *info)
{
	json_object(NULL);
	json_string("id", info->id);
	json_string("name", info->name);
	json_string("kind", kind_of(info));
	json_bool("plays", info->flags & DRENDER_DEVICE_PLAYS);
	json_bool("records", info->flags & DRENDER_DEVICE_RECORDS);
	json_bool("default_output",
		  info->flags & DRENDER_DEVICE_DEFAULT_OUTPUT);
	json_bool("default_input", info->flags & DRENDER_DEVICE_DEFAULT_INPUT);
	json_bool("open", info->flags & DRENDER_DEVICE_OPEN);
	json_integer("alsa_card", info->alsa_card);
	json_integer("alsa_device", info->alsa_device);
	if (info->flags & DRENDER_DEVICE_PLAYS)
		print_rates(info);
	if (info->format.rate) {
		json_object("format");
		json_string("sample", drender_sample_name(info->format.sample));
		json_integer("rate", info->format.rate);
		json_integer("channels", info->format.channels);
		json_end();
	}
	json_end();
}

static const char *role(uint32_t flags, uint32_t able, uint32_t chosen)
{
	if (flags & chosen)
		return "default";
	return flags & able ? "yes" : "-";
}

static void add_row(struct table *table, const struct drender_device_info *info)
{
	table_cell(table, "%s", info->id);
	table_cell(table, "%s",
		   role(info->flags, DRENDER_DEVICE_PLAYS,
			DRENDER_DEVICE_DEFAULT_OUTPUT));
	table_cell(table, "%s",
		   role(info->flags, DRENDER_DEVICE_RECORDS,
			DRENDER_DEVICE_DEFAULT_INPUT));
	if (info->alsa_card >= 0)
		table_cell(table, "hw:%d,%d", info->alsa_card,
			   info->alsa_device);
	else
		table_cell(table, "-");
	table_cell(table, "%s", info->name);
}

static int list_devices(const struct invocation *call)
{
	struct drender_device_info info = { .size = sizeof(info) };
	struct drender *daemon = daemon_connection();
	struct table *table = NULL;
	unsigned int index = 0;
	int found;

	if (option_given(call, "json"))
		json_array(NULL);
	else
		table = table_new("ID\tPLAYS\tRECORDS\tALSA\tNAME");
	while ((found = drender_get_device(daemon, index++, &info)) > 0)
		if (table)
			add_row(table, &info);
		else
			print_json(&info);
	if (table)
		table_print(table);
	else
		json_end();
	return library_result(found);
}

static const struct command devices_command = {
	.name = "devices",
	.group = GROUP_DEVICES,
	.summary = "List the outputs and inputs",
	.details =
		"An ID stays the same when cards are renumbered or plugged in again.",
	.options = OPTIONS(JSON_OPTION),
	.run = list_devices,
};
REGISTER_COMMAND(devices_command);

static int show_device(bool input, bool json)
{
	uint32_t flag = input ? DRENDER_DEVICE_DEFAULT_INPUT :
				DRENDER_DEVICE_DEFAULT_OUTPUT;
	struct drender_device_info info = { .size = sizeof(info) };
	unsigned int index = 0;
	int found;

	do
		found = drender_get_device(daemon_connection(), index++, &info);
	while (found > 0 && !(info.flags & flag));
	if (found < 0)
		return library_result(found);
	if (!found)
		return fail("there is no %s now", input ? "input" : "output");
	if (json)
		print_json(&info);
	else
		puts(info.id);
	return 0;
}

static int choose_device(const struct invocation *call)
{
	bool input = option_given(call, "input");

	if (!call->argc)
		return show_device(input, option_given(call, "json"));
	if (strchr(call->argv[0], '\n'))
		return usage_error("\"%s\" is not a device",
				   QUOTED(call->argv[0]));
	return daemon_control("%s %s\n", input ? "input" : "device",
			      call->argv[0]);
}

static const struct command device_command = {
	.name = "device",
	.group = GROUP_DEVICES,
	.usage = "[ID|auto]",
	.summary = "Show or choose the default output",
	.details =
		"Sound that is playing moves at once.  While the chosen device is unplugged\n"
		"another stands in for it.  \"drender save\" keeps the choice.",
	.options = OPTIONS({ "input", 'i', NULL, "The default input instead" },
			   JSON_OPTION),
	.max_args = 1,
	.complete = "@devices auto",
	.run = choose_device,
};
REGISTER_COMMAND(device_command);
