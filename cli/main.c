// SPDX-License-Identifier: MIT
#include <stdio.h>

#include "cli/command.h"
#include "cli/help.h"

static int dispatch(char **words)
{
	const struct command *command;
	int taken;

	if (!words[0] || text_is_one_of(words[0], "--help -help -h")) {
		help_overview();
		return words[0] ? 0 : EXIT_USAGE;
	}
	if (text_is_one_of(words[0], "--version -v")) {
		puts("drender " DRENDER_VERSION);
		return 0;
	}
	command = command_find(words, &taken);
	if (command)
		return command_run(command, words + taken);
	if (!help_has_family(words[0]))
		return usage_error("there is no command \"%s\"",
				   QUOTED(words[0]));
	if (words[1] && !text_is_one_of(words[1], "--help -help -h"))
		return usage_error("there is no command \"%s %s\"", words[0],
				   QUOTED(words[1]));
	help_family(words[0]);
	return words[1] ? 0 : EXIT_USAGE;
}

int main(int argc, char **argv)
{
	int status = dispatch(argv + (argc > 0));

	if ((fflush(stdout) || ferror(stdout)) && !status)
		return fail("cannot write the output: %m");
	return status;
}
