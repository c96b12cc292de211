/* SPDX-License-Identifier: MIT */
/*
 * The tree of names.  The kernel holds an inode's lock for the whole of a write,
 * so every lookup gives a new node, and pacing one writer stalls no other.
 */
#ifndef FUSE_NODE_H
#define FUSE_NODE_H

#include <fuse_lowlevel.h>

#include "fuse/name.h"

#define CD_FOLDER_ID 2
#define MAX_OPEN_FILES 2048

struct node {
	fuse_ino_t id;
	enum file_kind kind;
	unsigned int opens;
	bool forgotten;
	off_t size;
	char name[];
};

struct node *node_new(const char *name, enum file_kind kind);
/* NULL if it is so old that its place has been taken. */
struct node *node_find(fuse_ino_t id);
void node_close(struct node *node);
void node_forget(struct node *node);

mode_t node_mode(const struct node *node);
struct fuse_entry_param node_entry(const struct node *node);

/* Collects the answer to a readdir request. */
struct listing {
	fuse_req_t req;
	off_t skip, count;
	size_t used, size;
	char buffer[4096];
};

/* Starts with "." and "..". */
void listing_start(struct listing *listing, fuse_req_t req, size_t size,
		   off_t offset);
void listing_add(struct listing *listing, const char *name, mode_t type);
void listing_reply(struct listing *listing);

void node_lookup(fuse_req_t req, fuse_ino_t parent, const char *name);
void node_forgotten(fuse_req_t req, fuse_ino_t id, uint64_t lookups);
void node_getattr(fuse_req_t req, fuse_ino_t id, struct fuse_file_info *info);
void node_readdir(fuse_req_t req, fuse_ino_t id, size_t size, off_t offset,
		  struct fuse_file_info *info);
void node_unlink(fuse_req_t req, fuse_ino_t parent, const char *name);

#endif
