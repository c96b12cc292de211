// SPDX-License-Identifier: MIT
/* A stream's life: opening, changing, rejoining a new daemon, closing. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/stream.h"

/* Makes a request that a ring answers.  wake_fd is for REQUEST_OPEN. */
static int request_ring(struct drender_stream *stream, enum request_type type,
			const void *body, size_t size, struct segment *segment,
			int *wake_fd)
{
	unsigned int fd_count = wake_fd ? 2 : 1;
	struct wire_ring shape;
	struct message reply = {
		.body = &shape,
		.size = sizeof(shape),
		.fd_count = fd_count,
	};
	int err = connection_call(&stream->daemon, type, body, size, &reply);

	if (err < 0)
		return err;
	if (reply.fd_count == fd_count)
		err = segment_map(segment, &shape, reply.fds[0]);
	else
		err = failed(
			-EMFILE,
			"too many open files for another stream: raise ulimit -n");
	if (!err && wake_fd)
		*wake_fd = reply.fds[--reply.fd_count];
	message_close_fds(&reply);
	return err;
}

static void unmap_segments(struct segment *segments, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		segment_unmap(&segments[i]);
}

static int read_params(struct drender_stream *stream,
		       const struct drender_params *params)
{
	struct wire_open *request = &stream->opened_with;

	request->ring.format = params->format;
	request->ring.queue_frames = params->queue_frames;
	request->ring.period_frames = params->period_frames;
	request->ring.start_frames = params->start_frames;
	request->flags = params->flags & ~DRENDER_NONBLOCK;
	request->volume_db = params->volume_db;
	strscpy(request->name,
		params->name ? params->name : program_invocation_short_name,
		sizeof(request->name));
	if (params->device)
		strscpy(request->device, params->device,
			sizeof(request->device));
	stream->nonblock = params->flags & DRENDER_NONBLOCK;
	return connection_init(&stream->daemon, params->on_behalf_of);
}

int drender_stream_open(struct drender_stream **result,
			const struct drender_params *params)
{
	struct drender_stream *stream;
	int err = sized_check(params, sizeof_through(struct drender_params,
						     on_behalf_of));

	*result = NULL;
	if (err)
		return err;
	stream = calloc(1, sizeof(*stream));
	if (!stream)
		return failed(-ENOMEM, "out of memory");
	pthread_mutex_init(&stream->turn, NULL);
	pthread_mutex_init(&stream->lock, NULL);
	stream->wake_fd = -1;
	stream->gains[0] = 1;
	stream->gains[1] = 1;

	err = read_params(stream, params);
	if (!err)
		err = connection_open(&stream->daemon);
	if (!err)
		err = request_ring(stream, REQUEST_OPEN, &stream->opened_with,
				   sizeof(stream->opened_with),
				   stream->segments, &stream->wake_fd);
	if (err) {
		drender_stream_close(stream);
		return err;
	}
	stream->segment_count = 1;
	*result = stream;
	return 0;
}

void drender_stream_close(struct drender_stream *stream)
{
	if (!stream)
		return;
	stream_cancel_callback(stream);
	connection_destroy(&stream->daemon);
	if (stream->wake_fd >= 0)
		close(stream->wake_fd);
	unmap_segments(stream->segments, stream->segment_count);
	pthread_mutex_destroy(&stream->turn);
	pthread_mutex_destroy(&stream->lock);
	free(stream);
}

int drender_stream_stop(struct drender_stream *stream)
{
	return connection_call(&stream->daemon, REQUEST_STOP, NULL, 0, NULL);
}

int drender_stream_pause(struct drender_stream *stream, int paused)
{
	return connection_call(&stream->daemon, REQUEST_PAUSE, &paused,
			       sizeof(paused), NULL);
}

int drender_stream_set_volume(struct drender_stream *stream, float db)
{
	return connection_call(&stream->daemon, REQUEST_SET_VOLUME, &db,
			       sizeof(db), NULL);
}

int drender_stream_set_gains(struct drender_stream *stream, float left,
			     float right)
{
	float gains[] = { left, right };
	int err = connection_call(&stream->daemon, REQUEST_SET_GAINS, gains,
				  sizeof(gains), NULL);

	if (err)
		return err;
	pthread_mutex_lock(&stream->lock);
	memcpy(stream->gains, gains, sizeof(gains));
	pthread_mutex_unlock(&stream->lock);
	return 0;
}

