// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/server/folder.h"
#include "daemon/server/loop.h"
#include "daemon/server/requests.h"
#include "daemon/server/socket.h"

struct connection {
	struct watch watch;
	struct list_head node;
	struct client client;
};

static struct watch listener = { .fd = -1 };
static struct sockaddr_un address;
static LIST_HEAD(connections);

/* Given up to refuse a client when we have no descriptor left to accept it. */
static int spare_fd = -1;

static char request_body[PROTOCOL_MAX_BODY], reply_body[PROTOCOL_MAX_BODY];

static void end_connection(struct connection *connection)
{
	loop_unwatch(&connection->watch);
	close(connection->watch.fd);
	list_del(&connection->node);
	client_end(&connection->client);
	free(connection);
}

/* Descriptors in flight count against our limit, so they must not pile up. */
static bool has_unread_replies(int fd)
{
	int bytes = 0;

	ioctl(fd, SIOCOUTQ, &bytes);
	return bytes;
}

static void on_request(struct watch *watch)
{
	struct connection *connection = container_of(watch, struct connection,
						     watch);
	struct message request = {
		.body = request_body,
		.size = sizeof(request_body),
	};
	struct message reply = { .body = reply_body };
	int err = message_receive(watch->fd, &request, MSG_DONTWAIT);

	if (err == -EAGAIN)
		return;
	if (err == -EMSGSIZE)
		reply_with_error(&reply,
				 failed(err,
					"a request may have at most %d bytes",
					PROTOCOL_MAX_BODY));
	else if (!err)
		client_serve(&connection->client, &request, &reply);

	if (reply.fd_count && has_unread_replies(watch->fd))
		err = -EPROTO;
	if (!err || err == -EMSGSIZE)
		err = message_send(watch->fd, &reply, MSG_DONTWAIT);
	message_close_fds(&reply);
	if (err)
		end_connection(connection);
}

static void refuse(int fd, int err)
{
	struct message reply = { .body = reply_body };

	reply_with_error(&reply, err);
	message_send(fd, &reply, MSG_DONTWAIT);
	close(fd);
}

static int begin_connection(int fd)
{
	struct connection *connection = calloc(1, sizeof(*connection));
	int err;

	if (!connection)
		return failed(-ENOMEM, "drenderd is out of memory");
	connection->watch = (struct watch){ fd, on_request };
	err = user_from_socket(&connection->client.user, fd);
	if (!err)
		err = client_begin(&connection->client);
	if (err)
		goto free_connection;
	err = loop_watch(&connection->watch);
	if (err)
		goto end_client;
	list_add_tail(&connection->node, &connections);
	return 0;

end_client:
	client_end(&connection->client);
free_connection:
	free(connection);
	return err;
}

static void on_connect(struct watch *watch)
{
	int fd = accept4(watch->fd, NULL, NULL, SOCK_CLOEXEC);
	int err;

	if (fd >= 0) {
		err = begin_connection(fd);
		if (err)
			refuse(fd, err);
	} else if (errno == EMFILE || errno == ENFILE) {
		close(spare_fd);
		fd = accept4(watch->fd, NULL, NULL, SOCK_CLOEXEC);
		if (fd >= 0)
			refuse(fd,
			       failed(-EMFILE,
				      "drenderd has too many files open: close some streams, or raise its limits"));
		spare_fd = fcntl(watch->fd, F_DUPFD_CLOEXEC, 0);
	}
}

/* Removes a socket that a killed daemon left, but nothing else. */
static int clear_path(const char *path)
{
	int fd, err = 0;
	struct stat file;

	if (lstat(path, &file))
		return 0;
	if (!S_ISSOCK(file.st_mode))
		return failed(
			-EEXIST,
			"%s is not a socket: remove it, or use another --socket",
			path);
	fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (!connect(fd, (struct sockaddr *)&address, sizeof(address)) ||
	    errno != ECONNREFUSED)
		err = failed(
			-EADDRINUSE,
			"another daemon is listening at %s: stop it, or use another --socket",
			path);
	else
		unlink(path);
	close(fd);
	return err;
}

int socket_listen(const char *path)
{
	int err = socket_address(&address, path);
	int fd;

	if (!err)
		err = clear_path(path);
	if (err)
		return err;
	fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (fd < 0 || make_folders_for(path) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)) ||
	    chmod(path, 0666) || listen(fd, SOMAXCONN)) {
		err = failed(
			-errno,
			"cannot listen at %s (%m): use --socket with a path that you can write to",
			path);
		if (fd >= 0)
			close(fd);
		return err;
	}
	listener = (struct watch){ fd, on_connect };
	spare_fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	return loop_watch(&listener);
}

void socket_close(void)
{
	struct connection *connection, *next;

	if (listener.fd < 0)
		return;
	unlink(address.sun_path);
	loop_unwatch(&listener);
	close(listener.fd);
	close(spare_fd);
	list_for_each_entry_safe(connection, next, &connections, node)
		end_connection(connection);
}
