// SPDX-License-Identifier: MIT
/*
 * A second reader plays, as a client of the daemon.  It is found, paused and
 * stopped as any stream is, so no handle has to stay open for it.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/cd/reader.h"

struct playing {
	struct drender_stream_info stream;
	uint32_t start;
	uint32_t blocks;
};

static bool is_ours(const struct drender_cd *cd, struct playing *playing)
{
	char name[DRENDER_NAME_SIZE];

	if (!cd_stream_source(playing->stream.name, &playing->start,
			      &playing->blocks))
		return false;
	cd_stream_name(name, playing->start, playing->blocks, cd->source);
	return playing->stream.state != DRENDER_STATE_STOPPED &&
	       !strcmp(name, playing->stream.name);
}

/* With no daemon nothing is playing, which is no error. */
static bool find_playing(struct drender_cd *cd, struct playing *playing)
{
	*playing = (struct playing){ .stream.size = sizeof(playing->stream) };
	if (!cd->daemon && drender_connect(&cd->daemon, NULL)) {
		cd->daemon = NULL;
		return false;
	}
	while (drender_next_stream(cd->daemon, &playing->stream) > 0)
		if (is_ours(cd, playing))
			return true;
	return false;
}

static int control(struct drender_cd *cd, const char *verb)
{
	struct playing playing;
	char line[48];

	if (!find_playing(cd, &playing))
		return failed(-ESRCH, "the CD is not playing");
	snprintf(line, sizeof(line), "stream %u %s\n", playing.stream.id, verb);
	return drender_control(cd->daemon, line, strlen(line));
}

static void forget_player(struct drender_cd *cd, enum drender_cd_state outcome)
{
	if (cd->player_fd >= 0)
		close(cd->player_fd);
	cd->player_fd = -1;
	cd->outcome = outcome;
}

static int stop(struct drender_cd *cd)
{
	struct playing playing;
	int err = control(cd, "stop");

	/* It may have ended by itself since it was found. */
	if (err && err != -ESRCH && find_playing(cd, &playing))
		return err;
	forget_player(cd, DRENDER_CD_IDLE);
	return 0;
}

static int play(struct drender_cd *cd, uint32_t start, uint32_t blocks)
{
	struct reader player = { 0 };
	int err;

	/* This asks the handle's own reader, which alone knows an image's tray. */
	err = reader_call(&cd->reader,
			  (struct cd_request){ CD_CHECK, blocks, start }, NULL,
			  0);
	err = err ?: stop(cd) ?: reader_start(&player, cd->source);
	if (err)
		return err;
	err = reader_call(&player,
			  (struct cd_request){ CD_PLAY, blocks, start }, NULL,
			  0);
	if (!err) {
		cd->player_fd = player.fd;
		player.fd = -1;
	}
	reader_stop(&player);
	return err;
}

static int play_track(struct drender_cd *cd, unsigned int number, bool to_end)
{
	const struct drender_cd_track *first, *last;
	int err = cd_find_track(cd, number, &first);

	if (err)
		return err;
	last = first;
	while (to_end && number++ < cd->contents.disc.last_track &&
	       !(last[1].flags & DRENDER_CD_DATA))
		last++;
	return play(cd, first->start,
		    last->start + last->blocks - first->start);
}

/* Playback calls wait even on a non-blocking handle.  Returns what it was. */
static bool lock_to_wait(struct drender_cd *cd)
{
	bool nonblock;

	pthread_mutex_lock(&cd->lock);
	nonblock = cd->reader.nonblock;
	cd->reader.nonblock = false;
	return nonblock;
}

static int unlock(struct drender_cd *cd, bool nonblock, int result)
{
	cd->reader.nonblock = nonblock;
	pthread_mutex_unlock(&cd->lock);
	return result;
}

int drender_cd_play(struct drender_cd *cd, uint32_t start, uint32_t blocks)
{
	bool nonblock = lock_to_wait(cd);

	return unlock(cd, nonblock, play(cd, start, blocks));
}

int drender_cd_play_track(struct drender_cd *cd, unsigned int track, int to_end)
{
	bool nonblock = lock_to_wait(cd);

	return unlock(cd, nonblock, play_track(cd, track, to_end));
}

int drender_cd_pause(struct drender_cd *cd, int paused)
{
	bool nonblock = lock_to_wait(cd);

	return unlock(cd, nonblock, control(cd, paused ? "pause" : "resume"));
}

int drender_cd_stop(struct drender_cd *cd)
{
	bool nonblock = lock_to_wait(cd);

	return unlock(cd, nonblock, stop(cd));
}

/* The player replies before it closes its stream, so an end is never missed. */
static enum drender_cd_state outcome(struct drender_cd *cd)
{
	int err = -EAGAIN;

	if (cd->player_fd >= 0)
		err = reader_receive(cd->player_fd, NULL, 0, MSG_DONTWAIT);
	if (!err) {
		forget_player(cd, DRENDER_CD_FINISHED);
	} else if (err == -ECANCELED) {
		forget_player(cd, DRENDER_CD_IDLE);
	} else if (err != -EAGAIN) {
		forget_player(cd, DRENDER_CD_FAILED);
		strscpy(cd->failure, drender_last_error(), sizeof(cd->failure));
	}
	if (cd->outcome == DRENDER_CD_FAILED)
		drender_set_error("%s", cd->failure);
	return cd->outcome;
}

int drender_cd_status(struct drender_cd *cd, struct drender_cd_status *status)
{
	struct drender_cd_status now = { 0 };
	struct playing playing;

	pthread_mutex_lock(&cd->lock);
	if (find_playing(cd, &playing)) {
		now.state = playing.stream.state == DRENDER_STATE_PAUSED ?
				    DRENDER_CD_PAUSED :
				    DRENDER_CD_PLAYING;
		now.position = playing.start +
			       playing.stream.position / CD_FRAMES_PER_BLOCK;
		now.end = playing.start + playing.blocks;
	} else {
		now.state = outcome(cd);
	}
	pthread_mutex_unlock(&cd->lock);
	return cd_copy_out(status, &now, sizeof(now));
}
