// SPDX-License-Identifier: MIT
/*
 * One cycle of an output.  The device's buffer is kept filled far ahead, so the
 * thread can sleep; when anything changes, the part of it that has not been
 * played is made again.  Context: the audio thread, with the engine's lock.
 */
#include <errno.h>

#include "daemon/dsp/convert.h"
#include "daemon/mixer/engine.h"

/* The first piece is short because the device is about to play it. */
#define FIRST_PIECE_FRAMES 128
/* A writer with more than this left may be woken late, to share a wake-up. */
#define AMPLE_QUEUE_MS 50

struct span {
	int64_t from, to;
};

static void follow(struct engine *engine)
{
	struct stream *stream;
	struct voice *voice;
	struct bus *bus;

	list_for_each_entry(bus, &engine->buses, node)
		bus_follow(bus, engine->heard, engine->safe);
	list_for_each_entry(stream, &engine->streams, node)
		list_for_each_entry(voice, &stream->voices, node)
			if (voice->bus)
				voice_follow(voice);
}

static int read_position(struct engine *engine)
{
	struct pcm *pcm = engine->pcm;
	struct pcm_position position = { 0 };
	int err = pcm->ops->position(pcm, &position);
	int64_t now_ns = monotonic_ns();

	if (!err) {
		engine->played = position.played;
		engine->heard = max64(engine->heard,
				      position.played - position.latency);
		engine->safe = max64(engine->safe, position.writable);
		engine->end = position.end;
	} else if (err == -ENODEV && engine->started) {
		/* It played on until it went, and that is what has woken us. */
		engine->heard = min64(
			engine->heard + scale64(now_ns - engine->now_ns,
						pcm->format.rate, NSEC_PER_SEC),
			engine->end);
	}
	engine->now_ns = now_ns;
	follow(engine);
	return err;
}

static void widen(struct span *span, int64_t from, int64_t to)
{
	if (from >= to)
		return;
	span->from = min64(span->from, from);
	span->to = max64(span->to, to);
}

static void take_changes(struct engine *engine, struct span *stale)
{
	double gain = engine->settings.gain;
	struct stream *stream;
	bool any_cut = false;
	struct voice *voice;
	struct bus *bus;

	list_for_each_entry(stream, &engine->streams, node)
		stream_update(stream);
	list_for_each_entry(bus, &engine->buses, node)
		any_cut |= bus->cut;
	if (any_cut || engine->settings_changed)
		widen(stale, engine->safe, engine->end);

	if (engine->settings_changed && engine->busy)
		ramp_turn(&engine->master, engine->safe,
			  engine->pcm->format.rate,
			  (struct mix_gain){ gain, gain });
	else if (engine->settings_changed)
		engine->master = ramp_steady((struct mix_gain){ gain, gain });
	engine->settings_changed = false;

	if (!any_cut)
		return;
	list_for_each_entry(stream, &engine->streams, node)
		list_for_each_entry(voice, &stream->voices, node)
			if (voice->placed && voice->bus && voice->bus->cut)
				voice->mixed = max64(voice_taken(voice),
						     voice->first);
	list_for_each_entry(bus, &engine->buses, node)
		bus->cut = false;
}

/* Starts a voice as soon as can be, or just as the one before it ends. */
static void start_voice(struct engine *engine, struct voice *voice,
			const struct voice *before)
{
	int64_t time = max64(engine->safe, engine->lead_in);
	int64_t joint = before ? voice_end(before) + before->offset : 0;
	struct bus *bus = voice->bus;

	if (before && before->bus == bus) {
		voice_place(voice, max64(joint, bus->safe));
		return;
	}
	if (before)
		time = max64(time, bus_time_to_follow(bus, before->bus, joint));
	voice_place(voice, bus_enter(bus, engine->heard, engine->safe, time));
}

/* Returns the time at which its data runs out, if more may yet follow on. */
static int64_t plan_stream(struct engine *engine, struct stream *stream,
			   struct span *stale)
{
	struct voice *voice, *before = NULL;
	int64_t runs_out = INT64_MAX;

