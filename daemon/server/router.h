/* SPDX-License-Identifier: MIT */
/*
 * Which stream plays where.  The router owns the controllers, keeps each stream
 * on the best one that works, and opens devices when they are wanted.
 * Context: the main thread.
 */
#ifndef DAEMON_SERVER_ROUTER_H
#define DAEMON_SERVER_ROUTER_H

#include "daemon/server/route.h"
#include "daemon/server/session.h"

extern struct list_head controllers;

int router_init(void);

/* Fades everything out, and closes and destroys the controllers. */
void router_shut_down(void);

void router_add_controller(struct controller *controller);
void router_remove_controller(struct controller *controller);

/* By ID or name, in any letter case; NULL if there is none. */
struct controller *router_find(const char *name);

/* Where a stream that names no device would go; NULL for nowhere. */
struct controller *router_default(enum direction direction);
int no_device(enum direction direction);

/* Opens a controller just to see that it can be. */
int router_probe(struct controller *controller, enum direction direction);

/* Gives the open engine that a new session should join. */
int router_admit(const struct session *session, uint32_t rate,
		 struct engine **engine);

/* Takes up the settings, and tries the chosen devices afresh. */
void router_configure(bool devices_chosen);

/* Moves, opens and frees whatever is due. */
void router_update(void);

#endif
