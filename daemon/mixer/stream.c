// SPDX-License-Identifier: MIT
#include <errno.h>
#include <sys/socket.h>

#include "daemon/mixer/stream.h"

/* A client cannot wake the audio thread for less time, or sound, than this. */
#define THROTTLE_MS 1

bool voice_may_start(const struct voice *voice)
{
	int64_t ready = voice_end(voice) - voice->mixed;

	return ready > 0 && (ready >= voice->shape.start_frames ||
			     voice->ended || voice->drain_to > voice->mixed);
}

bool stream_is_busy(const struct stream *stream)
{
	const struct voice *voice;

	if (stream->reads)
		return !stream_is_held(stream);
	list_for_each_entry(voice, &stream->voices, node)
		if (voice->played < voice->mixed || voice_may_start(voice))
			return true;
	return false;
}

const struct voice *stream_next_voice(const struct stream *stream)
{
	const struct voice *voice;

	list_for_each_entry(voice, &stream->voices, node)
		if (voice->played < voice_end(voice))
			return voice;
	return stream_newest(stream);
}

enum drender_state stream_state(const struct stream *stream, bool has_device)
{
	if (stream->error)
		return DRENDER_STATE_STOPPED;
	if (stream->paused)
		return DRENDER_STATE_PAUSED;
	if (!has_device)
		return DRENDER_STATE_NO_DEVICE;
	return stream_is_busy(stream) ? DRENDER_STATE_RUNNING :
					DRENDER_STATE_IDLE;
}

static void read_written(struct stream *stream)
{
	if (!stream->reads && !voice_read_written(stream_newest(stream)))
		stream_fail(
			stream,
			failed(-EPROTO,
			       "the program has damaged its stream's shared memory"));
}

void stream_add_voice(struct stream *stream, struct voice *voice)
{
	if (!list_empty(&stream->voices)) {
		struct voice *before = stream_newest(stream);

		read_written(stream);
		before->ended = true;
		memcpy(voice->ring.header->error_text,
		       before->ring.header->error_text, ERROR_TEXT_SIZE);
	}
	list_add_tail(&voice->node, &stream->voices);
	voice->dropped = stream->error;
	voice->ended = stream->error;
	voice->ring.header->error = stream->error;
	voice_change(voice, stream_is_held(stream), stream->gain);
	stream->hungry = false;
	stream->was_running = false;
	stream->asked_ns = 0;
}

void stream_drain(struct stream *stream)
{
	read_written(stream);
	stream_newest(stream)->drain_to = stream_newest(stream)->written;
}

void stream_drop(struct stream *stream)
{
	struct voice *voice;

	list_for_each_entry(voice, &stream->voices, node) {
		voice->ended = true;
		voice->dropped = true;
	}
	stream->changed = true;
}

void stream_fail(struct stream *stream, int err)
{
	struct ring_header *header = stream_newest(stream)->ring.header;
	char text[ERROR_TEXT_SIZE] = "";

	if (stream->error)
		return;
	stream->error = err;
	stream_drop(stream);
	strscpy(text, drender_last_error(), sizeof(text));
	memcpy(header->error_text, text, sizeof(text));
	header->error = err;
	stream_wake(stream);
}

void stream_update(struct stream *stream)
{
	struct voice *voice;

	read_written(stream);
	if (!stream->changed)
		return;
	stream->changed = false;
	stream->was_running = false;
	list_for_each_entry(voice, &stream->voices, node) {
		if (!stream->reads)
			voice_change(voice, stream_is_held(stream),
				     stream->gain);
		else if (voice->dropped)
			voice->limit = 0;
		else if (voice->placed)
			ramp_turn(&voice->gain, voice->played,
				  voice->shape.format.rate, stream->gain);
		else
			voice->gain = ramp_steady(stream->gain);
	}
}