	list_for_each_entry(voice, &stream->voices, node) {
		struct bus *bus = voice->bus;
		int64_t end;

		if (!voice->placed && voice->mixed < voice_end(voice) &&
		    (before || voice_may_start(voice))) {
			if (voice->starved && voice->mixed != voice->drain_to)
				stream->underruns++;
			start_voice(engine, voice, before);
		}
		if (!voice->placed)
			continue;

		before = voice;
		end = voice_end(voice) + voice->offset;
		bus->sound_end = max64(bus->sound_end, end);
		if (voice->mixed < voice_end(voice))
			widen(stale,
			      bus_first_time_using(bus, voice->mixed +
								voice->offset),
			      min64(bus_time_done_with(bus, end), engine->end));
		if (!voice->ended && voice->limit == NO_LIMIT &&
		    voice->drain_to < voice->written)
			runs_out = bus_first_time_using(bus, end);
	}
	return runs_out;
}

/* Each pair of speakers plays its average; those in the middle need nothing. */
static void fold_to_mono(const struct mix_matrix *layout, double *samples,
			 int64_t frames)
{
	unsigned int channels = layout->to_channels;

	for (unsigned int left = 0; left + 1 < channels; left++) {
		double *pair = samples + left;

		if (layout->rightness[left] != 0 ||
		    layout->rightness[left + 1] != 1)
			continue;
		for (int64_t i = 0; i < frames; i++, pair += channels) {
			pair[0] = (pair[0] + pair[1]) / 2;
			pair[1] = pair[0];
		}
	}
}

/* The system volume is applied here, once, to the sum of everything. */
static double *apply_master(struct engine *engine, double *sum, int64_t time,
			    int64_t frames)
{
	unsigned int channels = engine->pcm->format.channels;
	double *scaled = engine->scratch[1];

	if (engine->settings.mono)
		fold_to_mono(&engine->identity, sum, frames);
	if (time >= engine->master.end && engine->master.to.left == 1)
		return sum;
	mix_clear(scaled, frames * channels);
	ramp_mix(&engine->master, &engine->identity, scaled, sum, time, frames);
	return scaled;
}

static void copy_to_tap(const struct frame_ring *tap, const double *sum,
			int64_t time, int64_t frames)
{
	while (frames) {
		int64_t piece = frames;
		double *to = sums_span(tap, time, &piece);

		memcpy(to, sum, piece * tap->channels * sizeof(*to));
		sum += piece * tap->channels;
		time += piece;
		frames -= piece;
	}
}

static int render_piece(struct engine *engine, int64_t time, int64_t frames)
{
	struct pcm *pcm = engine->pcm;
	size_t samples = frames * pcm->format.channels;
	double *sum = engine->scratch[0];
	struct stream *stream;
	struct voice *voice;
	struct bus *bus;

	list_for_each_entry(bus, &engine->buses, node)
		bus_begin(bus, time, frames);
	list_for_each_entry(stream, &engine->streams, node)
		list_for_each_entry(voice, &stream->voices, node)
			if (voice->placed && voice->bus)
				voice_mix(voice, engine->scratch[1]);

	mix_clear(sum, samples);
	list_for_each_entry(bus, &engine->buses, node)
		bus_add(bus, &engine->identity, sum, time, frames);
	sum = apply_master(engine, sum, time, frames);
	if (engine->tap.samples)
		copy_to_tap(&engine->tap, sum, time, frames);

	convert_encode(pcm->format.sample, engine->device_data, sum, samples,
		       time * pcm->format.channels);
	return pcm->ops->write(pcm, time, engine->device_data, frames);
}

static int render(struct engine *engine, struct span span)
{
	int64_t longest = SCRATCH_SAMPLES / engine->pcm->format.channels;

	while (span.from < span.to) {
		int64_t urgent = max64(2 * (span.from - engine->played),
				       FIRST_PIECE_FRAMES);
		int64_t frames = min64(span.to - span.from,
				       min64(urgent, longest));
		int err = render_piece(engine, span.from, frames);

		if (err)
			return err;
		span.from += frames;
	}
	return 0;
}

