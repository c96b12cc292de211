// SPDX-License-Identifier: MIT
/* "help", and the part of the manual page that lists the commands. */
#include <stdio.h>

#include "cli/help.h"

static int help(const struct invocation *call)
{
	const struct command *command;
	int taken;

	if (!call->argc) {
		help_overview();
		return 0;
	}
	command = command_find(call->argv, &taken);
	if (command)
		help_command(command);
	else if (help_has_family(call->argv[0]))
		help_family(call->argv[0]);
	else
		return fail("there is no command \"%s\"; try \"drender help\"",
			    QUOTED(call->argv[0]));
	return 0;
}

static const struct command help_command_itself = {
	.name = "help",
	.group = GROUP_OTHER,
	.usage = "[COMMAND]",
	.summary = "List the commands, or describe one",
	.max_args = 2,
	.complete = "@commands",
	.run = help,
};
REGISTER_COMMAND(help_command_itself);

static void roff_line(const char *prefix, const char *text, size_t length,
		      const char *suffix)
{
	printf("%s\\&", prefix);
	for (size_t i = 0; i < length; i++) {
		if (text[i] == '-' || text[i] == '\\')
			putchar('\\');
		putchar(text[i] == '\\' ? 'e' : text[i]);
	}
	puts(suffix);
}

static void roff(const char *prefix, const char *text, const char *suffix)
{
	roff_line(prefix, text, strlen(text), suffix);
}

/* Lines that start with a space are tables or examples, and are not filled. */
static void roff_details(const char *text)
{
	puts(".IP");
	while (*text) {
		size_t length = strcspn(text, "\n");

		if (!length)
			puts(".IP");
		else if (*text == ' ')
			roff_line(".nf\n", text, length, "\n.fi");
		else
			roff_line("", text, length, "");
		text += length + (text[length] == '\n');
	}
}

static void roff_command(const struct command *command)
{
	const struct command_option *option = command->options;
	char syntax[80];

	roff(".TP\n\\fB", command->name, "\\fR \\c");
	roff("", command->usage ?: "", "");
	roff("", command->summary, ".");
	if (command->aliases)
		roff("Also called ", command->aliases, ".");
	if (command->details)
		roff_details(command->details);
	if (!option)
		return;
	puts(".RS");
	for (; option->name; option++) {
		help_option_syntax(syntax, sizeof(syntax), option);
		roff(".TP\n\\fB", syntax, "\\fR");
		roff("", option->help, ".");
	}
	puts(".RE");
}

static int manual(const struct invocation *call)
{
	struct command_entry *entry;

	for (unsigned int group = 0; group < GROUP_HIDDEN; group++) {
		printf(".SS %s\n", group_titles[group]);
		list_for_each_entry(entry, &commands, node)
			if (entry->command->group == group)
				roff_command(entry->command);
	}
	return 0;
}

static const struct command manual_command = {
	.name = "__manual",
	.group = GROUP_HIDDEN,
	.summary = "Print the commands as roff, for the manual page",
	.run = manual,
};
REGISTER_COMMAND(manual_command);
