// SPDX-License-Identifier: MIT
#include <stdio.h>

#include "cli/help.h"

const char *const group_titles[GROUP_HIDDEN] = {
	[GROUP_SOUND] = "Playing and recording",
	[GROUP_DEVICES] = "Devices",
	[GROUP_RISCOS] = "RISC OS star commands",
	[GROUP_OTHER] = "Other commands",
};

static void print_item(const char *term, const char *text)
{
	printf("  %-22s  %s\n", term, text);
}

void help_overview(void)
{
	struct command_entry *entry;

	puts("Usage: drender COMMAND [OPTION...] [ARGUMENT...]");
	for (unsigned int group = 0; group < GROUP_HIDDEN; group++) {
		printf("\n%s:\n", group_titles[group]);
		list_for_each_entry(entry, &commands, node)
			if (entry->command->group == group)
				print_item(entry->command->name,
					   entry->command->summary);
	}
	puts("\nCommands may be in any letter case, and may start with \"*\".\n"
	     "\"drender COMMAND --help\" describes one.");
}

bool help_has_family(const char *word)
{
	struct command_entry *entry;

	list_for_each_entry(entry, &commands, node)
		if (command_under(entry->command, word))
			return true;
	return false;
}

void help_family(const char *word)
{
	struct command_entry *entry;

	puts("Commands:");
	list_for_each_entry(entry, &commands, node)
		if (command_under(entry->command, word))
			print_item(entry->command->name,
				   entry->command->summary);
}

char *help_option_syntax(char *buffer, size_t size,
			 const struct command_option *option)
{
	char letter[] = { '-', option->letter, ',', ' ', '\0' };

	snprintf(buffer, size, "%s--%s%s%s", option->letter ? letter : "",
		 option->name, option->value ? " " : "", option->value ?: "");
	return buffer;
}

void help_command(const struct command *command)
{
	const struct command_option *option = command->options;
	char syntax[80];

	printf("Usage: drender %s%s%s%s\n\n%s.\n", command->name,
	       option ? " [OPTION...]" : "", command->usage ? " " : "",
	       command->usage ?: "", command->summary);
	if (command->details) {
		size_t length = strlen(command->details);

		printf("\n%s%s", command->details,
		       length && command->details[length - 1] == '\n' ? "" :
									"\n");
	}
	if (option)
		puts("\nOptions:");
	for (; option && option->name; option++)
		print_item(help_option_syntax(syntax, sizeof(syntax), option),
			   option->help);
	if (command->aliases)
		printf("\nAlso called: %s\n", command->aliases);
	if (help_has_family(command->name)) {
		putchar('\n');
		help_family(command->name);
	}
}
