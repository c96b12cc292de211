/* SPDX-License-Identifier: MIT */
/* Plays a list of tracks as one stream, with no gap at a loop or a join. */
#ifndef LIB_RISCOS_PLAYIT_PLAYER_H
#define LIB_RISCOS_PLAYIT_PLAYER_H

#include "lib/riscos/playit/track.h"

#define FOREVER (-1)

/* A place in the list of tracks, and how often the loop is still to be taken. */
struct place {
	struct track *track; /* NULL if no file is open */
	int64_t position;
	int32_t loops;
};

/* What is being heard, as of the last player_run(). */
struct place player_place(void);
bool player_is_playing(void);
unsigned int player_queued(void);

/* Each takes the track.  Opening leaves it paused, in place of any others. */
int player_open(struct track *track);
int player_queue(struct track *track);
void player_stop(void);
void player_set_gains(float left, float right);

/* These need a file to be open. */
int player_set_playing(bool wanted);
int player_seek(int64_t position);
int player_set_range(int64_t begin, int64_t end);
int player_set_loop(int64_t start, int64_t end, int32_t loops);
int player_flush_queue(void);

/*
 * Catches up and writes ahead.  Returns 0, or an error that has ended a track
 * or all of them.
 */
int player_run(void);

/* Milliseconds until player_run() is due. */
int player_timeout(void);

#endif
