/* SPDX-License-Identifier: MIT */
/* What each request of the protocol does.  Context: the main thread. */
#ifndef DAEMON_SERVER_REQUESTS_H
#define DAEMON_SERVER_REQUESTS_H

#include "daemon/server/session.h"

struct client {
	struct user user;
	bool greeted;
	struct session *session;
};

/* The client's user has been found.  Charges the connection to them. */
int client_begin(struct client *client);
void client_end(struct client *client);

/*
 * The reply's body has room for PROTOCOL_MAX_BODY.  The caller closes any
 * descriptors in it.
 */
void client_serve(struct client *client, const struct message *request,
		  struct message *reply);

/* Makes a reply of an error, with this thread's error text. */
void reply_with_error(struct message *reply, int err);

#endif
