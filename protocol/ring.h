/* SPDX-License-Identifier: MIT */
/*
 * The memory that a stream shares with the daemon: a header, then frame n at
 * n % capacity.  The daemon makes it and seals its size.  Each format that a
 * stream plays has a ring of its own, and the newest holds the stream's state.
 *
 * Beside it runs the wake socket.  A byte from the daemon answers "waiting"; a
 * byte from the client answers "hungry", and any other is a protocol error.
 */
#ifndef PROTOCOL_RING_H
#define PROTOCOL_RING_H

#include <stdatomic.h>

#include "common/error.h"

#define RING_HEADER_BYTES 1024

/* A reader's frames arrive in pieces of at most this many. */
#define RING_MAX_DELIVERY 256

enum ring_wait {
	WAIT_NOTHING,
	WAIT_PERIOD, /* of room, or of data */
	WAIT_DRAINED,
	WAIT_FORMAT_SLOT,
};

/* How far the device had got at time_ns.  Frames count from this ring's first. */
struct ring_progress {
	int64_t done; /* played, or recorded */
	int64_t mixed; /* handed to the device, though most can be taken back */
	int64_t cursor; /* at the converter; before done while it waits to start */
	int64_t lead; /* past the cursor and too late to change */
	int64_t time_ns; /* CLOCK_MONOTONIC */
};

struct ring_header {
	/* From the client.  The daemon checks or ignores what it finds here. */
	_Atomic int64_t transferred;
	_Atomic int64_t lost;
	_Atomic uint32_t overruns;
	_Atomic uint32_t waiting; /* enum ring_wait; the daemon clears it */
	_Atomic uint32_t keeps_time; /* it finds room by the clock, unwoken */
	_Atomic uint32_t reserved[25];

	/* From the daemon, which never reads it back. */
	_Atomic uint32_t sequence; /* odd while the next five are changing */
	_Atomic uint32_t hungry; /* for news of data; the client clears it */
	_Atomic int64_t done;
	_Atomic int64_t mixed;
	_Atomic int64_t cursor;
	_Atomic int64_t lead;
	_Atomic int64_t time_ns;
	_Atomic uint32_t state; /* enum drender_state */
	_Atomic uint32_t underruns;
	_Atomic float volume_db;
	_Atomic int32_t error; /* a negative errno, stored after its text */
	char error_text[ERROR_TEXT_SIZE];
};

_Static_assert(offsetof(struct ring_header, sequence) == 128 &&
		       offsetof(struct ring_header, error_text) == 192,
	       "the ring's layout is part of the protocol");

/* One side's view of a ring.  None of this is shared. */
struct ring {
	struct ring_header *header;
	int64_t capacity; /* frames */
	size_t frame_bytes;
};

static inline size_t ring_bytes(const struct ring *ring)
{
	return RING_HEADER_BYTES + ring->capacity * ring->frame_bytes;
}

/* Where a frame is.  Cuts *frames to those that follow it in one piece. */
static inline void *ring_span(const struct ring *ring, int64_t first,
			      int64_t *frames)
{
	int64_t index = first % ring->capacity;

	*frames = min64(*frames, ring->capacity - index);
	return (char *)ring->header + RING_HEADER_BYTES +
	       index * ring->frame_bytes;
}

#endif
