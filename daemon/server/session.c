// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/format.h"
#include "common/text.h"
#include "daemon/server/router.h"
#include "daemon/server/settings.h"

#define KNOWN_FLAGS (DRENDER_CAPTURE | DRENDER_MONITOR | DRENDER_PAUSED)
#define MAX_QUEUE_SECONDS 10
#define MAX_GAIN 16
#define READER_PERIOD_MS 20
/* Beyond those that are queued, some may still be fading out. */
#define MAX_VOICES (4 * PROTOCOL_MAX_FORMATS)

LIST_HEAD(sessions);

enum direction session_direction(const struct session *session)
{
	if (!(session->flags & DRENDER_CAPTURE))
		return PLAYBACK;
	if (!*session->device &&
	    !strcmp(settings_choice(CAPTURE), INPUT_MONITOR))
		return PLAYBACK;
	return CAPTURE;
}

struct session *session_find(uint32_t id)
{
	struct session *session;

	list_for_each_entry(session, &sessions, node)
		if (session->id == id && !session->abandoned)
			break;
	return session;
}

/* A reader may leave parts of its format to the device. */
static void complete_format(struct drender_format *format,
			    const struct drender_format *device)
{
	if (!format->sample)
		format->sample = DRENDER_S16_LE;
	if (!format->rate)
		format->rate = device->rate;
	if (!format->channels)
		format->channels = device->channels;
}

static int settle_shape(struct wire_ring *shape, bool reads)
{
	uint32_t rate = shape->format.rate;
	int err = format_check(&shape->format);

	if (err)
		return err;
	format_fill_map(&shape->format);
	if (shape->queue_frames > MAX_QUEUE_SECONDS * rate)
		return failed(
			-EINVAL,
			"a queue of %u frames is too long: ask for at most %d s",
			shape->queue_frames, MAX_QUEUE_SECONDS);
	if (!shape->queue_frames)
		shape->queue_frames = rate;
	if (!shape->period_frames)
		shape->period_frames = min64(
			shape->queue_frames / 2,
			reads ? rate * READER_PERIOD_MS / 1000 : INT32_MAX);
	shape->period_frames = clamp64(shape->period_frames, 1,
				       shape->queue_frames);
	/* Otherwise a client could wait for room that only playing would make. */
	shape->start_frames =
		min64(shape->start_frames,
		      shape->queue_frames - shape->period_frames + 1);
	return 0;
}

static int make_voice(struct session *session, struct wire_ring shape,
		      struct voice **voice, struct message *reply)
{
	uint32_t uid = session->owner.uid;
	int err = settle_shape(&shape, session->stream.reads);

	if (!err)
		err = user_charge(uid, MEMORY, voice_cost(&shape));
	if (err)
		return err;
	shape.stream_id = session->id;
	memset(shape.reserved, 0, sizeof(shape.reserved));
	err = voice_new(&shape, voice, &reply->fds[0]);
	if (err) {
		user_refund(uid, MEMORY, voice_cost(&shape));
		return err;
	}
	(*voice)->ring.header->volume_db = session->volume_db;
	memcpy(reply->body, &shape, sizeof(shape));
	reply->size = sizeof(shape);
	reply->fd_count = 1;
	return 0;
}

static void free_voice(struct session *session, struct voice *voice)
{
	user_refund(session->owner.uid, MEMORY, voice_cost(&voice->shape));
	voice_free(voice);
}

void session_tidy(struct session *session)
{
	struct voice *voice;

	while ((voice = engine_take_spent_voice(&session->stream))) {
		if (!voice->dropped)
			session->earlier_frames += voice->played;
		free_voice(session, voice);
	}
}

static int check_volume(float db)
{
	if (isnan(db) || db > MAX_VOLUME_DB)
		return failed(
			-EINVAL,
			"cannot set a volume of %g dB: use at most %d, where 0 leaves the sound as it is",
			db, MAX_VOLUME_DB);
	return 0;
}

static struct mix_gain gain_of(const struct session *session)
{
	double volume =
		session->volume_db <= MIN_VOLUME_DB ?
			0 :
			exp2(session->volume_db * (M_LN10 / M_LN2 / 20));

	return (struct mix_gain){ volume * session->gains[0],
				  volume * session->gains[1] };
}

