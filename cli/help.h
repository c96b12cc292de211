/* SPDX-License-Identifier: MIT */
/* Help text, made from the commands' descriptions of themselves. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/command.h"

extern const char *const group_titles[GROUP_HIDDEN];

void help_overview(void);
void help_command(const struct command *command);

/* A family is the two-word commands that start with one word. */
bool help_has_family(const char *word);
void help_family(const char *word);

/* "-r, --rate HZ".  Returns buffer. */
char *help_option_syntax(char *buffer, size_t size,
			 const struct command_option *option);

#endif
