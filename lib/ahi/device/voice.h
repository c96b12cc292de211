/* SPDX-License-Identifier: MIT */
/*
 * A voice is a run of requests, one after another, on one drenderd stream; the
 * daemon mixes and resamples the voices.  A write is replied to once all of it
 * is in the stream's queue, as AHI replies once it has been mixed.
 *
 * Context: under the unit's lock.
 */
#ifndef LIB_AHI_DEVICE_VOICE_H
#define LIB_AHI_DEVICE_VOICE_H

#include <drender/drender.h>

#include "common/list.h"
#include "common/ahi/core.h"

struct job {
	struct list_head node;
	struct AHIRequest *request;
	struct drender_format format; /* of the stream */
	size_t frames, done;
	bool held; /* until CMD_START */
};

struct voice {
	struct list_head node;
	struct list_head jobs;
	struct drender_stream *stream;
	struct drender_format format;
	bool records;
	bool blocked; /* by something that its descriptor does not report */
	bool broken;

	/* The latest two requests.  They may be gone: only ever compared. */
	const void *latest, *previous;
	unsigned long looks_at_reply; /* exec_looks() */
	int64_t reply_ns;
};

/* Both return an io_Error. */
BYTE job_new(struct AHIRequest *request, struct job **job);
BYTE voice_new(const struct job *first, struct voice **voice);
void voice_free(struct voice *voice);

void voice_add(struct voice *voice, struct job *job);
/* Replies to a job's request, and frees the job. */
void voice_reply(struct voice *voice, struct job *job, BYTE error);
/* Replies to a job's request and to those after it.  Returns how many. */
ULONG voice_fail_from(struct voice *voice, struct job *job, BYTE error);

/* The job that can move now, if any. */
struct job *voice_current(struct voice *voice);
/* Moves what it can without waiting. */
void voice_run(struct voice *voice);
/* Lets held jobs go.  Returns true if the voice was silent: it is now paused. */
bool voice_release(struct voice *voice);
/* Its stream's, for control lines */
uint32_t voice_id(struct voice *voice);
/* Whether it has been idle for so long that its stream should go. */
bool voice_has_expired(struct voice *voice);
/* Waits, but not for ever, until the queue has been played. */
void voice_drain(struct voice *voice);

#endif
