/* SPDX-License-Identifier: MIT */
/*
 * Turns writes to a seekable file into a stream.  What lands behind the furthest
 * write is a header being patched, and is dropped; a hole is zeros.
 */
#ifndef FUSE_INTAKE_H
#define FUSE_INTAKE_H

#include "common/decode/source.h"
#include "common/list.h"

struct intake {
	struct source source;
	off_t end; /* of the furthest write */
	struct list_head delayed; /* holes, and the data that came after them */
	size_t delayed_bytes;
};

void intake_init(struct intake *intake);
/* Drops all that it holds, and starts on a new sound: see parser_init(). */
void intake_reset(struct intake *intake, const struct drender_format *raw,
		  enum detection detection);
void intake_release(struct intake *intake);

int intake_write(struct intake *intake, const void *data, size_t size,
		 off_t offset);

/* For a hungry source.  Returns 1 if there was more to give it, or 0. */
int intake_refill(struct intake *intake);

static inline size_t intake_backlog(const struct intake *intake)
{
	return source_buffered(&intake->source) + intake->delayed_bytes;
}

#endif
