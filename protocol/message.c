// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/error.h"
#include "protocol/message.h"

union fd_space {
	struct cmsghdr header;
	char bytes[CMSG_SPACE(MESSAGE_MAX_FDS * sizeof(int))];
};

int message_send(int socket, const struct message *message, int flags)
{
	struct iovec parts[] = {
		{ (void *)&message->code, sizeof(message->code) },
		{ message->body, message->size },
	};
	struct msghdr header = { .msg_iov = parts, .msg_iovlen = 2 };
	size_t fd_bytes = message->fd_count * sizeof(int);
	union fd_space space = { .bytes = { 0 } };

	if (fd_bytes) {
		header.msg_control = &space;
		header.msg_controllen = CMSG_SPACE(fd_bytes);
		space.header.cmsg_level = SOL_SOCKET;
		space.header.cmsg_type = SCM_RIGHTS;
		space.header.cmsg_len = CMSG_LEN(fd_bytes);
		memcpy(CMSG_DATA(&space.header), message->fds, fd_bytes);
	}
	if (TEMP_FAILURE_RETRY(sendmsg(socket, &header, flags | MSG_NOSIGNAL)) <
	    0)
		return -errno;
	return 0;
}

int message_receive(int socket, struct message *message, int flags)
{
	struct iovec parts[] = {
		{ &message->code, sizeof(message->code) },
		{ message->body, message->size },
	};
	struct msghdr header = { .msg_iov = parts, .msg_iovlen = 2 };
	union fd_space space = { .bytes = { 0 } };
	ssize_t size;

	/* With no room for them, the kernel closes any that were sent. */
	if (message->fd_count) {
		header.msg_control = &space;
		header.msg_controllen = CMSG_LEN(sizeof(message->fds));
	}
	message->fd_count = 0;
	size = TEMP_FAILURE_RETRY(
		recvmsg(socket, &header, flags | MSG_CMSG_CLOEXEC));
	if (size < 0)
		return -errno;

	if (header.msg_controllen && space.header.cmsg_type == SCM_RIGHTS) {
		size_t fd_bytes = space.header.cmsg_len - CMSG_LEN(0);

		memcpy(message->fds, CMSG_DATA(&space.header), fd_bytes);
		message->fd_count = fd_bytes / sizeof(int);
	}
	if ((size_t)size < sizeof(message->code))
		return -EPIPE;
	message->size = size - sizeof(message->code);
	return header.msg_flags & MSG_TRUNC ? -EMSGSIZE : 0;
}

void message_close_fds(struct message *message)
{
	while (message->fd_count)
		close(message->fds[--message->fd_count]);
}

void message_unpack(const struct message *message, void *to, size_t size)
{
	memset(to, 0, size);
	memcpy(to, message->body, size < message->size ? size : message->size);
}

int socket_address(struct sockaddr_un *address, const char *path)
{
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	if (!strscpy(address->sun_path, path, sizeof(address->sun_path)))
		return failed(
			-ENAMETOOLONG,
			"the socket path %s is too long: use one of under %zu bytes",
			path, sizeof(address->sun_path));
	return 0;
}

void user_socket_path(char *path, size_t size)
{
	const char *folder = secure_getenv("XDG_RUNTIME_DIR");

	if (folder && *folder)
		snprintf(path, size, "%s/" USER_SOCKET, folder);
	else
		snprintf(path, size, "/run/user/%u/" USER_SOCKET, geteuid());
}
