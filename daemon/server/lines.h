/* SPDX-License-Identifier: MIT */
/*
 * Control lines: the language of "ctl", drender_control() and the settings
 * file.  Parsing changes nothing, so a bad line can refuse a whole script.
 */
#ifndef DAEMON_SERVER_LINES_H
#define DAEMON_SERVER_LINES_H

#include <stdio.h>
#include <drender/drender.h>

#include "common/util.h"

#define SETTINGS_VERSION 1
#define MAX_VOLUME 127
#define MAX_VOLUME_DB 24 /* of a stream */
/* As the input: capture streams hear the mix. */
#define INPUT_MONITOR "monitor"

extern const struct drender_settings default_settings;

struct stream_order {
	enum {
		ORDER_VOLUME,
		ORDER_PAUSE,
		ORDER_RESUME,
		ORDER_STOP
	} what;
	uint32_t stream;
	float volume_db;
};

struct script {
	struct drender_settings settings; /* as the lines leave them */
	bool settings_given;
	bool device_given;
	bool input_given;
	bool save;
	int32_t speaker_on; /* or DRENDER_KEEP */
	struct stream_order *orders;
	size_t order_count;
	char *comments; /* a file's comment lines, or NULL */
};

enum script_source {
	FROM_CLIENT,
	FROM_FILE, /* settings alone, after a version line */
};

void script_init(struct script *script, const struct drender_settings *from);
void script_destroy(struct script *script);

/* The error text names the line. */
int script_parse(struct script *script, const char *bytes, size_t size,
		 enum script_source source);

void settings_print(FILE *file, const struct drender_settings *settings);

#endif
