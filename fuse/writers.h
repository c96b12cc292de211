/* SPDX-License-Identifier: MIT */
/* What a player knows of the processes that write to it. */
#ifndef FUSE_WRITERS_H
#define FUSE_WRITERS_H

#include <drender/drender.h>

#include "common/util.h"

/* Those who have written since they last closed; the latest first. */
struct writers {
	uint64_t owners[8];
};

void writers_add(struct writers *writers, uint64_t owner);
/* Returns whether the owner was there. */
bool writers_remove(struct writers *writers, uint64_t owner);

/*
 * A run of tiny writes may be slower than its sound.  That sound is held back, so
 * as to have no gaps, until the writer pauses or closes or enough has come.
 */
struct hold {
	int64_t writes; /* in the run; 0 when nothing is held */
	int64_t start_ns, end_ns;
};

void hold_note_write(struct hold *hold, size_t size,
		     struct drender_stream *stream);
bool hold_lasts(const struct hold *hold, const struct drender_format *format,
		size_t bytes_held);
/* Returns whether there was one. */
bool hold_end(struct hold *hold);

#endif
