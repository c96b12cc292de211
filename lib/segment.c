// SPDX-License-Identifier: MIT
#include <errno.h>
#include <sys/mman.h>

#include "lib/segment.h"

#define REPORT_TRIES 100
#define LONGEST_ESTIMATE_NS (10 * NSEC_PER_SEC)

int segment_map(struct segment *segment, const struct wire_ring *shape, int fd)
{
	void *memory;

	*segment = (struct segment){
		.shape = *shape,
		.ring.capacity = shape->capacity_frames,
		.ring.frame_bytes = drender_frame_bytes(&shape->format),
	};
	memory = mmap(NULL, ring_bytes(&segment->ring), PROT_READ | PROT_WRITE,
		      MAP_SHARED, fd, 0);
	if (memory == MAP_FAILED)
		return failed(-errno, "cannot map the stream's queue: %m");
	segment->ring.header = memory;
	return 0;
}

void segment_unmap(struct segment *segment)
{
	munmap(segment->ring.header, ring_bytes(&segment->ring));
}

int64_t segment_done(const struct segment *segment)
{
	return segment->ring.header->done;
}

static struct ring_progress latest_report(const struct segment *segment)
{
	struct ring_header *header = segment->ring.header;
	struct ring_progress report;

	for (int tries = 0; tries < REPORT_TRIES; tries++) {
		uint32_t sequence = header->sequence;

		report.done = header->done;
		report.mixed = header->mixed;
		report.cursor = header->cursor;
		report.lead = header->lead;
		report.time_ns = header->time_ns;
		if (!(sequence & 1) && sequence == header->sequence)
			return report;
	}
	/* The daemon was preempted, or killed, in the middle of a report. */
	report.mixed = report.done;
	return report;
}

struct segment_estimate segment_estimate(struct segment *segment,
					 int64_t now_ns)
{
	struct ring_progress report = latest_report(segment);
	int64_t age = clamp64(now_ns - report.time_ns, 0, LONGEST_ESTIMATE_NS);
	int64_t cursor = report.cursor +
			 age * segment->shape.format.rate / NSEC_PER_SEC;

	segment->heard = max64(segment->heard,
			       clamp64(cursor, report.done, report.mixed));
	return (struct segment_estimate){
		.heard = segment->heard,
		.taken = clamp64(cursor + report.lead, report.done,
				 report.mixed),
	};
}

int64_t segment_room(struct segment *segment)
{
	int64_t taken = segment_estimate(segment, monotonic_ns()).taken;

	return max64(taken + segment->shape.queue_frames - segment->transferred,
		     0);
}

void segment_write(struct segment *segment, const void *data, int64_t frames)
{
	const struct ring *ring = &segment->ring;

	while (frames) {
		int64_t piece = frames;
		void *to = ring_span(ring, segment->transferred, &piece);

		memcpy(to, data, piece * ring->frame_bytes);
		data = (const char *)data + piece * ring->frame_bytes;
		segment->transferred += piece;
		frames -= piece;
	}
	ring->header->transferred = segment->transferred;
}

int64_t segment_readable(struct segment *segment)
{
	struct ring_header *header = segment->ring.header;
	int64_t waiting = segment_done(segment) - segment->transferred;
	int64_t lost = waiting - segment->shape.queue_frames;

	if (lost <= 0)
		return waiting;
	header->lost += lost;
	header->overruns++;
	segment->transferred += lost;
	header->transferred = segment->transferred;
	return waiting - lost;
}

static void copy_out(const struct ring *ring, int64_t first, char *data,
		     int64_t frames)
{
	while (frames) {
		int64_t piece = frames;
		const void *from = ring_span(ring, first, &piece);

		memcpy(data, from, piece * ring->frame_bytes);
		data += piece * ring->frame_bytes;
		first += piece;
		frames -= piece;
	}
}

int64_t segment_read(struct segment *segment, void *data, int64_t frames)
{
	const struct ring *ring = &segment->ring;
	int64_t count;

	/* The daemon never waits, so it may lap us while we copy. */
	do {
		count = min64(frames, segment_readable(segment));
		copy_out(ring, segment->transferred, data, count);
	} while (segment_done(segment) + RING_MAX_DELIVERY >
		 segment->transferred + ring->capacity);

	segment->transferred += count;
	ring->header->transferred = segment->transferred;
	return count;
}
