// SPDX-License-Identifier: MIT
/* A stream's counts, worked out from shared memory and the clock. */
#include "lib/stream.h"

/* A program that only polls the status must still learn of a dead daemon. */
#define DAEMON_CHECK_NS (20 * NSEC_PER_MSEC)

static void count_writer(struct drender_stream *stream, int64_t now_ns,
			 struct drender_status *status)
{
	for (unsigned int i = 0; i < stream->segment_count; i++) {
		struct segment *segment = &stream->segments[i];
		struct segment_estimate now = segment_estimate(segment, now_ns);
		int64_t queued = segment->transferred - now.taken;
		uint32_t rate = segment->shape.format.rate;

		status->transferred += segment->transferred;
		status->position += now.heard;
		status->queued += scale64_up(queued, status->format.rate, rate);
		status->delay += scale64_up(segment->transferred - now.heard,
					    status->format.rate, rate);
		status->available = max64(status->queue_frames - queued, 0);
	}
	if (status->state == DRENDER_STATE_IDLE && status->delay)
		status->state = DRENDER_STATE_RUNNING;
}

static void count_reader(struct segment *segment, struct drender_status *status)
{
	struct ring_header *header = segment->ring.header;

	status->queued = segment_readable(segment);
	status->available = status->queued;
	status->delay = status->queued;
	status->underruns = header->overruns;
	status->lost = header->lost;
	status->transferred += segment->transferred - status->lost;
	status->position += segment->transferred + status->queued;
}

int drender_stream_status(struct drender_stream *stream,
			  struct drender_status *status)
{
	int err = sized_check(status,
			      sizeof_through(struct drender_status, lost));
	int64_t now_ns = monotonic_ns();
	struct drender_status ours;
	struct segment *newest;

	if (err)
		return err;
	pthread_mutex_lock(&stream->lock);
	if (now_ns - stream->checked_ns > DAEMON_CHECK_NS)
		stream_check_daemon(stream);
	newest = stream_newest(stream);
	ours = (struct drender_status){
		.id = newest->shape.stream_id,
		.state = newest->ring.header->state,
		.format = newest->shape.format,
		.queue_frames = newest->shape.queue_frames,
		.period_frames = newest->shape.period_frames,
		.underruns = newest->ring.header->underruns,
		.transferred = stream->earlier_frames,
		.position = stream->earlier_frames,
	};
	if (stream_reads(stream))
		count_reader(newest, &ours);
	else
		count_writer(stream,
			     stream->error ? stream->checked_ns : now_ns,
			     &ours);
	err = stream_error(stream);
	pthread_mutex_unlock(&stream->lock);

	if (err)
		ours.state = DRENDER_STATE_STOPPED;
	sized_copy_out(status, &ours, sizeof(ours));
	return err;
}
