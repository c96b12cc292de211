// SPDX-License-Identifier: MIT
/*
 * A write is copied at once and answered when it has all gone into the stream,
 * or when the writer gets a signal.  close() is answered when the sound has been
 * played.  Every event leads to pump(), which does whatever can be done.
 */
#include <errno.h>
#include <stdlib.h>

#include "common/error.h"
#include "fuse/intake.h"
#include "fuse/player.h"
#include "fuse/writers.h"

/* Signals let a writer run ahead.  It then gets short counts, then an error. */
#define SLOW_BACKLOG (1 << 20)
#define SHORT_COUNT 16
#define MAX_BACKLOG (PARSER_MAX_LOOKAHEAD + 2 * SLOW_BACKLOG)
#define MAX_BACKLOG_FOR_A_USER (64 << 20)

#define REFILLS_AT_ONCE 4
#define FORMAT_RETRY_MS 10
#define STUCK_CHECK_MS 1000
/* How soon after a request to quit a close is taken to be its result. */
#define QUIT_NS NSEC_PER_SEC

enum wait_kind {
	WAIT_WRITE,
	WAIT_CLOSE,
	WAIT_FSYNC,
	WAIT_IOCTL,
};

/* Why feeding the stream stopped. */
enum feed_state {
	FEED_HUNGRY,
	FEED_HOLDING,
	FEED_FULL,
	FEED_DECODING,
	FEED_LATER, /* the task has a deadline */
};

struct player {
	struct file *file;
	struct link link;
	struct intake intake;
	struct trigger decoder[2];
	struct task stuck_check; /* while a close() is waiting */
	struct drender_format raw;
	struct drender_format format; /* of the stream */
	enum detection detection;
	bool may_hold;
	bool released;
	bool polled;
	enum feed_state state;
	struct list_head waiters;

	struct writers writers;
	struct hold hold;
	off_t length; /* from ftruncate(): a hole that ends the file */
	int64_t quit_ns; /* when a writer was last asked to quit */
	int error; /* it ends the writing, but what is queued plays on */
	bool error_told;
};

static void fail(struct player *player, int err)
{
	if (player->error)
		return;
	player->error = file_report(player->file, err);
	intake_reset(&player->intake, &player->raw, DETECT_NOTHING);
}

static int tell_error(struct player *player)
{
	player->error_told = player->error;
	return player->error;
}

static void end_hold(struct player *player)
{
	if (hold_end(&player->hold))
		task_cancel(&player->link.task);
}

static bool keep_holding(struct player *player, const struct pcm *pcm)
{
	const struct source *source = &player->intake.source;

	if (source->decoder ||
	    !hold_lasts(&player->hold, &pcm->format, source_buffered(source))) {
		end_hold(player);
		return false;
	}
	task_run_at(&player->link.task, player->hold.end_ns);
	return true;
}

static int match_format(struct player *player,
			const struct drender_format *format)
{
	int err;

	if (!memcmp(format, &player->format, sizeof(*format)))
		return 0;
	err = drender_stream_set_format(player->link.stream, format, 0);
	if (err == -EAGAIN)
		task_run_in(&player->link.task, FORMAT_RETRY_MS);
	if (!err)
		player->format = *format;
	return (int)link_result(&player->link, err);
}

/* Returns an enum feed_state or an error; FEED_HUNGRY if it took all. */
static int feed_pcm(struct player *player, const struct pcm *pcm)
{
	ssize_t frames;
	int err;

	if (keep_holding(player, pcm))
		return FEED_HOLDING;
	err = match_format(player, &pcm->format);
	if (err)
		return err == -EAGAIN ? FEED_LATER : err;
	frames = drender_stream_write(player->link.stream, pcm->data,
				      pcm->frames);
	frames = link_result(&player->link, frames);
	if (frames < 0)
		return frames == -EAGAIN ? FEED_FULL : (int)frames;
	source_consume(&player->intake.source, frames);
	return (size_t)frames < pcm->frames ? FEED_FULL : FEED_HUNGRY;
}

/* The source hears that its input has stopped only once it has had it all. */
static int feed(struct player *player, enum input_state input)
{
	struct source *source = &player->intake.source;
	int refills = 0;

	for (;;) {
		struct pcm pcm;
		int result;

		source->state = list_empty(&player->intake.delayed) ?
					input :
					INPUT_FLOWING;
		result = source_peek(source, &pcm);
		if (result == SOURCE_DECODING)
			return FEED_DECODING;
		if (result == SOURCE_READY) {
			result = feed_pcm(player, &pcm);
			if (result != FEED_HUNGRY)
				return result;
			continue;
		}
		result = result ?: intake_refill(&player->intake);
		if (result <= 0)
			return result ?: FEED_HUNGRY;
		if (++refills == REFILLS_AT_ONCE) {
			task_run_in(&player->link.task, 0);
			return FEED_LATER;
		}
	}
}

