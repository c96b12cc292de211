/* SPDX-License-Identifier: MIT */
/* The folder "cd": an audio CD's tracks as WAV files. */
#ifndef FUSE_CD_H
#define FUSE_CD_H

#include <fuse_lowlevel.h>

/* NULL is the first drive. */
void cd_init(const char *source);
void cd_finish(void);

void cd_lookup(fuse_req_t req, const char *name);
void cd_readdir(fuse_req_t req, size_t size, off_t offset);

#endif