bool stream_listen(struct stream *stream)
{
	char bytes[64];
	ssize_t count = recv(stream->wake_fd, bytes, sizeof(bytes),
			     MSG_DONTWAIT);

	if (count < 0 && errno == EAGAIN)
		return true;
	if (count <= 0)
		return false;
	if (count > stream->bytes_allowed) {
		stream_fail(
			stream,
			failed(-EPROTO,
			       "the program has written to its stream's poll descriptor"));
		return false;
	}
	stream->bytes_allowed -= count;
	stream->hungry = false;
	return true;
}

void stream_wake(struct stream *stream)
{
	/* If the socket is full, the client has plenty to wake it already. */
	send(stream->wake_fd, "", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
}

int64_t stream_queued(const struct stream *stream)
{
	const struct voice *newest = stream_newest(stream);

	if (!stream->reads)
		return newest->written - voice_taken(newest);
	return newest->played -
	       clamp64(newest->ring.header->transferred, 0, newest->played);
}

static bool has_come(const struct stream *stream, enum ring_wait what)
{
	const struct voice *newest = stream_newest(stream), *voice;
	const struct wire_ring *shape = &newest->shape;
	unsigned int unplayed = 0;
	int64_t written;

	if (stream->error)
		return true;
	if (what == WAIT_PERIOD && stream->reads)
		return stream_queued(stream) >= shape->period_frames;
	/* The client may have written more since we took in its count. */
	written = newest->ring.header->transferred;
	if (what == WAIT_PERIOD)
		return written <= voice_taken(newest) + shape->queue_frames -
					  shape->period_frames;
	if (what == WAIT_DRAINED && written > newest->played)
		return false;

	/* The client keeps each ring from its oldest unplayed one onwards. */
	list_for_each_entry(voice, &stream->voices, node)
		if (!voice->dropped &&
		    (unplayed || voice->played < voice->written))
			unplayed++;
	return what == WAIT_DRAINED ? !unplayed :
				      unplayed < PROTOCOL_MAX_FORMATS;
}

void stream_report(struct stream *stream, int64_t now_ns, bool has_device)
{
	struct ring_header *header = stream_newest(stream)->ring.header;
	enum drender_state state = stream_state(stream, has_device);
	bool starts = state == DRENDER_STATE_RUNNING && !stream->was_running;
	struct voice *voice;
	uint32_t waiting;

	stream->was_running = state == DRENDER_STATE_RUNNING;
	atomic_store_explicit(&header->state, state, memory_order_relaxed);
	atomic_store_explicit(&header->underruns, stream->underruns,
			      memory_order_relaxed);
	list_for_each_entry(voice, &stream->voices, node)
		voice_report(voice, now_ns);

	waiting = header->waiting;
	if (waiting &&
	    (has_come(stream, waiting) || (starts && header->keeps_time)) &&
	    atomic_compare_exchange_strong(&header->waiting, &waiting,
					   WAIT_NOTHING))
		stream_wake(stream);
}

bool stream_ask_for_data(struct stream *stream, int64_t now_ns, bool throttle)
{
	struct voice *newest = stream_newest(stream);
	struct ring_header *header = newest->ring.header;
	int64_t brought = newest->written - stream->asked_at;

	if (stream->reads || stream->hungry || stream_is_held(stream) ||
	    (newest->placed && newest->mixed < newest->written))
		return true;
	if (throttle &&
	    now_ns - stream->asked_ns < THROTTLE_MS * NSEC_PER_MSEC &&
	    brought * 1000 < (int64_t)THROTTLE_MS * newest->shape.format.rate)
		return false;

	stream->hungry = true;
	stream->asked_ns = now_ns;
	stream->asked_at = newest->written;
	if (stream->bytes_allowed < 2 * PROTOCOL_MAX_FORMATS)
		stream->bytes_allowed++;
	header->hungry = 1;
	/* Data that came just before we asked has not been announced. */
	return header->transferred == newest->written;
}
