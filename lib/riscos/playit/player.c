// SPDX-License-Identifier: MIT
/*
 * The writer runs seconds ahead of what is heard, perhaps round a loop or into
 * a later track.  Each jump that it makes is kept as a mark, so that a position
 * in the stream can be turned back into a place.
 */
#include <errno.h>
#include <stdio.h>

#include "common/error.h"
#include "lib/riscos/playit/player.h"

#define AHEAD_SECONDS 4
#define MAX_MARKS 8192
#define MAX_TRACKS 256
#define BLOCK_FRAMES 16384

struct mark {
	uint64_t frame; /* in the stream */
	struct place place;
};

static LIST_HEAD(tracks); /* the first is being heard */
static struct drender_stream *stream;
static struct drender_format stream_format;
static float gains[2] = { 1, 1 };
static bool playing;
static int64_t loop_start, loop_end;

static struct place heard, writer;
static uint64_t written, played;
static struct mark marks[MAX_MARKS]; /* a ring; the first is being heard */
static size_t first_mark, mark_count;

struct place player_place(void)
{
	return heard;
}

bool player_is_playing(void)
{
	return playing;
}

unsigned int player_queued(void)
{
	unsigned int count = 0;
	struct track *track;

	list_for_each_entry(track, &tracks, node)
		count += track != heard.track;
	return count;
}

static struct track *track_after(const struct track *track)
{
	return list_entry_like(heard.track, track->node.next, &tracks, node);
}

static void close_tracks_after(const struct track *last)
{
	while (!list_empty(&tracks) &&
	       list_last_entry(&tracks, struct track, node) != last)
		track_close(list_last_entry(&tracks, struct track, node));
}

void player_stop(void)
{
	drender_stream_close(stream);
	stream = NULL;
	close_tracks_after(NULL);
	heard = (struct place){ 0 };
	playing = false;
}

static void jump(struct place place)
{
	writer = place;
	marks[(first_mark + mark_count++) % MAX_MARKS] = (struct mark){ written,
									place };
}

static void start_at(struct place place)
{
	heard = place;
	written = 0;
	played = 0;
	mark_count = 0;
	jump(place);
}

static int rewrite_from(struct place place)
{
	start_at(place);
	return drender_stream_drop(stream);
}

void player_set_gains(float left, float right)
{
	gains[0] = left;
	gains[1] = right;
	if (stream)
		drender_stream_set_gains(stream, left, right);
}

int player_open(struct track *track)
{
	char name[sizeof(track->name) + sizeof("PlayIt ")];
	struct drender_params params = {
		.size = sizeof(params),
		.flags = DRENDER_NONBLOCK | DRENDER_PAUSED,
		.format = track->format,
		.queue_frames = track->format.rate * AHEAD_SECONDS,
		.name = name,
	};
	struct drender_stream *opened;
	int err;

	snprintf(name, sizeof(name), "PlayIt %s", track->name);
	err = drender_stream_open(&opened, &params);
	if (err) {
		track_close(track);
		return err;
	}
	player_stop();
	stream = opened;
	stream_format = track->format;
	player_set_gains(gains[0], gains[1]);
	list_add_tail(&track->node, &tracks);
	start_at((struct place){ .track = track });
	return 0;
}

int player_queue(struct track *track)
{
	if (player_queued() >= MAX_TRACKS) {
		track_close(track);
		return failed(-ENOSPC, "the queue is full");
	}
	list_add_tail(&track->node, &tracks);
	return 0;
}

int player_set_playing(bool wanted)
{
	playing = wanted;
	return drender_stream_pause(stream, !playing);
}

int player_seek(int64_t position)
{
	struct place place = heard;

	place.position = track_limit(place.track,
				     clamp64(position, place.track->begin,
					     place.track->end));
	return rewrite_from(place);
}

/* Where the writer must next jump or stop. */
static int64_t writer_limit(void)
{
	if (writer.loops && writer.position <= loop_end)
		return min64(loop_end, writer.track->end);
	return writer.track->end;
}

