// SPDX-License-Identifier: MIT
/* Finding, starting and talking to drender-playit. */
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>

#include "common/locate.h"
#include "lib/riscos/call.h"
#include "lib/riscos/hash.h"
#include "lib/riscos/playit-link.h"

/* A seek decodes all that it passes over. */
#define TIMEOUT_SECONDS 60
#define ATTEMPTS 3

static bool is_private(const char *folder)
{
	struct stat status;

	return !lstat(folder, &status) && S_ISDIR(status.st_mode) &&
	       status.st_uid == geteuid() && !(status.st_mode & 022);
}

static bool place_in(struct sockaddr_un *address, const char *folder,
		     const char *daemon_socket)
{
	return is_private(folder) &&
	       (size_t)snprintf(address->sun_path, sizeof(address->sun_path),
				"%s/drender-playit-%08x", folder,
				hash_text(daemon_socket)) <
		       sizeof(address->sun_path);
}

/* There is one player for each user and daemon, where only that user can write. */
static int find_address(struct sockaddr_un *address)
{
	const char *daemon_socket = secure_getenv("DRENDER_SOCKET") ?: "";
	const char *runtime = secure_getenv("XDG_RUNTIME_DIR");
	char folder[PATH_MAX];

	address->sun_family = AF_UNIX;
	strscpy(folder, daemon_socket, sizeof(folder));
	if (*daemon_socket && place_in(address, dirname(folder), daemon_socket))
		return 0;
	if (runtime && place_in(address, runtime, daemon_socket))
		return 0;
	snprintf(folder, sizeof(folder), "/tmp/drender-playit-%u", geteuid());
	mkdir(folder, 0700);
	return place_in(address, folder, daemon_socket) ? 0 : -EACCES;
}

/* Each gives a socket, or a negative errno value. */

static int connect_to(const struct sockaddr_un *address)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0),
	    err = -EACCES;

	if (fd < 0)
		return -errno;
	playit_set_timeout(fd, TIMEOUT_SECONDS);
	if (connect(fd, (const struct sockaddr *)address, sizeof(*address)))
		err = -errno;
	else if (playit_peer_is_us(fd))
		return fd;
	close(fd);
	return err;
}

static int listen_at(const struct sockaddr_un *address)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0), err;

	if (fd < 0)
		return -errno;
	unlink(address->sun_path);
	if (!bind(fd, (const struct sockaddr *)address, sizeof(*address)) &&
	    !listen(fd, SOMAXCONN))
		return fd;
	err = -errno;
	close(fd);
	return err;
}

/* The child forks and exits at once, so that the caller is left with no child. */
static int spawn_player(int listener, int settings)
{
	char path[PATH_MAX], *argv[] = { "drender-playit", NULL };
	int spare = (int)max64(max64(listener, settings), PLAYIT_SETTINGS_FD) +
		    1;
	int err = locate_file(path, sizeof(path),
			      "libexec/drender/drender-playit");
	posix_spawn_file_actions_t actions;
	pid_t child;

	if (err)
		return err;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, settings, spare);
	posix_spawn_file_actions_adddup2(&actions, listener, PLAYIT_LISTEN_FD);
	posix_spawn_file_actions_adddup2(&actions, spare, PLAYIT_SETTINGS_FD);
	posix_spawn_file_actions_addclosefrom_np(&actions,
						 PLAYIT_SETTINGS_FD + 1);
	err = -posix_spawn(&child, path, &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	if (!err)
		TEMP_FAILURE_RETRY(waitpid(child, NULL, 0));
	return err;
}

static int start_player(const struct sockaddr_un *address, int settings)
{
	int listener = listen_at(address);
	int err = listener < 0 ? listener : spawn_player(listener, settings);

	if (listener >= 0)
		close(listener);
	return err ?: connect_to(address);
}

/* The lock on the settings keeps two callers from starting a player each. */
static int reach_player(void)
{
	struct sockaddr_un address = { 0 };
	char path[sizeof(address.sun_path) + sizeof(".settings")];
	int fd = find_address(&address) ?: connect_to(&address), settings;

	if (fd != -ENOENT && fd != -ECONNREFUSED)
		return fd;
	snprintf(path, sizeof(path), "%s.settings", address.sun_path);
	settings = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
	if (settings < 0)
		return -errno;
	TEMP_FAILURE_RETRY(flock(settings, LOCK_EX));
	fd = connect_to(&address);
	if (fd < 0)
		fd = start_player(&address, settings);
	flock(settings, LOCK_UN);
	close(settings);
	return fd;
}

static int exchange(int fd, const struct playit_request *request, int file,
		    struct playit_reply *reply)
{
	struct iovec part = { (void *)request, sizeof(*request) };
	struct msghdr message = { .msg_iov = &part, .msg_iovlen = 1 };
	union playit_control control = { 0 };
	ssize_t size;

	if (file >= 0) {
		control.header.cmsg_len = CMSG_LEN(sizeof(file));
		control.header.cmsg_level = SOL_SOCKET;
		control.header.cmsg_type = SCM_RIGHTS;
		memcpy(CMSG_DATA(&control.header), &file, sizeof(file));
		message.msg_control = &control;
		message.msg_controllen = sizeof(control);
	}
	if (TEMP_FAILURE_RETRY(sendmsg(fd, &message, MSG_NOSIGNAL)) < 0)
		return -errno;
	size = TEMP_FAILURE_RETRY(recv(fd, reply, sizeof(*reply), 0));
	if (size < 0)
		return errno == EAGAIN ? -ETIMEDOUT : -errno;
	return size == sizeof(*reply) ? 0 : -ECONNRESET;
}

_kernel_oserror *playit_ask(const struct playit_request *request, int file,
			    struct playit_reply *reply)
{
	int err = -ECONNRESET;

	/* An idle player may be leaving just as the request arrives. */
	for (int i = 0; i < ATTEMPTS && (err == -ECONNRESET || err == -EPIPE);
	     i++) {
		int fd = reach_player();

		err = fd < 0 ? fd : exchange(fd, request, file, reply);
		if (fd >= 0)
			close(fd);
	}
	if (err)
		return swi_error(DRENDER_RISCOS_ERRNO - err,
				 "Cannot reach drender-playit: %s",
				 strerror(-err));
	if (reply->error)
		return swi_error(DRENDER_RISCOS_ERRNO + reply->error, "%.251s",
				 reply->error_text);
	return NULL;
}
