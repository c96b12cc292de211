// SPDX-License-Identifier: MIT
/* What a listing shows of a stream.  None of it costs the audio thread work. */
#include <math.h>

#include "daemon/dsp/convert.h"
#include "daemon/server/session.h"

#define METER_FRAMES 1024
#define METER_PIECE 64

static void meter_piece(const struct voice *voice, const double *samples,
			int64_t frames, float peak[2])
{
	static const struct drender_format stereo = {
		.channels = 2,
		.map = { DRENDER_FRONT_LEFT, DRENDER_FRONT_RIGHT },
	};
	double mixed[METER_PIECE * 2] = { 0 };
	struct mix_matrix matrix;

	mix_matrix_init(&matrix, &voice->shape.format, &stereo);
	mix_add(&matrix, mixed, samples, frames, voice->gain.to);
	for (int64_t i = 0; i < 2 * frames; i++)
		peak[i % 2] = fmaxf(peak[i % 2], (float)fabs(mixed[i]));
}

static void meter(const struct voice *voice, int64_t first, int64_t end,
		  float peak[2])
{
	const struct drender_format *format = &voice->shape.format;
	double samples[METER_PIECE * DRENDER_MAX_CHANNELS];

	while (first < end) {
		int64_t frames = min64(end - first, METER_PIECE);
		const void *data = ring_span(&voice->ring, first, &frames);

		convert_decode(format->sample, samples, data,
			       frames * format->channels);
		meter_piece(voice, samples, frames, peak);
		first += frames;
	}
}

static void describe_reader(const struct stream *stream,
			    struct drender_stream_info *info)
{
	const struct voice *voice = stream_newest(stream);
	const struct ring_header *header = voice->ring.header;
	int64_t queued = stream_queued(stream);
	int64_t excess = max64(queued - voice->shape.queue_frames, 0);

	info->position = voice->played;
	info->queued_ms = scale64(queued - excess, 1000, info->format.rate);
	info->underruns = header->overruns + (excess > 0);
	info->lost = (uint64_t)header->lost + excess;
	if (!stream_is_held(stream))
		meter(voice,
		      max64(voice->played -
				    min64(METER_FRAMES, voice->ring.capacity),
			    0),
		      voice->played, info->peak);
}

static void describe_writer(const struct stream *stream,
			    struct drender_stream_info *info)
{
	int64_t asleep_ns = monotonic_ns() - stream->engine->now_ns;
	const struct voice *voice;

	info->underruns = stream->underruns;
	list_for_each_entry(voice, &stream->voices, node) {
		uint32_t rate = voice->shape.format.rate;
		int64_t heard = voice->played, written = voice->written;

		if (voice->dropped)
			continue;
		if (voice->bus)
			heard = clamp64(voice->bus->heard - voice->offset +
						scale64(asleep_ns, rate,
							NSEC_PER_SEC),
					heard, voice->mixed);
		if (!voice->ended)
			written = clamp64(voice->ring.header->transferred,
					  written,
					  heard + voice->ring.capacity);
		info->position += heard;
		info->queued_ms += scale64(written - heard, 1000, rate);
		if (heard > voice->first)
			meter(voice, heard,
			      min64(heard + METER_FRAMES, voice->mixed),
			      info->peak);
	}
}

void session_describe(struct session *session, struct drender_stream_info *info)
{
	struct stream *stream = &session->stream;
	const struct wire_ring *shape = &stream_newest(stream)->shape;
	struct controller *controller = stream->engine->controller;

	*info = (struct drender_stream_info){
		.size = sizeof(*info),
		.id = session->id,
		.flags = session->flags |
			 (session->owner.through_gateway ? DRENDER_GATEWAY : 0),
		.uid = session->owner.uid,
		.pid = session->owner.pid,
		.format = shape->format,
		.queue_ms = scale64(shape->queue_frames, 1000,
				    shape->format.rate),
		.volume_db = session->volume_db,
		.position = session->earlier_frames,
	};
	strscpy(info->name, session->name, sizeof(info->name));
	strscpy(info->process, session->process, sizeof(info->process));
	if (controller)
		strscpy(info->device, controller->id, sizeof(info->device));

	engine_lock(stream->engine);
	info->state = stream_state(stream, controller);
	if (info->state == DRENDER_STATE_RUNNING && !stream->engine->pcm)
		info->state = DRENDER_STATE_NO_DEVICE;
	if (stream->reads)
		describe_reader(stream, info);
	else
		describe_writer(stream, info);
	engine_unlock(stream->engine);
}