/* Rewriting can be heard, so it is avoided if what is written still holds. */
static int replan(bool still_holds)
{
	if (!still_holds || mark_count > 1)
		return rewrite_from(heard);
	writer.loops = heard.loops;
	marks[first_mark].place.loops = heard.loops;
	return 0;
}

int player_set_range(int64_t begin, int64_t end)
{
	heard.track->begin = begin;
	heard.track->end = end;
	if (heard.position < begin || heard.position >= end)
		return player_seek(begin);
	return replan(writer.position <= end);
}

int player_set_loop(int64_t start, int64_t end, int32_t loops)
{
	loop_start = start;
	loop_end = end;
	heard.loops = loops;
	return replan(!loops || writer.position <= end || heard.position > end);
}

int player_flush_queue(void)
{
	int err = writer.track == heard.track ? 0 : rewrite_from(heard);

	close_tracks_after(heard.track);
	return err;
}

static void catch_up(uint64_t position)
{
	played = position;
	while (mark_count > 1 &&
	       marks[(first_mark + 1) % MAX_MARKS].frame <= played) {
		first_mark = (first_mark + 1) % MAX_MARKS;
		mark_count--;
	}
	heard = marks[first_mark].place;
	heard.position += (int64_t)(played - marks[first_mark].frame);
	while (list_first_entry(&tracks, struct track, node) != heard.track)
		track_close(list_first_entry(&tracks, struct track, node));
}

/* From the end of a loop or a track.  Returns false if there is nowhere to go. */
static bool move_on(void)
{
	int64_t start = max64(loop_start, writer.track->begin);
	struct track *next = track_after(writer.track);

	if (writer.loops && start < writer.position &&
	    writer.position <= loop_end) {
		jump((struct place){ writer.track, start,
				     writer.loops -
					     (writer.loops != FOREVER) });
		return true;
	}
	if (next) {
		track_rest(writer.track);
		jump((struct place){ .track = next });
	}
	return next;
}

static ssize_t write_frames(const struct drender_format *format,
			    const void *data, size_t count)
{
	ssize_t result = 0;

	if (memcmp(format, &stream_format, sizeof(*format)) != 0)
		result = drender_stream_set_format(stream, format, 0);
	if (result)
		return result;
	stream_format = *format;
	result = drender_stream_write(stream, data, count);
	written += max64(result, 0);
	writer.position += max64(result, 0);
	return result;
}

/* A track that turns out to be damaged ends there. */
static ssize_t write_block(size_t room)
{
	int64_t count = min64(writer_limit() - writer.position, room);
	struct drender_format format;
	const void *data;

	if (count > 0)
		count = track_read(writer.track, writer.position, count,
				   &format, &data);
	else
		count = 0;
	if (count >= 0)
		return count ? write_frames(&format, data, count) : 0;
	writer.track->length = writer.position;
	return failed(count, "%s: %s", writer.track->name,
		      drender_last_error());
}

static int write_ahead(void)
{
	while (mark_count < MAX_MARKS) {
		ssize_t count = drender_stream_available(stream);

		if (count <= 0)
			return 0;
		count = write_block(min64(count, BLOCK_FRAMES));
		if (count < 0)
			return count == -EAGAIN ? 0 : (int)count;
		if (count || move_on())
			continue;
		if (playing && !drender_stream_drain(stream))
			player_stop();
		break;
	}
	return 0;
}

int player_run(void)
{
	struct drender_status status = { .size = sizeof(status) };
	int err;

	if (!stream)
		return 0;
	err = drender_stream_status(stream, &status);
	if (err) {
		player_stop();
		return err == -ECANCELED ? 0 : err;
	}
	catch_up(status.position);
	/* Until the first Play, the range and the loop may still be set. */
	return playing || written ? write_ahead() : 0;
}

int player_timeout(void)
{
	if (!playing)
		return 1000;
	return (int)clamp64((int64_t)(written - played) * 1000 /
				    stream_format.rate / 2,
			    5, 1000);
}
