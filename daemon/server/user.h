/* SPDX-License-Identifier: MIT */
/* Who a client is, what they may do, and how much they may hold. */
#ifndef DAEMON_SERVER_USER_H
#define DAEMON_SERVER_USER_H

#include "common/util.h"
#include "protocol/protocol.h"

enum resource {
	CONNECTIONS,
	STREAMS,
	MEMORY,
	RESOURCES,
};

struct user {
	uint32_t uid;
	uint32_t pid;
	bool trusted; /* root, or the daemon's own user */
	bool through_gateway; /* such as drenderfs */
	bool may_play;
	bool may_record;
};

/* Each is a name or a number. */
void user_set_groups(const char *play, const char *record);

/* Both refuse someone who may neither play nor record. */
int user_from_socket(struct user *user, int socket);
int user_from_hello(struct user *user, const struct wire_hello *hello);

int user_check_right(const struct user *user, bool to_record);

int user_charge(uint32_t uid, enum resource resource, size_t amount);
void user_refund(uint32_t uid, enum resource resource, size_t amount);

#endif
