// SPDX-License-Identifier: MIT
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "fuse/cd.h"
#include "fuse/node.h"

/*
 * The kernel may remember any number of names, so a new node takes the place of
 * an old one that is not open.  On ESTALE the kernel looks a name up again.
 */
#define SLOTS (2UL * MAX_OPEN_FILES)
#define FOLDER_TIMEOUT_S 3600

static struct node *slots[SLOTS];
static fuse_ino_t last_id = CD_FOLDER_ID;

struct node *node_new(const char *name, enum file_kind kind)
{
	size_t size = strlen(name) + 1;
	struct node *node = calloc(1, sizeof(*node) + size), **slot;

	if (!node)
		return NULL;
	do
		slot = &slots[++last_id % SLOTS];
	while (*slot && (*slot)->opens);
	free(*slot);
	*slot = node;
	node->id = last_id;
	node->kind = kind;
	memcpy(node->name, name, size);
	return node;
}

struct node *node_find(fuse_ino_t id)
{
	struct node *node = slots[id % SLOTS];

	return node && node->id == id ? node : NULL;
}

void node_forget(struct node *node)
{
	node->forgotten = true;
	if (!node->opens) {
		slots[node->id % SLOTS] = NULL;
		free(node);
	}
}

void node_close(struct node *node)
{
	node->opens--;
	if (node->forgotten)
		node_forget(node);
}

mode_t node_mode(const struct node *node)
{
	if (node->kind == FILE_PLAY)
		return 0222;
	return node->kind == FILE_DSP || node->kind == FILE_CTL ? 0666 : 0444;
}

/* Programs compare inode numbers, so one name always shows the same. */
static ino_t inode_number(const char *name)
{
	uint32_t hash = 5381;

	while (*name)
		hash = hash * 33 + (unsigned char)*name++;
	return hash | BIT(30);
}

static struct stat attributes(ino_t inode, mode_t mode, off_t size)
{
	static struct stat common;
	struct stat result;

	if (!common.st_mtime) {
		common.st_uid = geteuid();
		common.st_gid = getegid();
		common.st_mtime = time(NULL);
		common.st_atime = common.st_mtime;
		common.st_ctime = common.st_mtime;
	}
	result = common;
	result.st_ino = inode;
	result.st_mode = mode;
	result.st_nlink = 1;
	result.st_size = size;
	result.st_blocks = (size + 511) / 512;
	return result;
}

struct fuse_entry_param node_entry(const struct node *node)
{
	return (struct fuse_entry_param){
		.ino = node->id,
		.attr = attributes(inode_number(node->name),
				   S_IFREG | node_mode(node), node->size),
	};
}

static struct stat folder_attributes(fuse_ino_t id)
{
	return attributes(id, S_IFDIR | (id == FUSE_ROOT_ID ? 0777 : 0555), 0);
}

void node_lookup(fuse_req_t req, fuse_ino_t parent, const char *name)
{
	enum file_kind kind = name_kind(name);
	struct fuse_entry_param entry;
	struct node *node;

	if (parent == CD_FOLDER_ID) {
		cd_lookup(req, name);
	} else if (!strcmp(name, "cd")) {
		entry = (struct fuse_entry_param){
			.ino = CD_FOLDER_ID,
			.attr = folder_attributes(CD_FOLDER_ID),
			.entry_timeout = FOLDER_TIMEOUT_S,
		};
		fuse_reply_entry(req, &entry);
	} else if (strlen(name) > NAME_MAX) {
		fuse_reply_err(req, ENAMETOOLONG);
	} else if (name[0] == '.' && kind == FILE_PLAY) {
		/* Tools probe for ".git" and the like.  Creating one still plays. */
		fuse_reply_err(req, ENOENT);
	} else {
		node = node_new(name, kind);
		if (!node) {
			fuse_reply_err(req, ENOMEM);
			return;
		}
		entry = node_entry(node);
		fuse_reply_entry(req, &entry);
	}
}

void node_forgotten(fuse_req_t req, fuse_ino_t id, uint64_t lookups)
{
	struct node *node = node_find(id);

	if (node)
		node_forget(node);
	fuse_reply_none(req);
}

void node_getattr(fuse_req_t req, fuse_ino_t id, struct fuse_file_info *info)
{
	const struct node *node = node_find(id);
	struct stat result;

	if (id > CD_FOLDER_ID && !node) {
		fuse_reply_err(req, ESTALE);
		return;
	}
	result = node ? node_entry(node).attr : folder_attributes(id);
	fuse_reply_attr(req, &result, 0);
}

void node_unlink(fuse_req_t req, fuse_ino_t parent, const char *name)
{
	/* arecord removes a file before it writes it. */
	fuse_reply_err(req, parent == FUSE_ROOT_ID ? 0 : EROFS);
}

void listing_add(struct listing *listing, const char *name, mode_t type)
{
	struct stat entry = { .st_ino = inode_number(name), .st_mode = type };
	size_t room = listing->size - listing->used, size;

	if (++listing->count <= listing->skip)
		return;
	size = fuse_add_direntry(listing->req, listing->buffer + listing->used,
				 room, name, &entry, listing->count);
	if (size <= room)
		listing->used += size;
	else
		listing->size = listing->used;
}

void listing_start(struct listing *listing, fuse_req_t req, size_t size,
		   off_t offset)
{
	*listing = (struct listing){
		.req = req,
		.skip = offset,
		.size = min64((int64_t)size, sizeof(listing->buffer)),
	};
	listing_add(listing, ".", S_IFDIR);
	listing_add(listing, "..", S_IFDIR);
}

void listing_reply(struct listing *listing)
{
	fuse_reply_buf(listing->req, listing->buffer, listing->used);
}

void node_readdir(fuse_req_t req, fuse_ino_t id, size_t size, off_t offset,
		  struct fuse_file_info *info)
{
	struct listing listing;

	if (id == CD_FOLDER_ID) {
		cd_readdir(req, size, offset);
		return;
	}
	listing_start(&listing, req, size, offset);
	listing_add(&listing, "cd", S_IFDIR);
	for (size_t i = 0; name_listed(i); i++)
		listing_add(&listing, name_listed(i), S_IFREG);
	listing_reply(&listing);
}
