// SPDX-License-Identifier: MIT
/*
 * A drive is slow, and its reader takes one call at a time, so requests queue.
 * The folder has one reader, and each open track another.
 */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>

#include <drender/cd.h>

#include "common/error.h"
#include "fuse/cd.h"
#include "fuse/file.h"
#include "fuse/report.h"

/* An unused reader is closed, so that it costs nothing and frees the drive. */
#define FOLDER_IDLE_MS 2000
#define MAX_OPEN_TRACKS 16

enum job_kind {
	JOB_LOOKUP, /* size is the track's number */
	JOB_LIST,
	JOB_READ,
};

struct reader {
	struct drender_cd *cd;
	struct file *file; /* NULL for the folder's */
	struct list_head jobs;
	struct task task;
	struct trigger trigger;
};

static const char *cd_source;
static struct reader folder;
static struct task folder_idle;
static unsigned int open_tracks;

/* 0 for a name that is not a track's. */
static unsigned int track_number(const char *name)
{
	if (strlen(name) != strlen("track01.wav") ||
	    strncmp(name, "track", 5) != 0 ||
	    strspn(name + 5, "0123456789") != 2 ||
	    strcmp(name + 7, ".wav") != 0)
		return 0;
	return strtoul(name + 5, NULL, 10);
}

/* Gives its size as a WAV file, or 0 if it is not an audio track. */
static off_t describe_track(struct drender_cd *cd, unsigned int number,
			    char name[24])
{
	struct drender_cd_track track = { .size = sizeof(track) };

	if (drender_cd_track(cd, number, &track) < 0 ||
	    track.flags & DRENDER_CD_DATA)
		return 0;
	snprintf(name, 24, "track%02u.wav", number);
	return DRENDER_CD_WAV_HEADER_BYTES +
	       (off_t)track.blocks * DRENDER_CD_BLOCK_BYTES;
}

static int answer_lookup(struct reader *reader, const struct waiter *job)
{
	struct fuse_entry_param entry;
	struct node *node;
	char name[24];
	off_t size = describe_track(reader->cd, job->size, name);

	if (!size)
		return -ENOENT;
	node = node_new(name, FILE_CD_TRACK);
	if (!node)
		return -ENOMEM;
	node->size = size;
	entry = node_entry(node);
	fuse_reply_entry(job->req, &entry);
	return 0;
}

static int answer_folder(struct reader *reader, const struct waiter *job,
			 int err)
{
	struct drender_cd_disc disc = { .size = sizeof(disc) };
	struct listing listing;
	struct caller caller;
	char name[24];

	err = err ?: drender_cd_contents(reader->cd, &disc);
	/* With no drive or no disc, the folder is merely empty. */
	if (err < 0 && err != -ENODEV && err != -ENOMEDIUM) {
		caller_init(&caller, job->req);
		if (err != -EAGAIN)
			report_failure("cd", &caller.user);
		return err;
	}
	if (job->kind == JOB_LOOKUP)
		return err < 0 ? -ENOENT : answer_lookup(reader, job);

	listing_start(&listing, job->req, job->size, job->offset);
	for (unsigned int i = disc.first_track;
	     err >= 0 && i <= disc.last_track; i++)
		if (describe_track(reader->cd, i, name))
			listing_add(&listing, name, S_IFREG);
	listing_reply(&listing);
	return 0;
}

static int answer_read(struct reader *reader, const struct waiter *job, int err)
{
	static char data[DRENDER_CD_MAX_READ];
	ssize_t size = err;

	if (!err)
		size = drender_cd_read_wav(
			reader->cd, track_number(reader->file->node->name),
			job->offset, data,
			min64((int64_t)job->size, sizeof(data)));
	if (size < 0)
		return size == -EAGAIN ? -EAGAIN :
					 file_report(reader->file, (int)size);
	fuse_reply_buf(job->req, data, size);
	return 0;
}

static void close_reader(struct reader *reader)
{
	trigger_clear(&reader->trigger);
	drender_cd_close(reader->cd);
	reader->cd = NULL;
}

