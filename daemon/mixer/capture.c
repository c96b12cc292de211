// SPDX-License-Identifier: MIT
/*
 * One cycle of an input, and the readers of an input or of the mix.  They are
 * never waited for: one that falls behind finds its oldest frames overwritten.
 * Context: the audio thread, with the engine's lock.
 */
#include "daemon/dsp/convert.h"
#include "daemon/mixer/engine.h"

/* Gets up to *frames of the tap, at the reader's rate, from its frame first. */
static const double *read_tap(struct engine *engine, struct voice *voice,
			      int64_t first, int64_t *frames)
{
	double *resampled = engine->scratch[0];

	if (!voice->resampler)
		return sums_span(&engine->tap, first, frames);
	memset(resampled, 0, *frames * engine->tap.channels * sizeof(double));
	resampler_add(voice->resampler, &engine->tap, first, resampled,
		      *frames);
	return resampled;
}

static void feed(struct engine *engine, struct voice *voice)
{
	const struct drender_format *format = &voice->shape.format;
	int64_t reach = voice->resampler ? resampler_reach(voice->resampler) :
					   0;
	uint32_t device_rate = engine->pcm->format.rate;
	double *mixed = engine->scratch[1];
	int64_t end;

	if (!voice->placed) {
		voice->placed = true;
		voice->offset = scale64_up(engine->safe, format->rate,
					   device_rate) -
				voice->played;
	}
	end = scale64_up(engine->played - reach, format->rate, device_rate) -
	      voice->offset;

	while (voice->played < end) {
		int64_t frames = min64(end - voice->played, RING_MAX_DELIVERY);
		void *to = ring_span(&voice->ring, voice->played, &frames);
		const double *from = read_tap(engine, voice,
					      voice->played + voice->offset,
					      &frames);
		size_t samples = frames * format->channels;

		memset(mixed, 0, samples * sizeof(*mixed));
		ramp_mix(&voice->gain, &voice->matrix, mixed, from,
			 voice->played, frames);
		convert_encode(format->sample, to, mixed, samples,
			       voice->played * format->channels);
		voice->played += frames;
		voice->ring.header->done = voice->played;
	}
}

_Static_assert(SCRATCH_SAMPLES / DRENDER_MAX_CHANNELS >= RING_MAX_DELIVERY,
	       "a delivery must fit the work areas");

int64_t readers_feed(struct engine *engine)
{
	int64_t due = INT32_MAX;
	struct stream *stream;

	if (!engine->tap.samples)
		return due;
	list_for_each_entry(stream, &engine->streams, node) {
		struct voice *voice = stream_newest(stream);
		int64_t period = voice->shape.period_frames, queued;

		if (!stream->reads)
			continue;
		if (stream_is_held(stream)) {
			voice->placed = false;
			continue;
		}
		feed(engine, voice);
		queued = stream_queued(stream);
		due = min64(due, scale64_up(period - queued % period,
					    engine->pcm->format.rate,
					    voice->shape.format.rate));
	}
	return due;
}

/* Returns the frames that came, at most a buffer of them, or an error. */
static int64_t fill_tap(struct engine *engine)
{
	struct pcm *pcm = engine->pcm;
	int64_t total = 0, frames;
	ssize_t got;

	do {
		double *to;

		frames = min64(SCRATCH_SAMPLES / pcm->format.channels,
			       pcm->buffer_frames - total);
		to = sums_span(&engine->tap, engine->played, &frames);
		got = pcm->ops->read(pcm, engine->device_data, frames);
		if (got < 0)
			return got;
		convert_decode(pcm->format.sample, to, engine->device_data,
			       got * pcm->format.channels);
		engine->played += got;
		total += got;
	} while (got == frames && total < pcm->buffer_frames);
	return total;
}

int64_t capture_cycle(struct engine *engine)
{
	struct stream *stream;
	int64_t got, due;

	engine->now_ns = monotonic_ns();
	list_for_each_entry(stream, &engine->streams, node) {
		stream_update(stream);
		engine->started |= stream_is_busy(stream);
	}
	if (!engine->started)
		return INT32_MAX;

	/* The first reader gets the device's first frame; others join now. */
	got = fill_tap(engine);
	if (got < 0)
		return got;
	engine->safe = engine->played == got ? 0 : engine->played;
	due = readers_feed(engine);
	return min64(due, engine->pcm->buffer_frames / 3);
}