static int check_request(const struct user *owner,
			 const struct wire_open *request)
{
	static const struct drender_format any = { .rate = 48000,
						   .channels = 8 };
	bool reads = request->flags & (DRENDER_CAPTURE | DRENDER_MONITOR);
	uint32_t needed = request->flags & DRENDER_CAPTURE ?
				  DRENDER_DEVICE_RECORDS :
				  DRENDER_DEVICE_PLAYS;
	struct controller *named = router_find(request->device);
	struct drender_format format = request->ring.format;
	int err = user_check_right(owner, reads);

	if (err)
		return err;
	if ((request->flags & ~KNOWN_FLAGS) ||
	    !(~request->flags & (DRENDER_CAPTURE | DRENDER_MONITOR)))
		return failed(-EINVAL,
			      "the stream flags %#x make no sense here",
			      request->flags);
	if (*request->device && !(named && (named->flags & needed)))
		return failed(
			-ENODEV,
			"no device called '%s' can %s: see drender devices",
			QUOTED(request->device),
			needed == DRENDER_DEVICE_PLAYS ? "play" : "record");
	if (reads) {
		if (!format.channels)
			memset(format.map, 0, sizeof(format.map));
		complete_format(&format, &any);
	}
	err = format_check(&format);
	return err ? err : check_volume(request->volume_db);
}

static void read_process_name(struct session *session)
{
	char path[32];
	int fd;

	snprintf(path, sizeof(path), "/proc/%u/comm", session->owner.pid);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return;
	if (read(fd, session->process, sizeof(session->process) - 1) > 0)
		session->process[strcspn(session->process, "\n")] = '\0';
	close(fd);
}

static struct session *session_new(const struct user *owner,
				   const struct wire_open *request)
{
	struct session *session = calloc(1, sizeof(*session));
	static uint32_t last_id;

	if (!session)
		return NULL;
	*session = (struct session){
		.id = ++last_id,
		.flags = request->flags & ~DRENDER_PAUSED,
		.owner = *owner,
		.volume_db = fmaxf(request->volume_db, MIN_VOLUME_DB),
		.gains = { 1, 1 },
		.stream.wake_fd = -1,
		.stream.paused = request->flags & DRENDER_PAUSED,
	};
	session->stream.reads = session->flags;
	session->stream.gain = gain_of(session);
	list_init(&session->stream.voices);
	list_add_tail(&session->node, &sessions);
	strscpy(session->name, request->name, sizeof(session->name));
	strscpy(session->device, request->device, sizeof(session->device));
	read_process_name(session);
	return session;
}

static int start_stream(struct session *session, struct wire_ring shape,
			struct message *reply)
{
	struct stream *stream = &session->stream;
	struct engine *engine;
	struct voice *voice;
	int pair[2];
	int err = router_admit(session, shape.format.rate, &engine);

	if (err)
		return err;
	if (stream->reads)
		complete_format(&shape.format, &engine->pcm->format);
	err = make_voice(session, shape, &voice, reply);
	if (err)
		return err;
	stream_add_voice(stream, voice);

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair))
		return failed(
			-errno,
			"drenderd cannot open another file (%m): close some streams, or raise its limits");
	stream->wake_fd = pair[0];
	reply->fds[reply->fd_count++] = pair[1];

	/* Done now, this spares the audio thread a wake-up before the data. */
	stream_ask_for_data(stream, 0, false);
	stream_report(stream, 0, true);
	if (!stream->reads)
		stream_wake(stream);
	err = engine_add_stream(engine, stream);
	if (!err && stream->reads)
		engine_poke(engine);
	return err;
}

int session_open(const struct user *owner, const struct wire_open *request,
		 struct session **result, struct message *reply)
{
	struct session *session;
	int err = check_request(owner, request);

	if (!err)
		err = user_charge(owner->uid, STREAMS, 1);
	if (err)
		return err;
	session = session_new(owner, request);
	if (!session) {
		user_refund(owner->uid, STREAMS, 1);
		return failed(-ENOMEM, "drenderd is out of memory");
	}
	err = start_stream(session, request->ring, reply);
	if (err)
		session_free(session);
	else
		*result = session;
	return err;
}

