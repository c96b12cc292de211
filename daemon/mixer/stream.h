/* SPDX-License-Identifier: MIT */
/*
 * A client's stream, as the mixer sees it: its voices, what is wanted of it,
 * and the wake socket.  Context: the lock of its engine.
 */
#ifndef DAEMON_MIXER_STREAM_H
#define DAEMON_MIXER_STREAM_H

#include "daemon/mixer/voice.h"

struct engine;

struct stream {
	struct engine *engine;
	struct list_head node; /* in the engine */
	struct list_head voices; /* oldest first, and never empty */
	int wake_fd;
	bool reads;

	/* Wanted by the main thread, which then sets changed. */
	struct mix_gain gain;
	bool paused;
	bool leaving; /* to fade out, then move to another engine */
	bool changed;

	int error; /* has ended it */
	uint32_t underruns;
	bool was_running; /* as far as its client can have seen */

	bool hungry; /* we have asked for a byte when data comes */
	unsigned int bytes_allowed;
	int64_t asked_ns;
	int64_t asked_at; /* written, at that time */
};

static inline struct voice *stream_newest(const struct stream *stream)
{
	return list_last_entry(&stream->voices, struct voice, node);
}

static inline bool stream_is_held(const struct stream *stream)
{
	return stream->paused || stream->leaving || stream->error;
}

enum drender_state stream_state(const struct stream *stream, bool has_device);

/* Whether it has anything for a device to do. */
bool stream_is_busy(const struct stream *stream);

/* The oldest voice that has something to play, or else the newest. */
const struct voice *stream_next_voice(const struct stream *stream);

/* Whether a voice that is not sounding should start. */
bool voice_may_start(const struct voice *voice);

void stream_add_voice(struct stream *stream, struct voice *voice);
void stream_drain(struct stream *stream);
void stream_drop(struct stream *stream);

/* Ends it, with this thread's error text. */
void stream_fail(struct stream *stream, int err);

/* Takes in the client's count and the main thread's changes. */
void stream_update(struct stream *stream);

/* Takes the client's bytes.  Returns false if it must not be heard again. */
bool stream_listen(struct stream *stream);
void stream_wake(struct stream *stream);

/* Tells the client where things stand, and wakes it if that is what it awaits. */
void stream_report(struct stream *stream, int64_t now_ns, bool has_device);

/*
 * Asks to be woken by new data, if we could use some.  Returns false if we must
 * instead look again shortly.
 */
bool stream_ask_for_data(struct stream *stream, int64_t now_ns, bool throttle);

/* The frames in its newest voice's queue. */
int64_t stream_queued(const struct stream *stream);

#endif
