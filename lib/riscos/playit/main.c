// SPDX-License-Identifier: MIT
/* drender-playit: started by the first PlayIt call; leaves when it is idle. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/riscos/playit/player.h"
#include "lib/riscos/playit/requests.h"

static void serve_caller(int caller)
{
	struct playit_request request;
	struct playit_reply reply = { 0 };
	union playit_control control = { 0 };
	struct iovec part = { &request, sizeof(request) };
	struct msghdr message = {
		.msg_iov = &part,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = CMSG_LEN(sizeof(int)),
	};
	ssize_t size;
	int file = -1;

	playit_set_timeout(caller, 2);
	size = recvmsg(caller, &message, MSG_CMSG_CLOEXEC);
	if (size > 0 && control.header.cmsg_type == SCM_RIGHTS)
		memcpy(&file, CMSG_DATA(&control.header), sizeof(file));
	if (size == sizeof(request)) {
		request_serve(&request, file, &reply);
		send(caller, &reply, sizeof(reply), MSG_NOSIGNAL);
	} else if (file >= 0) {
		close(file);
	}
}

/* It stays in its caller's folder only if the daemon's socket is named from there. */
static int detach(void)
{
	const char *daemon_socket = getenv("DRENDER_SOCKET");
	sigset_t none;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGTERM, SIG_DFL);
	signal(SIGCHLD, SIG_DFL);
	signal(SIGPIPE, SIG_IGN);
	fcntl(PLAYIT_LISTEN_FD, F_SETFD, FD_CLOEXEC);
	fcntl(PLAYIT_SETTINGS_FD, F_SETFD, FD_CLOEXEC);
	return daemon(daemon_socket && *daemon_socket != '/', false);
}

int main(void)
{
	struct pollfd listener = { PLAYIT_LISTEN_FD, POLLIN, 0 };

	if (fcntl(PLAYIT_SETTINGS_FD, F_GETFD) < 0) {
		fputs("drender-playit is started by \"drender PlayIt_Play FILE\"\n",
		      stderr);
		return EXIT_FAILURE;
	}
	if (detach())
		return EXIT_FAILURE;
	settings_load();
	while (poll(&listener, 1, player_timeout()) || player_place().track) {
		int caller = -1;

		keep_playing();
		if (listener.revents)
			caller = accept4(listener.fd, NULL, NULL, SOCK_CLOEXEC);
		if (caller >= 0) {
			if (playit_peer_is_us(caller))
				serve_caller(caller);
			close(caller);
			keep_playing();
		} else if (listener.revents) {
			return EXIT_FAILURE;
		}
	}
	return EXIT_SUCCESS;
}
