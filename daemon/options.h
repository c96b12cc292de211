/* SPDX-License-Identifier: MIT */
#ifndef DAEMON_OPTIONS_H
#define DAEMON_OPTIONS_H

#include <limits.h>
#include <drender/drender.h>

#include "common/util.h"

#define MAX_OUTPUTS 8

struct options {
	const char *outputs[MAX_OUTPUTS];
	unsigned int output_count;
	const char *input;
	struct drender_format format; /* 0 where it is not pinned */
	char socket[PATH_MAX];
	char state[PATH_MAX];
	const char *mount;
	const char *play_group;
	const char *record_group;
	bool no_cards;
	bool background;
};

/* Exits after --help or --version. */
int options_parse(struct options *options, int argc, char **argv);

#endif
