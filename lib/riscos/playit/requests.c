// SPDX-License-Identifier: MIT
#include <errno.h>
#include <math.h>
#include <strings.h>

#include <drender/riscos/swis.h>

#include "common/error.h"
#include "common/text.h"
#include "lib/riscos/playit/player.h"
#include "lib/riscos/playit/requests.h"

#define UNITY_VOLUME 127
#define MAX_VOLUME 256
#define MAX_GAIN 16
#define MAX_BALANCE 127
#define CONFIG_KEEP_OPEN_FILE BIT(10)

static struct {
	uint32_t config;
	int32_t volume;
	int32_t balance;
	char driver[32];
	char failure[256];
} settings = { .volume = UNITY_VOLUME, .driver = "SSound" };

/* By the low byte of a format word. */
static const uint32_t samples[] = {
	[0] = DRENDER_S8,     [1] = DRENDER_U8,	     [2] = DRENDER_A_LAW,
	[3] = DRENDER_MU_LAW, [4] = DRENDER_VIDC,    [8] = DRENDER_S16_LE,
	[9] = DRENDER_U16_LE, [10] = DRENDER_S16_BE, [11] = DRENDER_U16_BE,
};

static void apply_gains(void)
{
	float gain = fminf(exp2f((float)(settings.volume - UNITY_VOLUME) / 16),
			   MAX_GAIN);
	float lean = (float)settings.balance / MAX_BALANCE;

	player_set_gains(gain * fminf(1, 1 - lean), gain * fminf(1, 1 + lean));
}

void settings_load(void)
{
	__typeof__(settings) saved;

	if (pread(PLAYIT_SETTINGS_FD, &saved, sizeof(saved), 0) ==
	    sizeof(saved))
		settings = saved;
	settings.driver[sizeof(settings.driver) - 1] = '\0';
	settings.failure[sizeof(settings.failure) - 1] = '\0';
	apply_gains();
}

static int settings_save(void)
{
	if (pwrite(PLAYIT_SETTINGS_FD, &settings, sizeof(settings), 0) < 0)
		return failed(-errno, "cannot keep PlayIt's settings: %m");
	return 0;
}

void keep_playing(void)
{
	if (!player_run())
		return;
	strscpy(settings.failure, drender_last_error(),
		sizeof(settings.failure));
	settings_save();
}

static int configure(int32_t *r)
{
	uint32_t before = settings.config;

	settings.config = (before & ~r[1]) ^ r[2];
	r[1] = (int32_t)settings.config;
	r[2] = (int32_t)before;
	return settings_save();
}

/* They all lead to the same mixer.  Any other path is a folder to choose from. */
static int load_driver(const char *path)
{
	static const char *const drivers[] = { "SSound", "Acorn16bit",
					       "Standard" };
	size_t length = strlen(path), choice = 0;

	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++)
		if (length >= strlen(drivers[i]) &&
		    !strcasecmp(path + length - strlen(drivers[i]), drivers[i]))
			choice = i;
	strscpy(settings.driver, drivers[choice], sizeof(settings.driver));
	return settings_save();
}

/* A value that is out of range reads. */
static int swap_level(int32_t *setting, int32_t *value, int32_t low,
		      int32_t high)
{
	int32_t before = *setting;

	if (*value >= low && *value <= high)
		*setting = *value;
	*value = before;
	apply_gains();
	return settings_save();
}

/* What has no format word, such as 24 bits, is reported as 16-bit. */
static int32_t format_word(const struct drender_format *format)
{
	int32_t type = 8;

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
		if (samples[i] == format->sample)
			type = (int32_t)i;
	return (int32_t)format->channels << 8 | type;
}

static int read_raw_range(const int32_t *r, struct raw_range *raw)
{
	uint32_t type = r[1] & 0xFF;

	if (type >= ARRAY_SIZE(samples) || !samples[type])
		return failed(-EINVAL,
			      "format &%X cannot be played without a header",
			      r[1]);
	if (r[3] < 0)
		return failed(-EINVAL, "lists of blocks are not supported");
	*raw = (struct raw_range){
		.format = { samples[type], r[2], r[1] >> 8 & 0xF },
		.start = r[3],
		.end = (uint32_t)r[4],
	};
	return 0;
}

static int open_track(struct track **track, int *file, const char *name,
		      const struct raw_range *raw)
{
	int err = track_open(track, *file, name, raw);

	*file = -1;
	return err ? failed(err, "%s: %s", QUOTED(name), drender_last_error()) :
		     0;
}

