/* SPDX-License-Identifier: MIT */
/* One request or reply on the socket, with any descriptors that go with it. */
#ifndef PROTOCOL_MESSAGE_H
#define PROTOCOL_MESSAGE_H

#include <sys/un.h>

#include "protocol/protocol.h"

#define MESSAGE_MAX_FDS 2

struct message {
	int32_t code; /* a request's type, or a reply's result */
	void *body;
	size_t size;
	int fds[MESSAGE_MAX_FDS];
	unsigned int fd_count;
};

/* Both return 0 or a negative errno, and leave the error text alone. */
int message_send(int socket, const struct message *message, int flags);

/*
 * Size and fd_count give the room, and come back as what arrived.  Returns
 * -EPIPE at the end of the connection and -EMSGSIZE if the body did not fit.
 */
int message_receive(int socket, struct message *message, int flags);

void message_close_fds(struct message *message);

/* Copies the body to a structure, taking what is missing as zero. */
void message_unpack(const struct message *message, void *to, size_t size);

int socket_address(struct sockaddr_un *address, const char *path);

/* Where this user's own daemon listens. */
void user_socket_path(char *path, size_t size);

#endif
