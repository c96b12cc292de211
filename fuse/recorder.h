/* SPDX-License-Identifier: MIT */
/* Answers reads with the input or the mix.  See recorder_ops. */
#ifndef FUSE_RECORDER_H
#define FUSE_RECORDER_H

#include "fuse/link.h"

/* Gives a recorder to a file that has none. */
int recorder_open(struct file *file, uint32_t flags,
		  const struct link_setup *setup);

struct link *recorder_link(struct recorder *recorder);

#endif
