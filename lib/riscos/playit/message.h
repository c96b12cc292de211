/* SPDX-License-Identifier: MIT */
/*
 * Between the PlayIt SWIs and drender-playit, which plays in the background for
 * one user.  A connection carries one request, with the file if there is one,
 * and one reply.
 */
#ifndef LIB_RISCOS_PLAYIT_MESSAGE_H
#define LIB_RISCOS_PLAYIT_MESSAGE_H

#include <sys/socket.h>
#include <unistd.h>

#include <drender/riscos.h>

#include "common/util.h"

/* The player inherits these. */
#define PLAYIT_LISTEN_FD 3
#define PLAYIT_SETTINGS_FD 4

#define PLAYIT_REGISTERS 6

enum {
	PLAYIT_QUEUE_ADD,
	PLAYIT_QUEUE_FLUSH,
	PLAYIT_QUEUE_COUNT
};

enum {
	PLAYIT_NO_FILE = 0,
	PLAYIT_PLAYING = 5,
	PLAYIT_PAUSED = 6
};

struct playit_request {
	uint32_t swi;
	int32_t r[PLAYIT_REGISTERS];
	char name[256];
};

struct playit_reply {
	int32_t error; /* an errno value, or 0 */
	int32_t r[PLAYIT_REGISTERS];
	char error_text[252];
	struct drender_playit_status status;
};

union playit_control {
	struct cmsghdr header;
	char space[CMSG_SPACE(sizeof(int))];
};

static inline bool playit_peer_is_us(int fd)
{
	struct ucred peer;
	socklen_t size = sizeof(peer);

	return !getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) &&
	       peer.uid == geteuid();
}

static inline void playit_set_timeout(int fd, time_t seconds)
{
	struct timeval timeout = { .tv_sec = seconds };

	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
}

#endif
