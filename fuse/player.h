/* SPDX-License-Identifier: MIT */
/* Plays what is written to a file, and paces the writer.  See player_ops. */
#ifndef FUSE_PLAYER_H
#define FUSE_PLAYER_H

#include "fuse/link.h"

/* Gives the file a player, for raw data as in the setup. */
int player_open(struct file *file, const struct link_setup *setup);

/* From now on the data is raw, as in the setup, and is never held back. */
int player_configure(struct player *player, const struct link_setup *setup);

/* Answers an ioctl once all has been played. */
int player_sync(struct player *player, fuse_req_t req);

/* Stops the sound, and drops all that has been written. */
void player_discard(struct player *player);

struct link *player_link(struct player *player);

/* Bytes that have been written but are not in the stream yet. */
size_t player_backlog(const struct player *player);

#endif
