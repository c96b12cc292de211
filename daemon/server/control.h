/* SPDX-License-Identifier: MIT */
/* Carrying out control lines, and printing them.  Context: the main thread. */
#ifndef DAEMON_SERVER_CONTROL_H
#define DAEMON_SERVER_CONTROL_H

#include "daemon/controllers/controller.h"
#include "daemon/server/user.h"

int control_run(const struct user *user, const char *lines, size_t size);

/* Returns the length of the text, which is not terminated. */
size_t control_describe(const struct user *user, char *text, size_t size);

/* As router_find(), but "" is the default output, and failure has its text. */
int control_find_device(const char *name, struct controller **controller);

int control_set_mixer(struct controller *controller, int category,
		      unsigned int index, int32_t gain, int32_t mute);

#endif
