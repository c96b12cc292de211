// SPDX-License-Identifier: MIT
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/connection.h"

#define REPLY_TIMEOUT_S 10

const char *drender_version(void)
{
	return DRENDER_VERSION;
}

int connection_init(struct drender *daemon, const struct drender_user *user)
{
	struct wire_hello *hello = &daemon->hello;

	*daemon = (struct drender){ .fd = -1 };
	pthread_mutex_init(&daemon->lock, NULL);
	hello->version = PROTOCOL_VERSION;
	if (!user)
		return 0;
	if (user->group_count && !user->groups)
		return failed(-EINVAL,
			      "the user has a group count but no groups");

	hello->on_behalf = 1;
	hello->uid = user->uid;
	hello->gid = user->gid;
	hello->pid = user->pid;
	hello->group_count = min64(user->group_count, PROTOCOL_MAX_GROUPS);
	for (uint32_t i = 0; i < hello->group_count; i++)
		hello->groups[i] = user->groups[i];
	return 0;
}

static void hang_up(struct drender *daemon)
{
	if (daemon->fd >= 0)
		close(daemon->fd);
	daemon->fd = -1;
}

void connection_destroy(struct drender *daemon)
{
	hang_up(daemon);
	pthread_mutex_destroy(&daemon->lock);
}

int daemon_has_gone(void)
{
	return failed(-EPIPE,
		      "drenderd has gone away: see its log, and start it again");
}

/* After a failure here, a late reply could be taken for the next call's. */
static int lose_connection(struct drender *daemon, int err)
{
	hang_up(daemon);
	if (err == -EAGAIN)
		return failed(
			-ETIMEDOUT,
			"drenderd has not answered for %d s: see whether it is stopped",
			REPLY_TIMEOUT_S);
	return daemon_has_gone();
}

static int receive_reply(struct drender *daemon, struct message *reply)
{
	char text[ERROR_TEXT_SIZE] = "";
	struct message got = *reply;
	int err;

	/* Whatever the caller expects, there must be room for an error. */
	if (got.size < sizeof(text) - 1) {
		got.body = text;
		got.size = sizeof(text) - 1;
	}
	err = message_receive(daemon->fd, &got, 0);
	/* A daemon that refuses us says why and closes; the reset comes first. */
	if (err == -ECONNRESET)
		err = message_receive(daemon->fd, &got, MSG_DONTWAIT) ? err : 0;
	if (err && err != -EMSGSIZE)
		return lose_connection(daemon, err);
	if (got.code < 0)
		return failed(got.code, "%.*s", (int)got.size,
			      (char *)got.body);

	if (got.body != reply->body && reply->size)
		message_unpack(&got, reply->body, reply->size);
	else if (got.size < reply->size)
		memset((char *)got.body + got.size, 0, reply->size - got.size);
	got.body = reply->body;
	*reply = got;
	return got.code;
}

static int call_locked(struct drender *daemon, enum request_type type,
		       const void *body, size_t size, struct message *reply)
{
	struct message request = {
		.code = type,
		.body = (void *)body,
		.size = size,
	};
	struct message no_reply = { 0 };
	int err;

	if (daemon->fd < 0)
		return daemon_has_gone();
	err = message_send(daemon->fd, &request, 0);
	if (err && (err != -EPIPE || type != REQUEST_HELLO))
		return lose_connection(daemon, err);
	return receive_reply(daemon, reply ? reply : &no_reply);
}

int connection_call(struct drender *daemon, enum request_type type,
		    const void *body, size_t size, struct message *reply)
{
	int result;

	pthread_mutex_lock(&daemon->lock);
	result = call_locked(daemon, type, body, size, reply);
	pthread_mutex_unlock(&daemon->lock);
	return result;
}

static int connect_to(const char *path)
{
	struct timeval timeout = { .tv_sec = REPLY_TIMEOUT_S };
	struct sockaddr_un address;
	int err = socket_address(&address, path);
	int fd;

	if (err)
		return err;
	fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return failed(-errno, "cannot make a socket: %m");
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
	if (!TEMP_FAILURE_RETRY(
		    connect(fd, (struct sockaddr *)&address, sizeof(address))))
		return fd;

	if (errno == ENOENT || errno == ECONNREFUSED)
		err = failed(
			-ECONNREFUSED,
			"no daemon is listening at %s: start drenderd, or set DRENDER_SOCKET to its socket",
			path);
	else
		err = failed(errno == EAGAIN ? -ETIMEDOUT : -errno,
			     "cannot reach drenderd at %s: %m", path);
	close(fd);
	return err;
}

static int find_daemon(void)
{
	const char *named = secure_getenv("DRENDER_SOCKET");
	char path[PATH_MAX];
	int fd;

	if (named && *named)
		return connect_to(named);
	user_socket_path(path, sizeof(path));
	fd = connect_to(path);
	return fd >= 0 ? fd : connect_to(SYSTEM_SOCKET);
}

int connection_open(struct drender *daemon)
{
	int result;

	pthread_mutex_lock(&daemon->lock);
	hang_up(daemon);
	result = find_daemon();
	if (result >= 0) {
		daemon->fd = result;
		result = call_locked(daemon, REQUEST_HELLO, &daemon->hello,
				     sizeof(daemon->hello), NULL);
	}
	if (result < 0)
		hang_up(daemon);
	pthread_mutex_unlock(&daemon->lock);
	return result < 0 ? result : 0;
}

int sized_check(const void *theirs, size_t first_size)
{
	if (!theirs || *(const uint32_t *)theirs < first_size)
		return failed(
			-EINVAL,
			"a structure is missing or too small: set its size field to its sizeof");
	return 0;
}

void sized_copy_out(void *theirs, const void *ours, size_t our_size)
{
	uint32_t size = *(uint32_t *)theirs;

	memset(theirs, 0, size);
	memcpy(theirs, ours, size < our_size ? size : our_size);
	*(uint32_t *)theirs = size;
}
