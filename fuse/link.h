/* SPDX-License-Identifier: MIT */
/* A file's stream in the daemon, which outlives a restart of the daemon. */
#ifndef FUSE_LINK_H
#define FUSE_LINK_H

#include "fuse/file.h"

/* The shape of a stream.  A 0 leaves the choice to the daemon. */
struct link_setup {
	struct drender_format format;
	uint32_t queue_frames;
	uint32_t period_frames;
};

struct link {
	struct drender_stream *stream;
	struct task task; /* the owner's: it moves whatever can be moved */
	struct trigger trigger;
	int64_t lost_ns; /* when the daemon went; 0 while it is there */
};

/* What data without a header is taken to be. */
int link_get_defaults(struct drender_settings *settings);
void link_disconnect(void);

/* On success the new stream replaces any that the link had. */
int link_open(struct link *link, const struct file *file, uint32_t flags,
	      const struct link_setup *setup);
void link_close(struct link *link);

/* Whether to run the task when the stream can move a period, or has drained. */
void link_watch(struct link *link, bool watch);

/*
 * Takes the result of a call on the stream.  If the daemon has gone it returns
 * -EAGAIN, and runs the task until that is back or hope has run out.
 */
ssize_t link_result(struct link *link, ssize_t result);

struct drender_status link_status(const struct link *link);
/* Whether a period can be moved, or an error is waiting. */
bool link_is_ready(struct link *link);

#endif