/* What to add at the end of the device's buffer, if anything. */
static struct span plan_refill(const struct engine *engine, int64_t runs_out)
{
	int64_t buffer = engine->pcm->buffer_frames;
	int64_t half = engine->played + buffer / 2;
	struct span refill = { engine->end, engine->end };

	/* Silence that cannot be taken back would be a gap, so put it off. */
	if (engine->safe >= engine->end)
		refill.to = clamp64(runs_out, half, engine->played + buffer);
	else if (engine->end <= half)
		refill.to = engine->played + buffer;
	return refill;
}

/* The time by which the stream's client may need waking. */
static int64_t stream_due(const struct engine *engine,
			  const struct stream *stream)
{
	const struct voice *newest = stream_newest(stream), *voice;
	const struct wire_ring *shape = &newest->shape;
	int64_t due = INT64_MAX, kept, room_at, slack;

	list_for_each_entry(voice, &stream->voices, node) {
		int64_t end = voice_end(voice);

		if (voice->played < voice->drain_to && voice->drain_to < end)
			end = voice->drain_to;
		if (voice->played < (voice->placed ? end : voice->mixed))
			due = min64(due, bus_time_of(voice->bus,
						     end + voice->offset) +
						 engine->played -
						 engine->heard);
	}
	if (!newest->placed || newest->ring.header->keeps_time)
		return due;

	/* With room already, the client may fill it without telling us. */
	kept = shape->queue_frames - shape->period_frames;
	room_at = newest->written - kept;
	if (room_at <= voice_taken(newest))
		room_at = voice_taken(newest) + shape->period_frames;
	slack = max64(kept - shape->format.rate * AMPLE_QUEUE_MS / 1000, 0) / 2;
	return min64(due,
		     bus_first_time_using(newest->bus,
					  room_at + slack + newest->offset) -
			     (engine->safe - engine->played));
}

static int64_t frames_until_due(const struct engine *engine)
{
	int64_t due = engine->end - engine->pcm->buffer_frames / 3;
	const struct stream *stream;

	list_for_each_entry(stream, &engine->streams, node)
		if (!stream->reads)
			due = min64(due, stream_due(engine, stream));
	return max64(due - engine->played, 0);
}

static int write_to_device(struct engine *engine, struct span stale,
			   struct span refill)
{
	int err;

	if (stale.from >= stale.to && refill.from >= refill.to)
		return 0;
	err = render(engine, stale);
	if (!err)
		err = render(engine, refill);
	if (!err)
		err = engine->pcm->ops->commit(engine->pcm);
	if (err)
		return err;
	engine->started = true;
	return read_position(engine);
}

/* Only a sound's very start counts: a gap in one is no time to change. */
static bool wants_another_rate(const struct engine *engine)
{
	const struct stream *stream;
	const struct voice *voice;
	uint32_t rate;

	if (!engine->may_follow || engine->busy ||
	    engine->controller->rate_is_fixed)
		return false;
	stream = engine_wanted_by(engine);
	if (!stream || stream->reads)
		return false;
	voice = stream_next_voice(stream);
	rate = voice->shape.format.rate;
	return !voice->mixed && rate >= LOWEST_FOLLOWED_RATE &&
	       rate != engine->asked_rate && rate != engine->pcm->format.rate;
}

int64_t playback_cycle(struct engine *engine)
{
	struct span stale = { INT64_MAX, 0 };
	int64_t runs_out = INT64_MAX, readers_due;
	bool wanted = engine->started;
	struct stream *stream;
	int err = read_position(engine);

	if (err)
		return err;
	take_changes(engine, &stale);
	engine->changing_rate |= wants_another_rate(engine);
	readers_due = readers_feed(engine);
	list_for_each_entry(stream, &engine->streams, node) {
		if (engine->changing_rate)
			break;
		if (!stream->reads)
			runs_out = min64(runs_out,
					 plan_stream(engine, stream, &stale));
		wanted = wanted || stream_is_busy(stream);
	}
	/* Starting with the first sound costs it none of the safety margin. */
	if (!wanted && (!engine->lead_in || engine->changing_rate))
		return INT32_MAX;

	err = write_to_device(engine, stale, plan_refill(engine, runs_out));
	return err ? err : min64(frames_until_due(engine), readers_due);
}
