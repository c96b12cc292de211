// SPDX-License-Identifier: MIT
/* Sleeping on a stream, and keeping its descriptor truthful for poll(). */
#include <errno.h>
#include <poll.h>
#include <sys/socket.h>

#include "lib/stream.h"

/* With a longer period it is cheaper to share the daemon's wake-ups. */
#define LONGEST_TIMED_PERIOD_MS 25
#define SHORTEST_SLEEP_NS (NSEC_PER_MSEC / 4)

int stream_error(struct drender_stream *stream)
{
	struct ring_header *header = stream_newest(stream)->ring.header;

	if (header->error)
		return failed(header->error, "%.*s", ERROR_TEXT_SIZE,
			      header->error_text);
	if (stream->error == -EPIPE)
		return daemon_has_gone();
	if (stream->error)
		return failed(stream->error, "the stream is being closed");
	return 0;
}

void stream_check_daemon(struct drender_stream *stream)
{
	struct pollfd wake = { .fd = stream->wake_fd };

	if (stream->error)
		return;
	stream->checked_ns = monotonic_ns();
	if (poll(&wake, 1, 0) > 0)
		stream->error = -EPIPE;
}

void stream_announce(struct drender_stream *stream)
{
	struct ring_header *header = stream_newest(stream)->ring.header;

	if (header->hungry && atomic_exchange(&header->hungry, 0) &&
	    send(stream->wake_fd, "", 1, MSG_DONTWAIT | MSG_NOSIGNAL) < 0)
		stream_check_daemon(stream);
}

void stream_forget_played(struct drender_stream *stream)
{
	struct segment *oldest = stream->segments;

	while (stream->segment_count > 1 &&
	       segment_done(oldest) >= oldest->transferred) {
		stream->earlier_frames += oldest->transferred;
		segment_unmap(oldest);
		memmove(oldest, oldest + 1,
			--stream->segment_count * sizeof(*oldest));
	}
}

static int64_t movable(struct drender_stream *stream)
{
	struct segment *newest = stream_newest(stream);

	return stream_reads(stream) ? segment_readable(newest) :
				      segment_room(newest);
}

static bool has_come(struct drender_stream *stream, enum ring_wait what)
{
	struct segment *newest;

	stream_forget_played(stream);
	newest = stream_newest(stream);
	if (what == WAIT_PERIOD)
		return movable(stream) >= newest->shape.period_frames;
	if (what == WAIT_FORMAT_SLOT)
		return stream->segment_count < PROTOCOL_MAX_FORMATS;
	return stream->segment_count == 1 &&
	       segment_done(newest) >= newest->transferred;
}

/*
 * Empties the wake socket and asks the daemon for a byte.  Returns true if it is
 * too late for that: what we wanted has come, or the stream has ended.
 */
static bool arm(struct drender_stream *stream, enum ring_wait what)
{
	struct ring_header *header = stream_newest(stream)->ring.header;
	char bytes[64];

	if (!recv(stream->wake_fd, bytes, sizeof(bytes), MSG_DONTWAIT))
		stream_check_daemon(stream);
	header->waiting = what;
	stream->last_wait = what;
	if (!header->error && !stream->error && !has_come(stream, what))
		return false;

	/* We may have taken the byte that a poll() depends on. */
	if (stream->polled && !stream->error)
		connection_call(&stream->daemon, REQUEST_LOOK, NULL, 0, NULL);
	return true;
}

/*
 * A live writer that sleeps here can tell from the clock when it will have room,
 * which spares the daemon a wake-up in each period.  Returns NULL for no limit.
 */
static struct timespec *time_until_room(struct drender_stream *stream,
					struct timespec *time)
{
	struct segment *newest = stream_newest(stream);
	struct ring_header *header = newest->ring.header;
	int64_t period = newest->shape.period_frames;
	int64_t rate = newest->shape.format.rate, ns;

	if (stream->polled || stream_reads(stream) ||
	    period * 1000 > LONGEST_TIMED_PERIOD_MS * rate)
		return NULL;
	header->keeps_time = true;
	/* The daemon wakes us when the state changes. */
	if (header->state != DRENDER_STATE_RUNNING)
		return NULL;
	ns = scale64_up(period - segment_room(newest), NSEC_PER_SEC, rate);
	*time = ns_to_timespec(max64(ns, SHORTEST_SLEEP_NS));
	return time;
}

int stream_wait(struct drender_stream *stream, enum ring_wait what,
		bool nonblock)
{
	struct pollfd wake = { .fd = stream->wake_fd, .events = POLLIN };
	bool may_time = what == WAIT_PERIOD && !nonblock;

	for (;;) {
		struct timespec time, *limit = NULL;
		int err = stream_error(stream);

		if (err || has_come(stream, what))
			return err;
		if (may_time && !wake.revents)
			limit = time_until_room(stream, &time);
		if (!limit && arm(stream, what))
			continue;
		if (nonblock)
			return failed(
				-EAGAIN,
				"the stream is not ready: poll its descriptor");
		/* It may have started to run just before we armed. */
		if (may_time && !limit)
			limit = time_until_room(stream, &time);

		pthread_mutex_unlock(&stream->lock);
		err = ppoll(&wake, 1, limit, NULL) < 0 ? -errno : 0;
		pthread_mutex_lock(&stream->lock);
		if (err)
			return failed(err, "the wait was cut short: %s",
				      strerror(-err));
		if (wake.revents & POLLHUP)
			stream_check_daemon(stream);
	}
}

