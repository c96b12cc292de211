/* SPDX-License-Identifier: MIT */
/* Finding DRender: mounts without touching them, since one may be dead or busy. */
#ifndef COMMON_MOUNTS_H
#define COMMON_MOUNTS_H

#include "common/util.h"

#define MOUNT_SOURCE "DRender:"
#define MOUNT_SUBTYPE "drenderfs"
/* Stands for /dev/audio: "dsp", starting as mu-law, and still taking a header. */
#define SUN_AUDIO_NAME ".audio"

/* Like realpath(), but the folder need not exist.  path has PATH_MAX bytes. */
int mount_resolve(const char *folder, char *path);

/*
 * Whether there is a mount on a resolved path.  With no path, it looks for the
 * user's own, or else one that is open to all.  found has PATH_MAX bytes, or is
 * NULL.
 */
bool mount_find(const char *path, char *found);

#endif