void drender_stream_set_nonblock(struct drender_stream *stream, int nonblock)
{
	stream->nonblock = nonblock;
}

int drender_stream_drop(struct drender_stream *stream)
{
	struct segment fresh;
	int err;

	pthread_mutex_lock(&stream->lock);
	err = request_ring(stream, REQUEST_DROP, NULL, 0, &fresh, NULL);
	if (!err) {
		unmap_segments(stream->segments, stream->segment_count);
		stream->segments[0] = fresh;
		stream->segment_count = 1;
		stream->earlier_frames = 0;
	}
	pthread_mutex_unlock(&stream->lock);
	return err;
}

static int add_segment(struct drender_stream *stream,
		       const struct wire_ring *shape)
{
	int err = request_ring(stream, REQUEST_SET_FORMAT, shape,
			       sizeof(*shape),
			       &stream->segments[stream->segment_count], NULL);

	if (!err)
		stream->segment_count++;
	return err;
}

int drender_stream_set_format(struct drender_stream *stream,
			      const struct drender_format *format,
			      uint32_t queue_frames)
{
	struct wire_ring shape = {
		.format = *format,
		.queue_frames = queue_frames,
	};
	int err;

	stream_take_turn(stream);
	if (stream->callback_buffer)
		err = failed(
			-EBUSY,
			"a stream keeps its format while it has a callback");
	else
		err = stream_wait(stream, WAIT_FORMAT_SLOT, stream->nonblock);
	if (!err)
		err = add_segment(stream, &shape);
	stream_end_turn(stream);
	return err;
}

/* Queues again what had not been heard when the old daemon was found gone. */
static int64_t requeue(struct segment *to, struct segment *from,
		       int64_t gone_ns)
{
	int64_t first = max64(segment_estimate(from, gone_ns).heard,
			      from->transferred - from->ring.capacity);

	for (int64_t at = first; at < from->transferred;) {
		int64_t frames = from->transferred - at;
		const void *data = ring_span(&from->ring, at, &frames);

		segment_write(to, data, frames);
		at += frames;
	}
	return first;
}

/* Opens the stream anew, with a ring in fresh[] for each that it has now. */
static int reopen(struct drender_stream *stream, struct segment *fresh,
		  int64_t *heard, int *wake_fd)
{
	struct ring_header *old_state = stream_newest(stream)->ring.header;
	struct wire_open request = stream->opened_with;
	unsigned int count = 0;
	int err = connection_open(&stream->daemon);

	request.flags &= ~DRENDER_PAUSED;
	if (old_state->state == DRENDER_STATE_PAUSED)
		request.flags |= DRENDER_PAUSED;
	request.volume_db = old_state->volume_db;

	while (!err && count < stream->segment_count) {
		struct segment *old = &stream->segments[count];

		request.ring = old->shape;
		if (count)
			err = request_ring(stream, REQUEST_SET_FORMAT,
					   &old->shape, sizeof(old->shape),
					   &fresh[count], NULL);
		else
			err = request_ring(stream, REQUEST_OPEN, &request,
					   sizeof(request), fresh, wake_fd);
		if (err)
			break;
		if (!count)
			err = connection_call(&stream->daemon,
					      REQUEST_SET_GAINS, stream->gains,
					      sizeof(stream->gains), NULL);
		if (stream_reads(stream))
			*heard += old->transferred - old->ring.header->lost;
		else
			*heard += requeue(&fresh[count], old,
					  stream->checked_ns);
		count++;
	}
	if (err)
		unmap_segments(fresh, count);
	return err;
}

static int rejoin(struct drender_stream *stream)
{
	struct segment fresh[PROTOCOL_MAX_FORMATS];
	int64_t heard = 0;
	int wake_fd = -1;
	int err = reopen(stream, fresh, &heard, &wake_fd);

	if (!err) {
		dup3(wake_fd, stream->wake_fd, O_CLOEXEC);
		unmap_segments(stream->segments, stream->segment_count);
		memcpy(stream->segments, fresh,
		       stream->segment_count * sizeof(*fresh));
		stream->earlier_frames += heard;
		stream->error = 0;
		stream_announce(stream);
	}
	if (wake_fd >= 0)
		close(wake_fd);
	return err;
}

int drender_stream_reconnect(struct drender_stream *stream)
{
	int err;

	stream_take_turn(stream);
	stream_check_daemon(stream);
	err = stream_error(stream);
	if (err == -EPIPE)
		err = rejoin(stream);
	stream_end_turn(stream);
	return err;
}
