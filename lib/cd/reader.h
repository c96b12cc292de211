/* SPDX-License-Identifier: MIT */
/* A CD handle, and its conversation with the reader program. */
#ifndef LIB_CD_READER_H
#define LIB_CD_READER_H

#include <limits.h>
#include <pthread.h>

#include "common/error.h"
#include "common/cd.h"

struct reader {
	int fd;
	pid_t pid;
	bool nonblock;
	struct cd_request pending; /* operation 0: none awaits a reply */
};

struct drender_cd {
	pthread_mutex_t lock; /* over all that follows */
	char source[PATH_MAX];
	struct reader reader;
	bool has_contents;
	struct cd_contents contents;
	bool locked;

	struct drender *daemon; /* once a playback call has needed it */
	int player_fd; /* -1 unless its second reply is still to come */
	enum drender_cd_state outcome;
	char failure[ERROR_TEXT_SIZE];
};

int reader_start(struct reader *reader, const char *source);
void reader_stop(struct reader *reader);

/* Reads one reply, whose data has exactly this size.  Flags are recv()'s. */
int reader_receive(int fd, void *data, size_t size, int flags);
int reader_call(struct reader *reader, struct cd_request request, void *data,
		size_t size);

/* Context: cd->lock is held. */
int cd_find_track(struct drender_cd *cd, unsigned int number,
		  const struct drender_cd_track **track);

/* Fills in as much of a caller's sized structure as both sides know of. */
int cd_copy_out(void *to, const void *from, size_t size);

#endif