void player_discard(struct player *player)
{
	intake_reset(&player->intake, &player->raw, player->detection);
	drender_stream_drop(player->link.stream);
	hold_end(&player->hold);
	player->length = 0;
	task_run_in(&player->link.task, 0);
}

static bool wants_input(const struct player *player)
{
	return player->state == FEED_HUNGRY || player->state == FEED_HOLDING;
}

/* Returns -EAGAIN until everything has been played. */
static int drain(struct player *player)
{
	int err = -EAGAIN;

	if (player->state == FEED_HUNGRY)
		err = (int)link_result(&player->link,
				       drender_stream_drain(
					       player->link.stream));
	if (err && err != -EAGAIN)
		fail(player, err);
	return err == -EAGAIN ? err : 0;
}

static void answer(struct player *player, struct waiter *waiter)
{
	enum wait_kind kind = waiter->kind;
	size_t size = waiter->size;
	int err = kind == WAIT_CLOSE && player->error_told ? 0 :
							     tell_error(player);

	/* Not final, for another process may be about to write the rest. */
	if (kind == WAIT_CLOSE && !player->error && !waiter->interrupted) {
		err = source_check_complete(&player->intake.source);
		player->error_told = err && file_report(player->file, err);
	}
	if (!err && kind == WAIT_WRITE)
		fuse_reply_write(waiter_end(waiter), size);
	else if (!err && kind == WAIT_IOCTL)
		fuse_reply_ioctl(waiter_end(waiter), 0, NULL, 0);
	else
		fuse_reply_err(waiter_end(waiter), -err);
}

/* Nothing is lost, so it succeeds: few programs would try again on EINTR. */
static void answer_interrupted(struct player *player, struct waiter *waiter)
{
	if (caller_interruption(waiter->req) == INTERRUPTED_TO_END) {
		player->quit_ns = monotonic_ns();
		if (waiter->kind == WAIT_CLOSE)
			player_discard(player);
	}
	answer(player, waiter);
}

/* A writer that is exiting cannot be killed, so it must not wait without end. */
static void free_stuck_writers(struct task *task)
{
	struct player *player = container_of(task, struct player, stuck_check);
	enum drender_state state = link_status(&player->link).state;
	bool stuck = state == DRENDER_STATE_PAUSED ||
		     state == DRENDER_STATE_NO_DEVICE;
	struct waiter *waiter, *next;

	list_for_each_entry_safe(waiter, next, &player->waiters, link) {
		if (waiter->kind != WAIT_CLOSE)
			continue;
		if (stuck && caller_is_exiting(waiter->req))
			fuse_reply_err(waiter_end(waiter), 0);
		else
			task_run_in(task, STUCK_CHECK_MS);
	}
}

static void forget_decoder(struct source *source)
{
	struct player *player = container_of(source, struct player,
					     intake.source);

	trigger_clear(&player->decoder[0]);
	trigger_clear(&player->decoder[1]);
}

static void destroy(struct player *player)
{
	task_cancel(&player->stuck_check);
	intake_release(&player->intake);
	link_close(&player->link);
	player->file->player = NULL;
	file_put(player->file);
	free(player);
}

static void finish(struct player *player)
{
	if (!player->error && !player->error_told &&
	    source_check_complete(&player->intake.source))
		file_report(player->file, -EBADMSG);
	destroy(player);
}

static bool is_writable(struct player *player)
{
	return player->error ||
	       (wants_input(player) && link_is_ready(&player->link));
}

static void watch_events(struct player *player, bool draining)
{
	struct pollfd fds[2];

	if (player->polled && is_writable(player)) {
		player->polled = false;
		file_wake_poller(player->file);
	}
	link_watch(&player->link, player->state == FEED_FULL ||
					  (player->state == FEED_HUNGRY &&
					   (draining || player->polled)));
	source_poll(&player->intake.source, fds);
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		trigger_set(&player->decoder[i], &player->link.task,
			    player->state == FEED_DECODING ? fds[i].fd : -1,
			    fds[i].events);
}

