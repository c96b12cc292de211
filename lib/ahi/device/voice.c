// SPDX-License-Identifier: MIT
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>

#include "lib/ahi/device/voice.h"
#include "lib/ahi/exec/exec.h"

#define WRITE_QUEUE_MS 150
#define LINGER_MS 1000
#define DRAIN_MS 2000
#define BATCH_SAMPLES 4096

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define HOST_S16 DRENDER_S16_LE
#define HOST_S32 DRENDER_S32_LE
#else
#define HOST_S16 DRENDER_S16_BE
#define HOST_S32 DRENDER_S32_BE
#endif

static bool is_read(const struct AHIRequest *request)
{
	return request->ahir_Std.io_Command == CMD_READ;
}

static size_t sample_size(ULONG type)
{
	return AHI_SampleFrameSize(type) / ahi_type_channels(type);
}

/* Writes are widened, since each has a volume and position of its own. */
static struct drender_format stream_format(const struct AHIRequest *request)
{
	static const uint8_t surround[DRENDER_MAX_CHANNELS] = {
		DRENDER_FRONT_LEFT,   DRENDER_FRONT_RIGHT,   DRENDER_BACK_LEFT,
		DRENDER_BACK_RIGHT,   DRENDER_SIDE_LEFT,     DRENDER_SIDE_RIGHT,
		DRENDER_FRONT_CENTRE, DRENDER_LOW_FREQUENCY,
	};
	struct drender_format format = {
		.sample = HOST_S32,
		.rate = request->ahir_Frequency,
		.channels = ahi_type_channels(request->ahir_Type),
	};

	if (request->ahir_Type == AHIST_L7_1)
		memcpy(format.map, surround, sizeof(surround));
	else if (!is_read(request))
		format.channels = 2;
	else if (sample_size(request->ahir_Type) == 1)
		format.sample = DRENDER_S8;
	else if (sample_size(request->ahir_Type) == 2)
		format.sample = HOST_S16;
	return format;
}

BYTE job_new(struct AHIRequest *request, struct job **job)
{
	ULONG frame_bytes = AHI_SampleFrameSize(request->ahir_Type);
	ULONG bytes = request->ahir_Std.io_Length;

	if (!ahi_type_channels(request->ahir_Type))
		return ahi_failed(AHIE_BADSAMPLETYPE,
				  "ahir_Type 0x%x is not supported",
				  request->ahir_Type);
	if (bytes % frame_bytes)
		return ahi_failed(IOERR_BADLENGTH,
				  "io_Length %u is not whole frames of %u bytes",
				  bytes, frame_bytes);
	if (bytes && !request->ahir_Std.io_Data)
		return ahi_failed(IOERR_BADADDRESS, "io_Data is NULL");
	if (request->ahir_Frequency < DRENDER_MIN_RATE ||
	    request->ahir_Frequency > DRENDER_MAX_RATE)
		return ahi_failed(AHIE_UNKNOWN,
				  "ahir_Frequency %u is outside %d..%d Hz",
				  request->ahir_Frequency, DRENDER_MIN_RATE,
				  DRENDER_MAX_RATE);

	*job = calloc(1, sizeof(**job));
	if (!*job)
		return ahi_failed(AHIE_NOMEM, "out of memory");
	(*job)->request = request;
	(*job)->format = stream_format(request);
	(*job)->frames = bytes / frame_bytes;
	return 0;
}

static BYTE open_stream(struct voice *voice, struct drender_format format)
{
	uint32_t frames = format.rate * WRITE_QUEUE_MS / 1000;
	const struct drender_params params = {
		.size = sizeof(params),
		.flags = DRENDER_NONBLOCK |
			 (voice->records ? DRENDER_CAPTURE : 0),
		.format = format,
		.queue_frames = voice->records ? 0 : frames,
		.period_frames = frames / 8,
		.name = "AHI",
	};
	struct drender_stream *stream;

	if (drender_stream_open(&stream, &params))
		return ahi_failed(AHIE_UNKNOWN, "%s", drender_last_error());
	drender_stream_close(voice->stream);
	voice->stream = stream;
	voice->format = format;
	return 0;
}

BYTE voice_new(const struct job *first, struct voice **voice)
{
	BYTE error;

	*voice = calloc(1, sizeof(**voice));
	if (!*voice)
		return ahi_failed(AHIE_NOMEM, "out of memory");
	list_init(&(*voice)->node);
	list_init(&(*voice)->jobs);
	(*voice)->records = is_read(first->request);
	error = open_stream(*voice, first->format);
	if (error)
		free(*voice);
	return error;
}

void voice_free(struct voice *voice)
{
	list_del(&voice->node);
	drender_stream_close(voice->stream);
	free(voice);
}

void voice_add(struct voice *voice, struct job *job)
{
	list_add_tail(&job->node, &voice->jobs);
	voice->previous = voice->latest;
	voice->latest = job->request;
}

void voice_reply(struct voice *voice, struct job *job, BYTE error)
{
	struct AHIRequest *request = job->request;

	request->ahir_Std.io_Error = error;
	request->ahir_Std.io_Actual = job->done *
				      AHI_SampleFrameSize(request->ahir_Type);
	if (voice->records)
		request->ahir_Std.io_Offset += job->done;
	list_del(&job->node);
	free(job);

	voice->looks_at_reply = exec_looks();
	voice->reply_ns = monotonic_ns();
	ReplyMsg(&request->ahir_Std.io_Message);
}