static int open_file(int32_t *r, int *file, const char *name)
{
	struct raw_range raw;
	struct track *track;
	int err = r[1] ? read_raw_range(r, &raw) : 0;

	if (settings.config & CONFIG_KEEP_OPEN_FILE && player_place().track)
		return failed(-EBUSY, "a file is already open");
	err = err ?: open_track(&track, file, name, r[1] ? &raw : NULL);
	if (err)
		return err;
	if (!r[1]) {
		r[1] = format_word(&track->format);
		r[2] = (int32_t)track->format.rate;
		r[3] = 0;
		r[4] = (int32_t)min64(track->file_bytes, INT32_MAX);
		r[5] = 0;
	}
	settings.failure[0] = '\0';
	return player_open(track) ?: settings_save();
}

static int begin_end(int32_t *r)
{
	struct track *track = player_place().track;
	int64_t begin = track->begin, end = track->end;

	if (r[0] >= 0) {
		begin = r[0];
		end = r[1] > r[0] ? r[1] : END_OF_FILE;
	}
	end = track_limit(track, end);
	begin = min64(begin, end);
	r[1] = (int32_t)min64(end, INT32_MAX);
	if (r[0] < 0) {
		r[0] = (int32_t)begin;
		return 0;
	}
	r[0] = (int32_t)begin;
	return player_set_range(begin, end);
}

static int set_pointer(int32_t *r)
{
	int err = r[0] < 0 ? 0 : player_seek(r[0]);

	r[0] = (int32_t)player_place().position;
	return err;
}

static int serve_open_file(struct playit_request *request, int *file)
{
	int32_t *r = request->r;
	struct track *track;

	if (!player_place().track)
		return failed(-EBADF, "no file is open");
	switch (request->swi) {
	case PlayIt_Play:
		return player_set_playing(true);
	case PlayIt_Pause:
		return player_set_playing(false);
	case PlayIt_BeginEnd:
		return begin_end(r);
	case PlayIt_SetPtr:
		return set_pointer(r);
	case PlayIt_SetLoop:
		return player_set_loop(max64(r[0], 0),
				       r[1] > r[0] ? r[1] : END_OF_FILE,
				       r[2] < 0 ? FOREVER : r[2]);
	case PlayIt_Queue:
		return open_track(&track, file, request->name, NULL) ?:
			       player_queue(track);
	default:
		return failed(-ENOSYS, "the player is from another release");
	}
}

static int serve(struct playit_request *request, int *file)
{
	int32_t *r = request->r;

	switch (request->swi) {
	case PlayIt_Status:
		return 0;
	case PlayIt_Config:
		return configure(r);
	case PlayIt_LoadDriver:
		return load_driver(request->name);
	case PlayIt_Volume:
		r[0] = (int32_t)min64(r[0], MAX_VOLUME);
		return swap_level(&settings.volume, r, 0, MAX_VOLUME);
	case PlayIt_Balance:
		return swap_level(&settings.balance, r, -MAX_BALANCE,
				  MAX_BALANCE);
	case PlayIt_Open:
		return open_file(r, file, request->name);
	case PlayIt_Stop:
		player_stop();
		return 0;
	case PlayIt_Queue:
		if (r[0] == PLAYIT_QUEUE_ADD)
			break;
		r[1] = (int32_t)player_queued();
		return r[0] == PLAYIT_QUEUE_FLUSH && r[1] ?
			       player_flush_queue() :
			       0;
	}
	return serve_open_file(request, file);
}

static void describe(struct drender_playit_status *status)
{
	struct place place = player_place();

	status->volume = settings.volume;
	status->balance = settings.balance;
	strscpy(status->driver, settings.driver, sizeof(status->driver));
	strscpy(status->failure, settings.failure, sizeof(status->failure));
	if (!place.track)
		return;
	status->state = player_is_playing() ? PLAYIT_PLAYING : PLAYIT_PAUSED;
	status->position = place.position;
	status->loops = place.loops;
	status->rate = place.track->format.rate;
	status->channels = place.track->format.channels;
	status->queued_files = player_queued();
	strscpy(status->file, place.track->name, sizeof(status->file));
}

void request_serve(struct playit_request *request, int file,
		   struct playit_reply *reply)
{
	request->name[sizeof(request->name) - 1] = '\0';
	reply->error = -serve(request, &file);
	if (reply->error)
		strscpy(reply->error_text, drender_last_error(),
			sizeof(reply->error_text));
	if (file >= 0)
		close(file);
	memcpy(reply->r, request->r, sizeof(reply->r));
	describe(&reply->status);
	if (request->swi == PlayIt_Status) {
		reply->r[0] = (int32_t)reply->status.state;
		reply->r[1] = (int32_t)reply->status.position;
	}
}