/* Answers the job, unless it returns an error. */
static int run_job(struct reader *reader, const struct waiter *job)
{
	int err = reader->cd ? 0 :
			       drender_cd_open(&reader->cd, cd_source,
					       DRENDER_CD_NONBLOCK);

	err = job->kind == JOB_READ ? answer_read(reader, job, err) :
				      answer_folder(reader, job, err);
	if (err == -EPIPE)
		close_reader(reader);
	return err;
}

static void pump(struct task *task)
{
	struct reader *reader = container_of(task, struct reader, task);
	struct waiter *job, *next;
	bool busy = false;

	list_for_each_entry_safe(job, next, &reader->jobs, link) {
		int err = busy ? -EAGAIN : run_job(reader, job);

		if (err == -EAGAIN && job->interrupted) {
			job->interrupted = false;
			if (caller_interruption(job->req) == INTERRUPTED_TO_END)
				err = -EINTR;
		}
		if (err == -EAGAIN)
			busy = true;
		else if (err)
			fuse_reply_err(waiter_end(job), -err);
		else
			waiter_end(job);
	}
	trigger_set(&reader->trigger, task,
		    busy ? drender_cd_fd(reader->cd) : -1, POLLIN);
	if (reader == &folder && busy)
		task_cancel(&folder_idle);
	else if (reader == &folder)
		task_run_in(&folder_idle, FOLDER_IDLE_MS);
}

static void add_job(struct reader *reader, fuse_req_t req, enum job_kind kind,
		    size_t size, off_t offset)
{
	struct waiter *job = waiter_add(&reader->jobs, req, &reader->task);

	if (!job) {
		fuse_reply_err(req, ENOMEM);
		return;
	}
	job->kind = kind;
	job->size = size;
	job->offset = offset;
	pump(&reader->task);
}

void cd_lookup(fuse_req_t req, const char *name)
{
	if (track_number(name))
		add_job(&folder, req, JOB_LOOKUP, track_number(name), 0);
	else
		fuse_reply_err(req, ENOENT);
}

void cd_readdir(fuse_req_t req, size_t size, off_t offset)
{
	add_job(&folder, req, JOB_LIST, size, offset);
}

static void close_folder(struct task *task)
{
	close_reader(&folder);
}

void cd_init(const char *source)
{
	cd_source = source;
	list_init(&folder.jobs);
	task_init(&folder.task, pump);
	task_init(&folder_idle, close_folder);
}

void cd_finish(void)
{
	waiters_fail(&folder.jobs, -ENOTCONN);
	close_reader(&folder);
}

/* The drive is read with our rights, so it is only for those who may play. */
static int check_caller(const struct caller *caller)
{
	struct drender_settings settings = { .size = sizeof(settings) };
	struct drender *daemon;
	int err;

	if (caller_is_trusted(caller))
		return 0;
	err = drender_connect(&daemon, &caller->user);
	if (err)
		return err;
	err = drender_get_settings(daemon, &settings);
	drender_disconnect(daemon);
	return err;
}

static int track_open(struct file *file)
{
	struct reader *reader;
	int err = check_caller(&file->caller);

	if (err)
		return err;
	if (open_tracks == MAX_OPEN_TRACKS)
		return failed(-EMFILE, "too many open tracks: the limit is %d",
			      MAX_OPEN_TRACKS);
	reader = calloc(1, sizeof(*reader));
	if (!reader)
		return failed(-ENOMEM, "no memory to read a track");
	reader->file = file;
	list_init(&reader->jobs);
	task_init(&reader->task, pump);
	file->state = reader;
	open_tracks++;
	return 0;
}

static int track_read(struct file *file, fuse_req_t req, size_t size,
		      off_t offset)
{
	add_job(file->state, req, JOB_READ, size, offset);
	return 0;
}

static void track_release(struct file *file)
{
	struct reader *reader = file->state;

	if (!reader)
		return;
	waiters_fail(&reader->jobs, -EBADF);
	task_cancel(&reader->task);
	close_reader(reader);
	free(reader);
	open_tracks--;
}

const struct file_ops cd_track_ops = {
	.seekable = true,
	.open = track_open,
	.read = track_read,
	.release = track_release,
};
