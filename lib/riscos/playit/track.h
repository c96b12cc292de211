/* SPDX-License-Identifier: MIT */
/* A sound file that can be read from any frame. */
#ifndef LIB_RISCOS_PLAYIT_TRACK_H
#define LIB_RISCOS_PLAYIT_TRACK_H

#include <drender/drender.h>

#include "common/list.h"

#define END_OF_FILE INT64_MAX

/* Samples with no header, between two byte offsets. */
struct raw_range {
	struct drender_format format;
	int64_t start;
	int64_t end; /* the file's own, if this is not after the start */
};

struct track {
	struct list_head node;
	char name[256];
	struct drender_format format; /* of its first frame */
	int64_t file_bytes;
	int64_t begin, end; /* the frames to play */
	int64_t length; /* END_OF_FILE until that has been reached */

	int fd;
	struct raw_range raw; /* no channels if it is decoded */
	struct sound_file *decoder;
	int64_t decoded; /* the decoder's next frame */
	/* What followed the last step back, so that a loop is decoded only once. */
	char *cache;
	struct drender_format cache_format;
	int64_t cache_start, cache_end;
	bool caching;
};

/* Takes the descriptor, even on failure.  With no raw range it detects. */
int track_open(struct track **result, int fd, const char *name,
	       const struct raw_range *raw);
void track_close(struct track *track);

/* Frees what reading needs, until the next read. */
void track_rest(struct track *track);

/* Returns frames, which last until the next call; 0 at the end; or an error. */
ssize_t track_read(struct track *track, int64_t position, size_t max_frames,
		   struct drender_format *format, const void **data);

/* The lesser of position and the length; it may decode that far to know. */
int64_t track_limit(struct track *track, int64_t position);

#endif
