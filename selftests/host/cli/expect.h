/* SPDX-License-Identifier: MIT */
#ifndef SELFTESTS_HOST_CLI_EXPECT_H
#define SELFTESTS_HOST_CLI_EXPECT_H

#include "selftests/host/support/harness.h"

/* Runs a command in $SCRATCH, checks its status and some of what it printed. */
static inline char *expect(const char *command, int status, const char *text)
{
	static char *output;
	int actual = shell(&output, "cd $SCRATCH && { %s\n}", command);

	if (actual != status || !strstr(output, text))
		fail_msg("%s: expected status %d and \"%s\", got %d and: %s",
			 command, status, text, actual, output);
	return output;
}

static inline void expect_one_line(const char *command, int status,
				   const char *text)
{
	char *output = expect(command, status, text);

	assert_string_equal(strchr(output, '\n'), "\n");
}

#endif
