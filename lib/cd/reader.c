// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/locate.h"
#include "lib/cd/reader.h"

#define READER "libexec/drender/drender-cd"

/* Returns a positive errno, as posix_spawn() does. */
static int spawn(pid_t *pid, char *path, const char *source, int socket)
{
	char *const arguments[] = { path, (char *)source, NULL };
	posix_spawn_file_actions_t files;
	posix_spawnattr_t attributes;
	sigset_t none;
	int err;

	sigemptyset(&none);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
	posix_spawn_file_actions_init(&files);
	/* A player outlives its caller, and must not hold a pipe of its open. */
	err = posix_spawn_file_actions_adddup2(&files, socket, STDIN_FILENO);
	for (int fd = STDOUT_FILENO; !err && fd <= STDERR_FILENO; fd++)
		err = posix_spawn_file_actions_addopen(&files, fd, "/dev/null",
						       O_WRONLY, 0);
	if (!err)
		err = posix_spawn(pid, path, &files, &attributes, arguments,
				  environ);
	posix_spawn_file_actions_destroy(&files);
	posix_spawnattr_destroy(&attributes);
	return err;
}

int reader_start(struct reader *reader, const char *source)
{
	char path[PATH_MAX];
	int pair[2], err;

	if (locate_file(path, sizeof(path), READER))
		return failed(-ENOTSUP,
			      "the CD reader, " READER ", is not installed");
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair))
		return failed(-errno, "cannot start the CD reader: %m");
	err = spawn(&reader->pid, path, source, pair[1]);
	close(pair[1]);
	if (err) {
		close(pair[0]);
		return failed(-err, "cannot run %s: %s", path, strerror(err));
	}
	reader->fd = pair[0];
	return 0;
}

void reader_stop(struct reader *reader)
{
	if (reader->pending.operation)
		kill(reader->pid, SIGKILL);
	/* A child of the caller's may have a copy of the descriptor. */
	if (reader->fd >= 0) {
		shutdown(reader->fd, SHUT_RDWR);
		close(reader->fd);
	}
	while (waitpid(reader->pid, NULL, 0) < 0 && errno == EINTR)
		continue;
}

static int reader_died(void)
{
	return failed(-EPIPE, "the CD reader has died; open the CD again");
}

int reader_receive(int fd, void *data, size_t size, int flags)
{
	struct {
		int32_t result;
		char text[ERROR_TEXT_SIZE];
	} head = { 0 };
	struct iovec parts[] = { { &head.result, sizeof(head.result) },
				 { data, size } };
	struct msghdr message = { .msg_iov = parts, .msg_iovlen = 2 };
	ssize_t got;

	/* Looking first keeps an error's text out of the caller's buffer. */
	do
		got = recv(fd, &head, sizeof(head) - 1, flags | MSG_PEEK);
	while (got < 0 && errno == EINTR);
	if (got < 0 && errno == EAGAIN)
		return failed(-EAGAIN, "the CD is still being read");
	if (got < (ssize_t)sizeof(head.result))
		return reader_died();
	if (head.result)
		message.msg_iovlen = 1;
	got = recvmsg(fd, &message, 0);
	if (head.result)
		return failed(head.result, "%s", head.text);
	return got == (ssize_t)(sizeof(head.result) + size) ? 0 : reader_died();
}

int reader_call(struct reader *reader, struct cd_request request, void *data,
		size_t size)
{
	int flags = reader->nonblock ? MSG_DONTWAIT : 0, err;

	if (reader->pending.operation &&
	    memcmp(&reader->pending, &request, sizeof(request)) != 0) {
		if (reader_receive(reader->fd, NULL, 0, flags) == -EAGAIN)
			return -EAGAIN;
		reader->pending.operation = 0;
	}
	if (!reader->pending.operation &&
	    send(reader->fd, &request, sizeof(request), MSG_NOSIGNAL) < 0)
		return reader_died();
	reader->pending = request;
	err = reader_receive(reader->fd, data, size, flags);
	if (err != -EAGAIN)
		reader->pending.operation = 0;
	return err;
}
