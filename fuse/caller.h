/* SPDX-License-Identifier: MIT */
/* The process behind a request. */
#ifndef FUSE_CALLER_H
#define FUSE_CALLER_H

#include <fuse_lowlevel.h>

#include <drender/drender.h>

#include "common/util.h"

#define CALLER_MAX_GROUPS 256

/* It points into itself, so it must not be copied. */
struct caller {
	struct drender_user user;
	uint32_t groups[CALLER_MAX_GROUPS];
};

void caller_init(struct caller *caller, fuse_req_t req);

/* Whether it is root or the user who mounted. */
bool caller_is_trusted(const struct caller *caller);

/* Why a request was interrupted. */
enum interruption {
	INTERRUPTED_BRIEFLY, /* by Ctrl-Z, a timer or a child, say */
	INTERRUPTED_TO_END, /* by a signal that kills it or asks it to quit */
};

enum interruption caller_interruption(fuse_req_t req);

/* Whether the kernel is closing its files for it.  No signal reaches it then. */
bool caller_is_exiting(fuse_req_t req);

#endif
