// SPDX-License-Identifier: MIT
#include <stdio.h>

#include <drender/riscos.h>

#include "cli/command.h"
#include "cli/help.h"

/* People quote the whole of '*Volume 111', to keep the shell off the star. */
static bool is_star_line(char **words)
{
	return words[0][0] == '*' && strchr(words[0], ' ') && !words[1];
}

static int run_star_line(const char *line)
{
	if (_kernel_oscli(line) != _kernel_ERROR)
		return 0;
	fprintf(stderr, "%s\n", _kernel_last_oserror()->errmess);
	return EXIT_FAILURE;
}

/* The first word names no command, but may start some that have two. */
static int show_family(char **words)
{
	const char *family = words[0] + (words[0][0] == '*');

	if (!help_has_family(family))
		return usage_error("there is no command \"%s\"",
				   QUOTED(words[0]));
	if (words[1] && !text_is_one_of(words[1], "--help -help -h"))
		return usage_error("there is no command \"%s %s\"", family,
				   QUOTED(words[1]));
	help_family(family);
	return words[1] ? 0 : EXIT_USAGE;
}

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
	if (is_star_line(words))
		return run_star_line(words[0]);
	command = command_find(words, &taken);
	return command ? command_run(command, words + taken) :
			 show_family(words);
}

int main(int argc, char **argv)
{
	int status = dispatch(argv + (argc > 0));

	if ((fflush(stdout) || ferror(stdout)) && !status)
		return fail("cannot write the output: %m");
	return status;
}
