/* SPDX-License-Identifier: MIT */
/* The client's side of one ring: the part of a stream that is in one format. */
#ifndef LIB_SEGMENT_H
#define LIB_SEGMENT_H

#include "protocol/protocol.h"
#include "protocol/ring.h"

struct segment {
	struct ring ring;
	struct wire_ring shape;
	int64_t transferred; /* for a reader, lost frames too */
	int64_t heard; /* the highest estimate so far, so that none goes back */
	int64_t drain_asked_at;
};

/* Where the device should be by a given time. */
struct segment_estimate {
	int64_t heard;
	int64_t taken; /* no longer counts as queued */
};

int segment_map(struct segment *segment, const struct wire_ring *shape, int fd);
void segment_unmap(struct segment *segment);

/* Known to have been played, or recorded. */
int64_t segment_done(const struct segment *segment);

/*
 * The daemon sleeps for long spells, so between its reports a writer goes by
 * the clock.
 */
struct segment_estimate segment_estimate(struct segment *segment,
					 int64_t now_ns);
int64_t segment_room(struct segment *segment);
void segment_write(struct segment *segment, const void *data, int64_t frames);

/* Both first skip, and count, what a slow reader has lost. */
int64_t segment_readable(struct segment *segment);
int64_t segment_read(struct segment *segment, void *data, int64_t frames);

#endif