static void pump(struct task *task)
{
	struct player *player = container_of(task, struct player, link.task);
	enum input_state input = player->released ? INPUT_ENDED : INPUT_FLOWING;
	bool draining = player->released, drained;
	struct waiter *waiter, *next;
	int result;

	list_for_each_entry_safe(waiter, next, &player->waiters, link) {
		if (waiter->interrupted) {
			answer_interrupted(player, waiter);
			continue;
		}
		draining |= waiter->kind != WAIT_WRITE;
		/* A pause may end a decoder, which is too much for fsync(). */
		if (waiter->kind == WAIT_CLOSE ||
		    (waiter->kind != WAIT_WRITE &&
		     !player->intake.source.decoder))
			input = INPUT_PAUSED;
	}
	if (draining)
		end_hold(player);
	result = feed(player, input);
	if (result < 0)
		fail(player, result);
	player->state = result < 0 ? FEED_HUNGRY : result;

	drained = draining && !drain(player);
	list_for_each_entry_safe(waiter, next, &player->waiters, link)
		if (waiter->kind == WAIT_WRITE ? wants_input(player) : drained)
			answer(player, waiter);
	if (drained && player->released)
		finish(player);
	else
		watch_events(player, draining && !drained);
}

static int wait_for(struct player *player, fuse_req_t req, enum wait_kind kind,
		    size_t size)
{
	struct waiter *waiter = waiter_add(&player->waiters, req,
					   &player->link.task);

	if (!waiter)
		return -ENOMEM;
	waiter->kind = kind;
	waiter->size = size;
	pump(&player->link.task);
	return 0;
}

static size_t backlog_of_user(uint32_t uid)
{
	const struct file *file;
	size_t total = 0;

	list_for_each_entry(file, &open_files, link)
		if (file->player && file->caller.user.uid == uid)
			total += player_backlog(file->player);
	return total;
}

static int check_backlog(const struct file *file, size_t backlog)
{
	uint32_t uid = file->caller.user.uid;

	if (backlog > MAX_BACKLOG)
		return failed(-ENOBUFS,
			      "the writer is too far ahead of its sound");
	if (backlog > SLOW_BACKLOG &&
	    backlog_of_user(uid) > MAX_BACKLOG_FOR_A_USER)
		return failed(
			-ENOBUFS,
			"user %u may have at most 64 MiB waiting to be played: close some files",
			uid);
	return 0;
}

/* How much of a write to take, or an error. */
static ssize_t room_for(struct player *player, size_t size)
{
	size_t backlog = intake_backlog(&player->intake);
	int err = check_backlog(player->file, backlog);
	ssize_t frames;

	if (err)
		return file_report(player->file, err);
	if (!(player->file->flags & O_NONBLOCK))
		return !wants_input(player) && backlog > SLOW_BACKLOG ?
			       min64((int64_t)size, SHORT_COUNT) :
			       (ssize_t)size;

	frames = link_result(&player->link,
			     drender_stream_available(player->link.stream));
	if (frames < 0 && frames != -EAGAIN) {
		fail(player, (int)frames);
		return tell_error(player);
	}
	if (frames <= 0 || !wants_input(player))
		return -EAGAIN;
	return min64((int64_t)size,
		     frames * (int64_t)drender_frame_bytes(&player->format));
}

static int player_write(struct file *file, fuse_req_t req,
			const struct write_request *write)
{
	struct player *player = file->player;
	struct intake *intake = &player->intake;
	bool in_order = file->flags & O_APPEND || file->ops != &player_ops;
	ssize_t size = tell_error(player) ?: room_for(player, write->size);
	int err;

	if (size < 0)
		return (int)size;
	err = intake_write(intake, write->data, size,
			   in_order ? intake->end : write->offset);
	if (err) {
		fail(player, err);
		return tell_error(player);
	}
	if (file->ops == &player_ops)
		file->node->size = intake->end;
	writers_add(&player->writers, write->owner);
	if (player->may_hold)
		hold_note_write(&player->hold, write->size,
				player->link.stream);
	if (!(file->flags & O_NONBLOCK))
		return wait_for(player, req, WAIT_WRITE, size);

	pump(&player->link.task);
	if (!player->error)
		fuse_reply_write(req, size);
	return tell_error(player);
}

