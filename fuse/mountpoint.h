/* SPDX-License-Identifier: MIT */
/*
 * The folder beneath the mount.  With the mount gone, a writer would make a real
 * file there and fill the disk, so it is kept unwritable.
 */
#ifndef FUSE_MOUNTPOINT_H
#define FUSE_MOUNTPOINT_H

#include <fuse_lowlevel.h>

/* Makes the folder if need be, and replaces a mount whose drenderfs has died. */
int mountpoint_mount(struct fuse_session *session, const char *folder);

void mountpoint_unmount(struct fuse_session *session);

#endif
