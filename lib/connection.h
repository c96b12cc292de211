/* SPDX-License-Identifier: MIT */
/* The socket to the daemon: finding it, and making one call at a time on it. */
#ifndef LIB_CONNECTION_H
#define LIB_CONNECTION_H

#include <pthread.h>

#include "common/error.h"
#include "protocol/message.h"

struct drender {
	pthread_mutex_t lock; /* keeps a request and its reply together */
	int fd; /* -1 while there is no connection */
	struct wire_hello hello;
};

int connection_init(struct drender *daemon, const struct drender_user *user);
void connection_destroy(struct drender *daemon);

/* Connects, in place of any earlier connection. */
int connection_open(struct drender *daemon);

/*
 * Returns the daemon's result.  Reply may be NULL; otherwise it gives the room
 * for a body and descriptors, and the unused part of that body is zeroed.
 */
int connection_call(struct drender *daemon, enum request_type type,
		    const void *body, size_t size, struct message *reply);

int daemon_has_gone(void);

/*
 * Copy between a caller's sized structure and ours, which may differ in size.
 * They refuse one that is smaller than it was in the first release.
 */
int sized_check(const void *theirs, size_t first_size);
void sized_copy_out(void *theirs, const void *ours, size_t our_size);

#define sizeof_through(type, member) \
	(offsetof(type, member) + sizeof(((type *)0)->member))

#endif
