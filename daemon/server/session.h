/* SPDX-License-Identifier: MIT */
/*
 * A session is a stream with what only the main thread needs: its owner, name
 * and wishes.  It outlives its connection for as long as its fade-out takes.
 */
#ifndef DAEMON_SERVER_SESSION_H
#define DAEMON_SERVER_SESSION_H

#include "daemon/mixer/engine.h"
#include "daemon/server/user.h"
#include "protocol/message.h"

/* At or below this, a stream is silent. */
#define MIN_VOLUME_DB (-200)

struct session {
	struct stream stream;
	struct list_head node;
	uint32_t id;
	uint32_t flags;
	struct user owner;
	char process[16];
	char name[DRENDER_NAME_SIZE];
	char device[DRENDER_NAME_SIZE]; /* "" follows the default */
	float volume_db;
	float gains[2];
	int64_t earlier_frames; /* played by voices that have gone */
	bool abandoned; /* by its client */
};

/* In order of ID. */
extern struct list_head sessions;

static inline struct session *session_of(struct stream *stream)
{
	return container_of(stream, struct session, stream);
}

enum direction session_direction(const struct session *session);
struct session *session_find(uint32_t id);

/* These three fill in the reply: a struct wire_ring, and descriptors. */
int session_open(const struct user *owner, const struct wire_open *request,
		 struct session **result, struct message *reply);
int session_set_format(struct session *session, const struct wire_ring *wanted,
		       struct message *reply);
int session_drop(struct session *session, struct message *reply);

void session_drain(struct session *session);
void session_stop(struct session *session);
void session_pause(struct session *session, bool paused);
int session_set_volume(struct session *session, float db);
int session_set_gains(struct session *session, const float gains[2]);

/* Starts its fade-out; the router frees it afterwards. */
void session_abandon(struct session *session);
void session_free(struct session *session);

/* Frees the voices that have been played. */
void session_tidy(struct session *session);

void session_describe(struct session *session,
		      struct drender_stream_info *info);

#endif
