// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "daemon/dsp/convert.h"
#include "daemon/mixer/voice.h"

/* No device holds more than this, in seconds, that cannot be taken back. */
#define LONGEST_DEVICE_DELAY 10

/*
 * Frames leave the queue once it is too late to change them, but stay in the
 * ring until they have been played, in case the device goes away.
 */
static uint32_t capacity_for(const struct wire_ring *shape)
{
	return shape->queue_frames + shape->format.rate / 8 +
	       2 * RING_MAX_DELIVERY;
}

size_t voice_cost(const struct wire_ring *shape)
{
	size_t bus_bytes = (size_t)shape->format.rate * sizeof(double);

	return capacity_for(shape) * drender_frame_bytes(&shape->format) +
	       bus_bytes;
}

/* The seals stop a client from making our own reads fault. */
static int share_ring(struct ring *ring)
{
	int fd = memfd_create("drender-ring", MFD_CLOEXEC | MFD_ALLOW_SEALING);
	void *memory = MAP_FAILED;
	int err;

	if (fd >= 0 && !ftruncate(fd, (off_t)ring_bytes(ring)) &&
	    !fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL))
		memory = mmap(NULL, ring_bytes(ring), PROT_READ | PROT_WRITE,
			      MAP_SHARED, fd, 0);
	if (memory != MAP_FAILED) {
		ring->header = memory;
		return fd;
	}
	err = failed(
		-errno,
		"drenderd cannot make another queue (%m): close some streams, or raise its limits");
	if (fd >= 0)
		close(fd);
	return err;
}

int voice_new(struct wire_ring *shape, struct voice **result, int *memfd)
{
	struct voice *voice = calloc(1, sizeof(*voice));

	if (!voice)
		return failed(-ENOMEM, "drenderd is out of memory");
	shape->capacity_frames = capacity_for(shape);
	list_init(&voice->node);
	voice->shape = *shape;
	voice->limit = NO_LIMIT;
	voice->ring.capacity = shape->capacity_frames;
	voice->ring.frame_bytes = drender_frame_bytes(&shape->format);
	*memfd = share_ring(&voice->ring);
	if (*memfd < 0) {
		free(voice);
		return *memfd;
	}
	*result = voice;
	return 0;
}

void voice_free(struct voice *voice)
{
	munmap(voice->ring.header, ring_bytes(&voice->ring));
	free(voice);
}

bool voice_read_written(struct voice *voice)
{
	int64_t written = voice->ring.header->transferred;
	int64_t most = voice->played + voice->ring.capacity +
		       (int64_t)LONGEST_DEVICE_DELAY * voice->shape.format.rate;

	if (voice->ended)
		return true;
	if (written < voice->written || written > most)
		return false;
	voice->written = written;
	return true;
}

void voice_follow(struct voice *voice)
{
	const struct bus *bus = voice->bus;

	voice->played = clamp64(bus->heard - voice->offset, voice->played,
				voice->mixed);
	if (!voice->placed)
		return;
	if (voice->limit == NO_LIMIT &&
	    bus->safe - voice->offset > voice->first)
		voice->faded = false;
	if (voice->mixed + voice->offset >= bus->safe)
		return;

	voice->placed = false;
	if (voice->limit == NO_LIMIT)
		voice->starved = true;
	else
		voice->limit = voice->mixed;
}

static void change_while_sounding(struct voice *voice, int64_t at, bool held,
				  struct mix_gain gain)
{
	if (held && voice->limit != NO_LIMIT)
		return;
	ramp_turn(&voice->gain, at, voice->shape.format.rate,
		  held ? (struct mix_gain){ 0, 0 } : gain);
	voice->limit = held ? voice->gain.end : NO_LIMIT;
	voice->faded = held;
}

void voice_change(struct voice *voice, bool held, struct mix_gain gain)
{
	held |= voice->dropped;
	if (voice->placed) {
		int64_t at = voice->bus->safe - voice->offset;

		bus_cut(voice->bus);
		if (at > voice->first) {
			change_while_sounding(voice, at, held, gain);
			return;
		}
		voice->placed = false;
		voice->mixed = voice->first;
	}

	/* From silence there is no click to avoid, and no bit need change. */
	voice->limit = held ? voice->mixed : NO_LIMIT;
	voice->starved &= !held;
	voice->gain = ramp_steady(voice->faded ? (struct mix_gain){ 0, 0 } :
						 gain);
	if (voice->faded)
		ramp_turn(&voice->gain, voice->mixed, voice->shape.format.rate,
			  gain);
}

void voice_place(struct voice *voice, int64_t bus_frame)
{
	voice->placed = true;
	voice->starved = false;
	voice->first = voice->mixed;
	voice->offset = bus_frame - voice->mixed;
}

void voice_mix(struct voice *voice, double *scratch)
{
	const struct drender_format *format = &voice->shape.format;
	const struct bus *bus = voice->bus;
	int64_t end = min64(voice_end(voice), bus->needed - voice->offset);

	while (voice->mixed < end) {
		int64_t frames = min64(end - voice->mixed,
				       SCRATCH_SAMPLES / format->channels);
		const void *from = ring_span(&voice->ring, voice->mixed,
					     &frames);
		double *to = sums_span(&bus->sums, voice->mixed + voice->offset,
				       &frames);

		convert_decode(format->sample, scratch, from,
			       frames * format->channels);
		ramp_mix(&voice->gain, &voice->matrix, to, scratch,
			 voice->mixed, frames);
		voice->mixed += frames;
	}
}

void voice_withdraw(struct voice *voice)
{
	int64_t oldest_kept = voice->written - voice->ring.capacity;

	if (voice->played > voice->first && voice->played < voice->mixed)
		voice->faded = true;
	voice->played = max64(voice->played, oldest_kept);
	voice->mixed = voice->played;
	voice->placed = false;
}

int64_t voice_taken(const struct voice *voice)
{
	if (!voice->bus)
		return voice->played;
	return clamp64(voice->bus->safe - voice->offset, voice->played,
		       voice->mixed);
}

void voice_report(struct voice *voice, int64_t now_ns)
{
	struct ring_header *header = voice->ring.header;
	const struct bus *bus = voice->bus;

	atomic_store_explicit(&header->sequence, ++voice->reports,
			      memory_order_relaxed);
	atomic_store_explicit(&header->done, voice->played,
			      memory_order_release);
	atomic_store_explicit(&header->mixed, voice->mixed,
			      memory_order_release);
	atomic_store_explicit(&header->cursor,
			      bus ? bus->heard - voice->offset : voice->played,
			      memory_order_release);
	atomic_store_explicit(&header->lead, bus ? bus->safe - bus->heard : 0,
			      memory_order_release);
	atomic_store_explicit(&header->time_ns, now_ns, memory_order_release);
	/* Also orders all this before our look at what the client waits for. */
	header->sequence = ++voice->reports;
}
