// SPDX-License-Identifier: MIT
/* Hands each request to the kind of file that it is for. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>

#include "common/error.h"
#include "fuse/file.h"
#include "fuse/report.h"

/* What cat and cp write at once.  More would only cost memory. */
#define MAX_WRITE (128 << 10)
#define MAX_FILES_FOR_A_USER (MAX_OPEN_FILES / 4)

LIST_HEAD(open_files);

static const struct file_ops *const ops_by_kind[] = {
	[FILE_PLAY] = &player_ops,	 [FILE_DSP] = &dsp_ops,
	[FILE_CAPTURE] = &recorder_ops,	 [FILE_MONITOR] = &recorder_ops,
	[FILE_CTL] = &text_ops,		 [FILE_STATUS] = &text_ops,
	[FILE_DEVICES] = &text_ops,	 [FILE_CALLERS] = &text_ops,
	[FILE_CD_TRACK] = &cd_track_ops,
};

int file_report(const struct file *file, int err)
{
	report_failure(file->node->name, &file->caller.user);
	return err;
}

void file_wake_poller(struct file *file)
{
	if (file->poller) {
		fuse_lowlevel_notify_poll(file->poller);
		fuse_pollhandle_destroy(file->poller);
		file->poller = NULL;
	}
}

void file_put(struct file *file)
{
	if (--file->references)
		return;
	if (file->poller)
		fuse_pollhandle_destroy(file->poller);
	list_del(&file->link);
	node_close(file->node);
	free(file);
}

static void interrupt(fuse_req_t req, void *data)
{
	struct waiter *waiter = data;

	/* libfuse holds the request's lock here, so answer from the task. */
	waiter->interrupted = true;
	task_run_in(waiter->task, 0);
}

struct waiter *waiter_add(struct list_head *waiters, fuse_req_t req,
			  struct task *task)
{
	struct waiter *waiter = calloc(1, sizeof(*waiter));

	if (!waiter)
		return NULL;
	waiter->req = req;
	waiter->task = task;
	list_add_tail(&waiter->link, waiters);
	fuse_req_interrupt_func(req, interrupt, waiter);
	return waiter;
}

fuse_req_t waiter_end(struct waiter *waiter)
{
	fuse_req_t req = waiter->req;

	list_del(&waiter->link);
	free(waiter);
	return req;
}

void waiters_fail(struct list_head *waiters, int err)
{
	struct waiter *waiter, *next;

	list_for_each_entry_safe(waiter, next, waiters, link)
		fuse_reply_err(waiter_end(waiter), -err);
}

static struct file *file_of(const struct fuse_file_info *info)
{
	/* NOLINTNEXTLINE(performance-no-int-to-ptr): FUSE's handle is a number. */
	return (struct file *)(uintptr_t)info->fh;
}

static void reply_if_failed(fuse_req_t req, int err)
{
	/* ENOSYS would turn that kind of request off for the whole mount. */
	if (err)
		fuse_reply_err(req, err == -ENOSYS ? EIO : -err);
}

static int check_limits(const struct file *file)
{
	unsigned int all = 0, own = 0;
	const struct file *other;

	list_for_each_entry(other, &open_files, link) {
		all++;
		own += other->caller.user.uid == file->caller.user.uid;
	}
	if (own > MAX_FILES_FOR_A_USER || all > MAX_OPEN_FILES)
		return failed(
			-EMFILE,
			"too many open files: the limit is %d for a user and %d in all",
			MAX_FILES_FOR_A_USER, MAX_OPEN_FILES);
	return 0;
}

static int check_access(const struct file *file)
{
	int access = file->flags & O_ACCMODE;
	mode_t mode = node_mode(file->node);

	/* sox opens its output for both. */
	if (access == O_RDONLY && !(mode & 0444))
		return failed(
			-EACCES,
			"this name plays: to record, read capture or monitor");
	if (access != O_RDONLY && !(mode & 0222))
		return failed(-EACCES,
			      "this name can only be read: play to another");
	return 0;
}

static void release(struct file *file)
{
	file->ops->release(file);
	file_put(file);
}

static int open_node(fuse_req_t req, struct node *node,
		     struct fuse_file_info *info)
{
	struct file *file = calloc(1, sizeof(*file));
	int err;

	if (!file)
		return -ENOMEM;
	file->ops = ops_by_kind[node->kind];
	file->node = node;
	file->flags = info->flags;
	file->references = 1;
	caller_init(&file->caller, req);
	list_add_tail(&file->link, &open_files);
	node->opens++;

	err = check_limits(file);
	err = err ?: check_access(file);
	err = err ?: name_parse(node->name, &file->options);
	err = err ?: file->ops->open(file);
	if (err) {
		file_report(file, err);
		release(file);
		return err;
	}
	info->fh = (uintptr_t)file;
	info->direct_io = 1;
	info->nonseekable = !file->ops->seekable;
	return 0;
}

static void do_open(fuse_req_t req, fuse_ino_t id, struct fuse_file_info *info)
{
	struct node *node = node_find(id);
	int err = node ? open_node(req, node, info) : -ESTALE;

	if (!err && fuse_reply_open(req, info))
		release(file_of(info));
	reply_if_failed(req, err);
}

