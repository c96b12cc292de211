/* SPDX-License-Identifier: MIT */
/*
 * Between libdrender and the CD reader, which has a packet socket as its
 * standard input and the source as its argument.  Both come from one build.
 *
 * Each request gets one reply: an int32_t, which is 0 before the data or a
 * negative errno before the error's text.
 */
#ifndef COMMON_CD_H
#define COMMON_CD_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <drender/cd.h>

#define CD_MAX_TRACKS 99
#define CD_FRAMES_PER_BLOCK 588
#define CD_RATE 44100

enum cd_operation {
	CD_IDENTIFY = 1, /* gives a struct drender_cd_identity */
	CD_CONTENTS, /* gives a struct cd_contents */
	CD_READ, /* start and count are bytes of the disc */
	CD_CHECK, /* that start and count are blocks of audio */
	CD_TRAY, /* count is 1 to open it */
	CD_LOCK, /* count is 1 to lock it */
	/*
	 * Start and count are blocks.  The reader goes into the background, and
	 * replies a second time when the sound has ended.
	 */
	CD_PLAY,
};

struct cd_request {
	uint32_t operation;
	uint32_t count;
	uint64_t start;
};

struct cd_contents {
	struct drender_cd_disc disc;
	struct drender_cd_track tracks[CD_MAX_TRACKS + 1]; /* by number */
};

/*
 * The daemon's list of streams is the only record of what is playing, so the
 * name holds the blocks and the end of the source's path.
 */
static inline void cd_stream_name(char name[DRENDER_NAME_SIZE], uint32_t start,
				  uint32_t blocks, const char *source)
{
	const size_t room = DRENDER_NAME_SIZE - 32, length = strlen(source);

	snprintf(name, DRENDER_NAME_SIZE, "CD %u+%u %.*s", start, blocks,
		 (int)room, length > room ? source + length - room : source);
}

/* Returns the source's part of the name; NULL for any other stream. */
static inline const char *cd_stream_source(const char *name, uint32_t *start,
					   uint32_t *blocks)
{
	char *end;

	if (strncmp(name, "CD ", 3) != 0)
		return NULL;
	*start = strtoul(name + 3, &end, 10);
	if (*end != '+')
		return NULL;
	*blocks = strtoul(end + 1, &end, 10);
	return *end == ' ' ? end + 1 : NULL;
}

#endif
