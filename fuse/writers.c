// SPDX-License-Identifier: MIT
#include "fuse/writers.h"

#define TINY_WRITE 16
#define HOLD_SECONDS 2
#define HOLD_BYTES (768 << 10)
#define LEAST_PAUSE_NS (250 * NSEC_PER_MSEC)
#define MOST_PAUSE_NS (2 * NSEC_PER_SEC)
#define HOLD_PER_WRITE_NS (2 * NSEC_PER_MSEC)

bool writers_remove(struct writers *writers, uint64_t owner)
{
	const size_t last = ARRAY_SIZE(writers->owners) - 1;
	uint64_t *owners = writers->owners;

	for (size_t i = 0; i <= last; i++) {
		if (owners[i] == owner) {
			memmove(owners + i, owners + i + 1,
				(last - i) * sizeof(owner));
			owners[last] = 0;
			return true;
		}
	}
	return false;
}

void writers_add(struct writers *writers, uint64_t owner)
{
	if (writers->owners[0] == owner)
		return;
	writers_remove(writers, owner);
	memmove(writers->owners + 1, writers->owners,
		sizeof(writers->owners) - sizeof(owner));
	writers->owners[0] = owner;
}

static bool is_sounding(struct drender_stream *stream)
{
	struct drender_status status = { .size = sizeof(status) };

	drender_stream_status(stream, &status);
	return status.queued;
}

/* The longer the run, the longer the stall that is forgiven; but not a trickle. */
static int64_t end_of_hold(const struct hold *hold, int64_t now_ns)
{
	int64_t due_ns = hold->start_ns + hold->writes * HOLD_PER_WRITE_NS;

	if (hold->writes == 1)
		return due_ns;
	return min64(now_ns, due_ns) +
	       min64(LEAST_PAUSE_NS + (now_ns - hold->start_ns) / 2,
		     MOST_PAUSE_NS);
}

void hold_note_write(struct hold *hold, size_t size,
		     struct drender_stream *stream)
{
	int64_t now_ns;

	if (size > TINY_WRITE || (!hold->writes && is_sounding(stream))) {
		hold->writes = 0;
		return;
	}
	now_ns = monotonic_ns();
	if (!hold->writes++)
		hold->start_ns = now_ns;
	hold->end_ns = end_of_hold(hold, now_ns);
}

bool hold_lasts(const struct hold *hold, const struct drender_format *format,
		size_t bytes_held)
{
	return hold->writes && bytes_held < HOLD_BYTES &&
	       bytes_held < drender_frame_bytes(format) * format->rate *
				    HOLD_SECONDS &&
	       monotonic_ns() < hold->end_ns;
}

bool hold_end(struct hold *hold)
{
	bool held = hold->writes;

	hold->writes = 0;
	return held;
}
