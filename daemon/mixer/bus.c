// SPDX-License-Identifier: MIT
#include "daemon/mixer/bus.h"

/* Long enough ago for any sum of frames and reach to stay negative. */
#define NEVER_SOUNDED (-(1LL << 32))

struct bus *bus_new(uint32_t rate, const struct pcm *pcm)
{
	const struct drender_format *device = &pcm->format;
	struct bus *bus = calloc(1, sizeof(*bus));
	int64_t frames = scale64_up(pcm->buffer_frames, rate, device->rate);

	if (!bus)
		return NULL;
	list_init(&bus->node);
	bus->rate = rate;
	bus->device_rate = device->rate;
	bus->sound_end = NEVER_SOUNDED;
	if (rate != device->rate) {
		bus->resampler = resampler_new(rate, device->rate,
					       device->channels);
		if (!bus->resampler)
			goto free_bus;
		bus->reach = resampler_reach(bus->resampler);
	}
	if (sums_alloc(&bus->sums, frames + 2 * bus->reach + 2,
		       device->channels))
		return bus;
free_bus:
	bus_free(bus);
	return NULL;
}

void bus_free(struct bus *bus)
{
	if (bus->resampler)
		resampler_free(bus->resampler);
	free(bus->sums.samples);
	free(bus);
}

int64_t bus_time_of(const struct bus *bus, int64_t frame)
{
	return bus->origin + scale64_up(frame, bus->device_rate, bus->rate);
}

/* A frame fills the half period on each side of its time. */
int64_t bus_time_to_follow(const struct bus *bus, const struct bus *before,
			   int64_t end_frame)
{
	int64_t edge = scale64(2 * end_frame - 1, 8LL * bus->device_rate,
			       before->rate);
	int64_t half_period = 8LL * bus->device_rate / bus->rate;

	/* Those are in sixteenths. */
	return before->origin + scale64(edge + half_period + 8, 1, 16);
}

static int64_t first_frame_from(const struct bus *bus, int64_t time)
{
	return scale64_up(time - bus->origin, bus->rate, bus->device_rate);
}

static int64_t frame_at(const struct bus *bus, int64_t time)
{
	return scale64(time - bus->origin, bus->rate, bus->device_rate);
}

/* The first frame that nothing before this time uses. */
static int64_t first_unused(const struct bus *bus, int64_t time)
{
	return frame_at(bus, time - 1) + bus->reach + 1;
}

int64_t bus_first_time_using(const struct bus *bus, int64_t frame)
{
	return bus_time_of(bus, frame - bus->reach);
}

int64_t bus_time_done_with(const struct bus *bus, int64_t end_frame)
{
	return bus_time_of(bus, end_frame + bus->reach);
}

void bus_follow(struct bus *bus, int64_t heard_time, int64_t safe_time)
{
	bus->heard = frame_at(bus, heard_time);
	bus->safe = first_unused(bus, safe_time);
}

int64_t bus_enter(struct bus *bus, int64_t heard_time, int64_t safe_time,
		  int64_t time)
{
	int64_t ringing = scale64_up(bus->reach, bus->device_rate, bus->rate);

	if (bus->sound_end + bus->reach > bus->heard)
		return max64(bus->safe, first_frame_from(bus, time));

	bus->origin = max64(time, safe_time + ringing);
	bus_follow(bus, heard_time, safe_time);
	bus->cleared = bus->heard - bus->reach;
	bus->sound_end = 0;
	return 0;
}

void bus_cut(struct bus *bus)
{
	bus->cut = true;
	bus->cleared = min64(bus->cleared, bus->safe);
	bus->sound_end = min64(bus->sound_end, bus->safe);
}

void bus_begin(struct bus *bus, int64_t time, int64_t frames)
{
	const struct frame_ring *sums = &bus->sums;

	if (time >= bus_time_done_with(bus, bus->sound_end)) {
		bus->needed = NEVER_SOUNDED;
		return;
	}
	bus->needed = first_unused(bus, time + frames);
	bus->cleared = max64(bus->cleared, bus->needed - sums->mask - 1);
	while (bus->cleared < bus->needed) {
		int64_t piece = bus->needed - bus->cleared;
		double *stale = sums_span(sums, bus->cleared, &piece);

		mix_clear(stale, piece * sums->channels);
		bus->cleared += piece;
	}
}

void bus_add(struct bus *bus, const struct mix_matrix *identity, double *to,
	     int64_t time, int64_t frames)
{
	int64_t first = time - bus->origin;

	if (bus->needed == NEVER_SOUNDED)
		return;
	if (bus->resampler) {
		resampler_add(bus->resampler, &bus->sums, first, to, frames);
		return;
	}
	while (frames) {
		int64_t piece = frames;
		const double *from = sums_span(&bus->sums, first, &piece);

		mix_add(identity, to, from, piece, (struct mix_gain){ 1, 1 });
		to += piece * bus->sums.channels;
		first += piece;
		frames -= piece;
	}
}