static void do_create(fuse_req_t req, fuse_ino_t parent, const char *name,
		      mode_t mode, struct fuse_file_info *info)
{
	struct fuse_entry_param entry;
	struct node *node;
	int err;

	if (parent != FUSE_ROOT_ID) {
		fuse_reply_err(req, EROFS);
		return;
	}
	node = node_new(name, name_kind(name));
	err = node ? open_node(req, node, info) : -ENOMEM;
	if (err) {
		reply_if_failed(req, err);
		return;
	}
	entry = node_entry(node);
	if (fuse_reply_create(req, &entry, info))
		release(file_of(info));
}

static void do_release(fuse_req_t req, fuse_ino_t id,
		       struct fuse_file_info *info)
{
	release(file_of(info));
	fuse_reply_err(req, 0);
}

static struct file *start_transfer(fuse_req_t req,
				   const struct fuse_file_info *info)
{
	struct file *file = file_of(info);
	pid_t *recent = file->recent_callers, pid = fuse_req_ctx(req)->pid;

	if (recent[0] != pid) {
		memmove(recent + 1, recent,
			sizeof(file->recent_callers) - sizeof(*recent));
		recent[0] = pid;
	}
	file->flags = info->flags;
	return file;
}

static void do_read(fuse_req_t req, fuse_ino_t id, size_t size, off_t offset,
		    struct fuse_file_info *info)
{
	struct file *file = start_transfer(req, info);

	if (file->ops->read)
		reply_if_failed(req, file->ops->read(file, req, size, offset));
	else
		fuse_reply_buf(req, NULL, 0);
}

static void do_write(fuse_req_t req, fuse_ino_t id, const char *data,
		     size_t size, off_t offset, struct fuse_file_info *info)
{
	struct write_request write = { data, size, offset, info->lock_owner };
	struct file *file = start_transfer(req, info);

	reply_if_failed(req, file->ops->write(file, req, &write));
}

static void do_flush(fuse_req_t req, fuse_ino_t id, struct fuse_file_info *info)
{
	struct file *file = file_of(info);

	if (file->ops->flush)
		reply_if_failed(req,
				file->ops->flush(file, req, info->lock_owner));
	else
		fuse_reply_err(req, 0);
}

static void do_fsync(fuse_req_t req, fuse_ino_t id, int data_only,
		     struct fuse_file_info *info)
{
	struct file *file = file_of(info);

	if (file->ops->fsync)
		reply_if_failed(req, file->ops->fsync(file, req));
	else
		fuse_reply_err(req, 0);
}

/* Modes, owners and times are accepted and ignored, for the sake of cp -p. */
static void do_setattr(fuse_req_t req, fuse_ino_t id, struct stat *attributes,
		       int changes, struct fuse_file_info *info)
{
	struct file *file = info ? file_of(info) : NULL;

	if (file && file->ops->truncate && changes & FUSE_SET_ATTR_SIZE)
		file->ops->truncate(file, attributes->st_size);
	node_getattr(req, id, info);
}

/* Refused, it would be imitated by writing a zero to every block. */
static void do_fallocate(fuse_req_t req, fuse_ino_t id, int mode, off_t offset,
			 off_t length, struct fuse_file_info *info)
{
	fuse_reply_err(req, 0);
}

static void do_ioctl(fuse_req_t req, fuse_ino_t id, unsigned int command,
		     void *address, struct fuse_file_info *info,
		     unsigned int flags, const void *in, size_t in_size,
		     size_t out_size)
{
	struct file *file = flags & FUSE_IOCTL_DIR ? NULL : file_of(info);
	int value = 0;

	if (in_size == sizeof(value))
		memcpy(&value, in, sizeof(value));
	reply_if_failed(req,
			file && file->ops->ioctl ?
				file->ops->ioctl(file, req, command, value) :
				-ENOTTY);
}

static void do_poll(fuse_req_t req, fuse_ino_t id, struct fuse_file_info *info,
		    struct fuse_pollhandle *poller)
{
	struct file *file = file_of(info);
	unsigned int ready = POLLIN | POLLOUT;

	if (poller && file->poller)
		fuse_pollhandle_destroy(file->poller);
	if (poller)
		file->poller = poller;
	if (file->ops->poll)
		ready = file->ops->poll(file, info->poll_events);
	if (ready & POLLIN)
		ready |= POLLRDNORM;
	if (ready & POLLOUT)
		ready |= POLLWRNORM;
	fuse_reply_poll(req, ready);
}

/* Some programs will not write where they see no free space. */
static void do_statfs(fuse_req_t req, fuse_ino_t id)
{
	fuse_reply_statfs(req, &(struct statvfs){
				       .f_bsize = 4096,
				       .f_blocks = 1 << 28,
				       .f_bfree = 1 << 28,
				       .f_bavail = 1 << 28,
				       .f_namemax = 255,
			       });
}

static void do_init(void *data, struct fuse_conn_info *connection)
{
	connection->max_write = MAX_WRITE;
	/* Checking a file's attributes before each read would gain nothing. */
	connection->want &= ~(FUSE_CAP_AUTO_INVAL_DATA | FUSE_CAP_SPLICE_READ);
}

const struct fuse_lowlevel_ops filesystem_ops = {
	.init = do_init,
	.lookup = node_lookup,
	.forget = node_forgotten,
	.getattr = node_getattr,
	.setattr = do_setattr,
	.unlink = node_unlink,
	.readdir = node_readdir,
	.statfs = do_statfs,
	.create = do_create,
	.open = do_open,
	.read = do_read,
	.write = do_write,
	.flush = do_flush,
	.fsync = do_fsync,
	.fallocate = do_fallocate,
	.ioctl = do_ioctl,
	.poll = do_poll,
	.release = do_release,
};