void session_free(struct session *session)
{
	struct stream *stream = &session->stream;
	struct voice *voice, *next;

	if (stream->engine)
		engine_remove_stream(stream);
	list_for_each_entry_safe(voice, next, &stream->voices, node)
		free_voice(session, voice);
	if (stream->wake_fd >= 0)
		close(stream->wake_fd);
	user_refund(session->owner.uid, STREAMS, 1);
	list_del(&session->node);
	free(session);
}

static struct stream *begin_change(struct session *session)
{
	engine_lock(session->stream.engine);
	return &session->stream;
}

/* The client sees its new state as soon as it has our reply. */
static void end_change(struct stream *stream)
{
	struct engine *engine = stream->engine;

	stream_newest(stream)->ring.header->state =
		stream_state(stream, engine->controller);
	engine_unlock(engine);
	engine_poke(engine);
}

static int add_voice(struct session *session, struct wire_ring shape, bool drop,
		     struct message *reply)
{
	struct stream *stream = &session->stream;
	unsigned int count = 0;
	struct voice *voice;
	int err;

	session_tidy(session);
	list_for_each_entry(voice, &stream->voices, node)
		count++;
	if (count >= MAX_VOICES)
		return failed(
			-EBUSY,
			"too many formats are queued: let some of them play");
	err = make_voice(session, shape, &voice, reply);
	if (err)
		return err;
	err = engine_add_voice(stream, voice, drop);
	if (err) {
		free_voice(session, voice);
		return err;
	}
	/* The new ring is empty, and any wait on the old one must move to it. */
	voice->ring.header->waiting = WAIT_PERIOD;
	stream_wake(stream);
	end_change(begin_change(session));
	return 0;
}

static uint32_t same_time(uint32_t frames, uint32_t from_rate, uint32_t to_rate)
{
	return min64(scale64_up(frames, to_rate, from_rate), INT32_MAX);
}

int session_set_format(struct session *session, const struct wire_ring *wanted,
		       struct message *reply)
{
	const struct wire_ring *old = &stream_newest(&session->stream)->shape;
	uint32_t from = old->format.rate, to = wanted->format.rate;
	struct wire_ring shape = *wanted;

	if (session->stream.reads)
		return failed(
			-EINVAL,
			"a stream that records keeps its format: open another");
	if (!shape.queue_frames) {
		shape.queue_frames = same_time(old->queue_frames, from, to);
		shape.period_frames = same_time(old->period_frames, from, to);
	}
	if (!shape.start_frames)
		shape.start_frames = same_time(old->start_frames, from, to);
	return add_voice(session, shape, false, reply);
}

int session_drop(struct session *session, struct message *reply)
{
	session->earlier_frames = 0;
	return add_voice(session, stream_newest(&session->stream)->shape, true,
			 reply);
}

void session_drain(struct session *session)
{
	struct stream *stream = begin_change(session);

	stream_drain(stream);
	end_change(stream);
}

void session_stop(struct session *session)
{
	struct stream *stream = begin_change(session);

	stream_fail(stream, failed(-ECANCELED, "the stream has been stopped"));
	end_change(stream);
}

void session_pause(struct session *session, bool paused)
{
	struct stream *stream = begin_change(session);

	stream->changed |= stream->paused != paused;
	stream->paused = paused;
	end_change(stream);
}

static void update_gain(struct session *session)
{
	struct mix_gain gain = gain_of(session);
	struct stream *stream = begin_change(session);

	stream->changed |= gain.left != stream->gain.left ||
			   gain.right != stream->gain.right;
	stream->gain = gain;
	stream_newest(stream)->ring.header->volume_db = session->volume_db;
	end_change(stream);
}

int session_set_volume(struct session *session, float db)
{
	int err = check_volume(db);

	if (err)
		return err;
	session->volume_db = fmaxf(db, MIN_VOLUME_DB);
	update_gain(session);
	return 0;
}

int session_set_gains(struct session *session, const float gains[2])
{
	for (int i = 0; i < 2; i++)
		if (!(gains[i] >= 0 && gains[i] <= MAX_GAIN))
			return failed(-EINVAL,
				      "cannot set a gain of %g: use 0 to %d",
				      gains[i], MAX_GAIN);
	memcpy(session->gains, gains, sizeof(session->gains));
	update_gain(session);
	return 0;
}

void session_abandon(struct session *session)
{
	struct stream *stream = begin_change(session);

	session->abandoned = true;
	stream_drop(stream);
	stream->leaving = true;
	end_change(stream);
}
