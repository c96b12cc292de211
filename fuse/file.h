/* SPDX-License-Identifier: MIT */
/* An open file, and the requests that wait on it. */
#ifndef FUSE_FILE_H
#define FUSE_FILE_H

#include "fuse/caller.h"
#include "fuse/events.h"
#include "fuse/node.h"

#define FILE_RECENT_CALLERS 4

struct file {
	const struct file_ops *ops;
	struct node *node;
	struct caller caller; /* who opened it */
	struct name_options options;
	int flags; /* of open(), as at the latest read or write */
	/* A player keeps a reference, to finish its sound after the last close. */
	unsigned int references;
	struct fuse_pollhandle *poller;
	pid_t recent_callers[FILE_RECENT_CALLERS];
	struct player *player;
	struct recorder *recorder;
	void *state; /* of the kinds that need neither */
	struct list_head link;
};

struct write_request {
	const void *data;
	size_t size;
	off_t offset;
	uint64_t owner; /* the writer's table of descriptors */
};

/*
 * Any but open and release may be NULL.  One that is given a request answers it,
 * now or later, unless it returns an error.
 */
struct file_ops {
	bool seekable;
	int (*open)(struct file *file);
	int (*read)(struct file *file, fuse_req_t req, size_t size,
		    off_t offset);
	int (*write)(struct file *file, fuse_req_t req,
		     const struct write_request *write);
	/* Each close() of a descriptor, by whatever process has one. */
	int (*flush)(struct file *file, fuse_req_t req, uint64_t owner);
	int (*fsync)(struct file *file, fuse_req_t req);
	void (*truncate)(struct file *file, off_t size);
	int (*ioctl)(struct file *file, fuse_req_t req, unsigned int command,
		     int value);
	/* Calls file_wake_poller() later if it gives less than is wanted. */
	unsigned int (*poll)(struct file *file, unsigned int wanted);
	/* Follows a failed open too.  Leaves no request waiting. */
	void (*release)(struct file *file);
};

extern const struct file_ops player_ops, recorder_ops, dsp_ops, text_ops,
	cd_track_ops;
extern const struct fuse_lowlevel_ops filesystem_ops;
extern struct list_head open_files;

void file_put(struct file *file);
void file_wake_poller(struct file *file);

/* Puts drender_last_error() in the log and in "status".  Returns err. */
int file_report(const struct file *file, int err);

/* A request to be answered later, so that no handler blocks. */
struct waiter {
	fuse_req_t req;
	int kind; /* these four are for its owner */
	size_t size;
	off_t offset;
	int64_t give_up_ns;
	bool interrupted; /* even SIGKILL waits for the answer */
	struct task *task;
	struct list_head link;
};

/* The task is run if the request is interrupted.  Returns NULL without memory. */
struct waiter *waiter_add(struct list_head *waiters, fuse_req_t req,
			  struct task *task);
/* Frees it, and gives the request, which must be answered at once. */
fuse_req_t waiter_end(struct waiter *waiter);
void waiters_fail(struct list_head *waiters, int err);

#endif