ULONG voice_fail_from(struct voice *voice, struct job *job, BYTE error)
{
	ULONG count = 0;

	for (; job; count++) {
		struct job *after = list_entry_like(job, job->node.next,
						    &voice->jobs, node);

		voice_reply(voice, job, error);
		job = after;
	}
	return count;
}

struct job *voice_current(struct voice *voice)
{
	struct job *job;

	if (list_empty(&voice->jobs))
		return NULL;
	job = list_first_entry(&voice->jobs, struct job, node);
	return job->held ? NULL : job;
}

/* The position is a balance: at the centre both sides have the full volume. */
static void widen(const struct job *job, int32_t *to, size_t frames)
{
	const struct AHIRequest *request = job->request;
	size_t lanes = ahi_type_channels(request->ahir_Type);
	size_t bytes = sample_size(request->ahir_Type);
	double volume = fixed_to_double(request->ahir_Volume);
	double place = fmin(fabs(fixed_to_double(request->ahir_Position)), 1);
	double left = volume * fmin(2 * (1 - place), 1);
	double right = volume * fmin(2 * place, 1) *
		       (request->ahir_Position < 0 ? -1 : 1);
	const double gains[DRENDER_MAX_CHANNELS] = {
		left, right, left, right, left, right, volume, volume,
	};

	for (size_t frame = job->done; frame < job->done + frames; frame++) {
		for (size_t lane = 0; lane < job->format.channels; lane++) {
			int32_t sample = ahi_read_sample(
				request->ahir_Std.io_Data,
				frame * lanes + (lanes > 1 ? lane : 0), bytes);

			*to++ = ahi_round_sample(sample * gains[lane], 0x1p31);
		}
	}
}

static ssize_t write_some(struct voice *voice, const struct job *job)
{
	ssize_t room = drender_stream_available(voice->stream);
	int32_t batch[BATCH_SAMPLES];
	size_t frames;

	if (room <= 0)
		return room ? room : -EAGAIN;
	frames = min64(min64(room, BATCH_SAMPLES / job->format.channels),
		       (int64_t)(job->frames - job->done));
	widen(job, batch, frames);
	return drender_stream_write(voice->stream, batch, frames);
}

static ssize_t read_some(struct voice *voice, const struct job *job)
{
	char *data = job->request->ahir_Std.io_Data;

	return drender_stream_read(voice->stream,
				   data + job->done * drender_frame_bytes(
							      &job->format),
				   job->frames - job->done);
}

static int follow_format(struct voice *voice, const struct job *job)
{
	int err;

	if (!memcmp(&voice->format, &job->format, sizeof(job->format)))
		return 0;
	if (voice->records)
		return open_stream(voice, job->format) ? -EIO : 0;
	err = drender_stream_set_format(voice->stream, &job->format, 0);
	voice->blocked = err == -EAGAIN;
	if (!err)
		voice->format = job->format;
	return err;
}

static int move(struct voice *voice, struct job *job)
{
	ssize_t moved = follow_format(voice, job);

	while (moved >= 0 && job->done < job->frames) {
		moved = voice->records ? read_some(voice, job) :
					 write_some(voice, job);
		if (moved > 0)
			job->done += moved;
	}
	return moved < 0 ? (int)moved : 0;
}

void voice_run(struct voice *voice)
{
	struct job *job, *after;

	voice->blocked = false;
	list_for_each_entry_safe(job, after, &voice->jobs, node) {
		int err = job->held ? -EAGAIN : move(voice, job);

		if (err == -EPIPE && !drender_stream_reconnect(voice->stream))
			err = move(voice, job);
		if (err == -EAGAIN)
			return;
		if (err) {
			voice->broken = true;
			voice_fail_from(voice, job, AHIE_UNKNOWN);
			return;
		}
		voice_reply(voice, job, 0);
	}
}

static struct drender_status status_of(struct voice *voice)
{
	struct drender_status status = { .size = sizeof(status) };

	drender_stream_status(voice->stream, &status);
	return status;
}

uint32_t voice_id(struct voice *voice)
{
	return status_of(voice).id;
}

bool voice_release(struct voice *voice)
{
	struct drender_status status = status_of(voice);
	bool paused = !list_empty(&voice->jobs) && !voice_current(voice) &&
		      status.position == status.transferred &&
		      !drender_stream_pause(voice->stream, true);
	struct job *job;

	list_for_each_entry(job, &voice->jobs, node)
		job->held = false;
	voice_run(voice);
	return paused;
}

bool voice_has_expired(struct voice *voice)
{
	int64_t idle_ms = (monotonic_ns() - voice->reply_ns) / NSEC_PER_MSEC;

	if (!list_empty(&voice->jobs))
		return false;
	if (voice->broken)
		return true;
	/* Nothing is going to follow: have the last frames played. */
	if (!voice->records && idle_ms >= WRITE_QUEUE_MS / 2 &&
	    drender_stream_drain(voice->stream) == -EAGAIN)
		return false;
	return idle_ms >= LINGER_MS;
}

void voice_drain(struct voice *voice)
{
	int64_t deadline_ns = monotonic_ns() + DRAIN_MS * NSEC_PER_MSEC;
	struct pollfd done = { drender_stream_fd(voice->stream), POLLIN, 0 };

	while (!voice->records && monotonic_ns() < deadline_ns &&
	       drender_stream_drain(voice->stream) == -EAGAIN)
		poll(&done, 1, WRITE_QUEUE_MS);
}
