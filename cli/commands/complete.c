// SPDX-License-Identifier: MIT
/*
 * What the shells' completion scripts call.  Given the words after "drender",
 * the last of them unfinished, it prints candidates, one a line.  The line
 * "@files" asks the shell to offer file names.
 */
#include <stdio.h>
#include <strings.h>

#include "cli/command.h"

static void offer(const char *candidate, size_t length, const char *typed)
{
	if (strlen(typed) <= length &&
	    !strncasecmp(candidate, typed, strlen(typed)))
		printf("%.*s\n", (int)length, candidate);
}

static void offer_commands(const char *typed)
{
	struct command_entry *entry;
	const char *previous = "";

	list_for_each_entry(entry, &commands, node) {
		const char *name = entry->command->name;
		size_t length = strcspn(name, " ");

		if (entry->command->group == GROUP_HIDDEN)
			continue;
		if (strcspn(previous, " ") != length ||
		    strncmp(previous, name, length) != 0)
			offer(name, length, typed);
		previous = name;
	}
}

static void offer_family(const char *first, const char *typed)
{
	struct command_entry *entry;

	list_for_each_entry(entry, &commands, node) {
		const char *second = command_under(entry->command, first);

		if (second)
			offer(second, strlen(second), typed);
	}
}

static void offer_devices(const char *typed)
{
	struct drender_device_info info = { .size = sizeof(info) };
	struct drender *daemon;

	if (drender_connect(&daemon, NULL))
		return;
	for (unsigned int i = 0; drender_get_device(daemon, i, &info) > 0; i++)
		offer(info.id, strlen(info.id), typed);
	drender_disconnect(daemon);
}

static void offer_words(const char *list, const char *typed)
{
	while (list && *list) {
		size_t length = strcspn(list, " ");

		if (!strncmp(list, "@files", length))
			puts("@files");
		else if (!strncmp(list, "@devices", length))
			offer_devices(typed);
		else if (!strncmp(list, "@commands", length))
			offer_commands(typed);
		else
			offer(list, length, typed);
		list += length + (list[length] == ' ');
	}
}

static void offer_options(const struct command *command, const char *typed)
{
	const struct command_option *option;
	char word[64];

	for (option = command->options; option && option->name; option++) {
		snprintf(word, sizeof(word), "--%s", option->name);
		offer(word, strlen(word), typed);
	}
	offer_words("--help", typed);
}

static int complete(const struct invocation *call)
{
	const char *typed = call->argv[call->argc - 1], *before;
	const struct command_option *option = NULL;
	const struct command *command;
	int taken;

	if (call->argc == 1) {
		offer_commands(typed);
		return 0;
	}
	call->argv[call->argc - 1] = NULL;
	if (call->argc == 2)
		offer_family(call->argv[0], typed);
	command = command_find(call->argv, &taken);
	if (!command)
		return 0;

	before = call->argv[call->argc - 2];
	if (before[0] == '-')
		option = command_find_option(command, before);
	if (option && option->value && !strchr(before, '='))
		offer_words(option->complete, typed);
	else if (typed[0] == '-')
		offer_options(command, typed);
	else
		offer_words(command->complete, typed);
	return 0;
}

static const struct command complete_command = {
	.name = "__complete",
	.group = GROUP_HIDDEN,
	.usage = "-- WORD...",
	.summary = "Print what the last word could be",
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.run = complete,
};
REGISTER_COMMAND(complete_command);
