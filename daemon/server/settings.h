/* SPDX-License-Identifier: MIT */
/* The daemon's settings, and the file that keeps them.  Context: main thread. */
#ifndef DAEMON_SERVER_SETTINGS_H
#define DAEMON_SERVER_SETTINGS_H

#include "daemon/controllers/controller.h"
#include "daemon/server/lines.h"

extern struct drender_settings settings;

/* The chosen device's ID, or "". */
const char *settings_choice(enum direction direction);

/*
 * A choice on the command line stands in for the saved one without replacing
 * it, until the user chooses again.  NULL ends that.
 */
void settings_override(enum direction direction, const char *choice);
struct drender_settings settings_in_force(void);

/* A damaged file is logged and left alone, and the defaults are used. */
void settings_load(const char *folder);

/* Replaces the file atomically, unless what is there cannot be understood. */
int settings_save(const struct drender_settings *to_save);

#endif
