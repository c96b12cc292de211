/* SPDX-License-Identifier: MIT */
/* Finds the machine's sound cards and follows them as they come and go. */
#ifndef DAEMON_DEVICES_DISCOVERY_H
#define DAEMON_DEVICES_DISCOVERY_H

#include "daemon/controllers/controller.h"

/* Context: the main thread. */
struct discovery_listener {
	/* Takes the controller over, with its ID, name, flags and rank set. */
	void (*added)(struct controller *controller);
	/* Destroys a controller that was added. */
	void (*removed)(struct controller *controller);
};

/*
 * Reports what is there now, one controller for each PCM device, then goes on
 * from the main loop.  It uses no timer while nothing changes.
 */
int discovery_start(const struct discovery_listener *listener);

/* Reports nothing more.  The controllers stay with the listener. */
void discovery_stop(void);

#endif