static int player_flush(struct file *file, fuse_req_t req, uint64_t owner)
{
	struct player *player = file->player;
	bool wrote = writers_remove(&player->writers, owner);

	/* A shell or a child that merely had the descriptor does not wait. */
	if (!wrote && (player->intake.end || !player->length)) {
		fuse_reply_err(req, 0);
		return 0;
	}
	if (player->quit_ns && monotonic_ns() - player->quit_ns < QUIT_NS)
		player_discard(player);
	player->quit_ns = 0;
	if (!player->error &&
	    intake_write(&player->intake, "", 0, player->length))
		fail(player, -ENOMEM);
	task_run_in(&player->stuck_check, STUCK_CHECK_MS);
	return wait_for(player, req, WAIT_CLOSE, 0);
}

static int player_fsync(struct file *file, fuse_req_t req)
{
	return wait_for(file->player, req, WAIT_FSYNC, 0);
}

int player_sync(struct player *player, fuse_req_t req)
{
	return wait_for(player, req, WAIT_IOCTL, 0);
}

/* The hole waits for close(): some programs set the size before they write. */
static void player_truncate(struct file *file, off_t size)
{
	file->player->length = size;
	if (!size)
		file->player->intake.end = 0;
	file->node->size = size;
}

static unsigned int player_poll(struct file *file, unsigned int wanted)
{
	struct player *player = file->player;

	if (is_writable(player))
		return player->error ? POLLOUT | POLLERR : POLLOUT;
	if (wanted & (POLLOUT | POLLWRNORM)) {
		player->polled = true;
		pump(&player->link.task);
	}
	return 0;
}

static void player_release(struct file *file)
{
	struct player *player = file->player;

	if (!player)
		return;
	waiters_fail(&player->waiters, -EBADF);
	player->released = true;
	player->polled = false;
	pump(&player->link.task);
}

static enum detection detection_for(const struct name_options *options)
{
	if (options->format.sample)
		return DETECT_NOTHING;
	return options->mpeg ? DETECT_CUT_MPEG : DETECT_HEADERS;
}

int player_open(struct file *file, const struct link_setup *setup)
{
	struct player *player = calloc(1, sizeof(*player));
	int err;

	if (!player)
		return failed(-ENOMEM, "no memory for another stream");
	player->file = file;
	player->raw = setup->format;
	player->format = setup->format;
	player->detection = detection_for(&file->options);
	player->may_hold = !file->options.latency_ms;
	list_init(&player->waiters);
	task_init(&player->link.task, pump);
	task_init(&player->stuck_check, free_stuck_writers);
	intake_init(&player->intake);
	player->intake.source.before_close = forget_decoder;
	intake_reset(&player->intake, &player->raw, player->detection);
	file->player = player;
	file->references++;

	err = link_open(&player->link, file, 0, setup);
	if (err)
		destroy(player);
	return err;
}

int player_configure(struct player *player, const struct link_setup *setup)
{
	struct link *link = &player->link;
	/* Only a new stream can have a new period. */
	int err = link_status(link).queued ?
			  drender_stream_set_format(link->stream,
						    &setup->format,
						    setup->queue_frames) :
			  link_open(link, player->file, 0, setup);

	if (err)
		return err;
	player->raw = setup->format;
	player->format = setup->format;
	player->detection = DETECT_NOTHING;
	player->may_hold = false;
	hold_end(&player->hold);
	intake_reset(&player->intake, &player->raw, DETECT_NOTHING);
	pump(&link->task);
	return 0;
}

struct link *player_link(struct player *player)
{
	return &player->link;
}

size_t player_backlog(const struct player *player)
{
	return intake_backlog(&player->intake);
}

static int open_by_name(struct file *file)
{
	struct drender_settings defaults;
	struct link_setup setup = { 0 };
	int64_t rate, frames;
	int err = link_get_defaults(&defaults);

	if (err)
		return err;
	setup.format = defaults.raw;
	name_apply_format(&file->options, &setup.format);
	rate = setup.format.rate;
	/* At another rate, the default buffers still last as long. */
	frames = scale64((int64_t)defaults.raw_buffers *
				 defaults.raw_buffer_frames,
			 rate, defaults.raw.rate);
	if (file->options.latency_ms)
		frames = scale64_up(rate, file->options.latency_ms, 1000);
	setup.queue_frames = clamp64(frames, 2, rate * MAX_LATENCY_MS / 1000);
	return player_open(file, &setup);
}

const struct file_ops player_ops = {
	.seekable = true,
	.open = open_by_name,
	.write = player_write,
	.flush = player_flush,
	.fsync = player_fsync,
	.truncate = player_truncate,
	.poll = player_poll,
	.release = player_release,
};