/* Leaves the descriptor readable just when a period can be moved. */
static void settle_descriptor(struct drender_stream *stream)
{
	if (stream->polled && !stream_newest(stream)->ring.header->error &&
	    (stream->last_wait > WAIT_PERIOD || !has_come(stream, WAIT_PERIOD)))
		arm(stream, WAIT_PERIOD);
}

void stream_take_turn(struct drender_stream *stream)
{
	pthread_mutex_lock(&stream->turn);
	pthread_mutex_lock(&stream->lock);
}

void stream_end_turn(struct drender_stream *stream)
{
	pthread_mutex_unlock(&stream->lock);
	pthread_mutex_unlock(&stream->turn);
}

ssize_t drender_stream_available(struct drender_stream *stream)
{
	/* A thread that has the turn looks after the descriptor itself. */
	bool our_turn = !pthread_mutex_trylock(&stream->turn);
	ssize_t result;

	pthread_mutex_lock(&stream->lock);
	stream_check_daemon(stream);
	if (our_turn)
		settle_descriptor(stream);
	result = stream_error(stream);
	if (!result)
		result = movable(stream);
	pthread_mutex_unlock(&stream->lock);
	if (our_turn)
		pthread_mutex_unlock(&stream->turn);
	return result;
}

int drender_stream_fd(struct drender_stream *stream)
{
	if (atomic_exchange(&stream->polled, true))
		return stream->wake_fd;
	pthread_mutex_lock(&stream->lock);
	/* poll() has no alarm of ours, so the daemon must set its own again. */
	if (atomic_exchange(&stream_newest(stream)->ring.header->keeps_time, 0))
		connection_call(&stream->daemon, REQUEST_LOOK, NULL, 0, NULL);
	pthread_mutex_unlock(&stream->lock);
	drender_stream_available(stream);
	return stream->wake_fd;
}

static int64_t move_frames(struct drender_stream *stream, void *data,
			   int64_t frames)
{
	struct segment *newest = stream_newest(stream);

	if (stream_reads(stream))
		return segment_read(newest, data, frames);
	frames = min64(frames, segment_room(newest));
	if (frames) {
		segment_write(newest, data, frames);
		stream_announce(stream);
	}
	return frames;
}

/* Each piece of a write may wake the mixer, so a short one waits to go whole. */
static bool would_be_split(struct drender_stream *stream, size_t frames)
{
	return !stream_reads(stream) &&
	       frames <= stream_newest(stream)->shape.period_frames &&
	       (int64_t)frames > movable(stream);
}

ssize_t stream_transfer(struct drender_stream *stream, void *data,
			size_t frames, bool nonblock)
{
	size_t moved = 0;
	int err;

	stream_take_turn(stream);
	err = stream_error(stream);
	if (!err && !nonblock && would_be_split(stream, frames))
		err = stream_wait(stream, WAIT_PERIOD, false);
	while (!err && moved < frames) {
		size_t done = moved * stream_newest(stream)->ring.frame_bytes;
		size_t left = frames - moved;

		moved += move_frames(stream, (char *)data + done,
				     left < INT32_MAX ? left : INT32_MAX);
		if (moved < frames)
			err = stream_wait(stream, WAIT_PERIOD, nonblock);
	}
	if (!err)
		settle_descriptor(stream);
	stream_end_turn(stream);
	return moved ? (ssize_t)moved : err;
}

ssize_t drender_stream_write(struct drender_stream *stream, const void *data,
			     size_t frames)
{
	if (stream_reads(stream))
		return failed(-EBADF, "cannot write to a stream that records");
	return stream_transfer(stream, (void *)data, frames, stream->nonblock);
}

ssize_t drender_stream_read(struct drender_stream *stream, void *data,
			    size_t frames)
{
	if (!stream_reads(stream))
		return failed(-EBADF, "cannot read from a stream that plays");
	return stream_transfer(stream, data, frames, stream->nonblock);
}

int stream_drain(struct drender_stream *stream, bool nonblock)
{
	struct segment *newest;
	int err;

	stream_take_turn(stream);
	newest = stream_newest(stream);
	err = stream_error(stream);
	if (!err && newest->drain_asked_at != newest->transferred) {
		newest->drain_asked_at = newest->transferred;
		err = connection_call(&stream->daemon, REQUEST_DRAIN, NULL, 0,
				      NULL);
	}
	if (!err)
		err = stream_wait(stream, WAIT_DRAINED, nonblock);
	stream_end_turn(stream);
	return err;
}

int drender_stream_drain(struct drender_stream *stream)
{
	if (stream_reads(stream))
		return failed(-EBADF, "cannot drain a stream that records");
	return stream_drain(stream, stream->nonblock);
}
