// SPDX-License-Identifier: MIT
/*
 * The sub-driver that programs get: it mixes with AHI's timing and plays and
 * records through drenderd.  It uses only installed headers, so it can be copied.
 *
 * Each direction has a thread, which its stream paces.  Everything that AHI may
 * change is read under Disable(), so AHIsub_Update() has nothing to do.
 */
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <time.h>
#include <drender/drender.h>
#include <proto/ahi_sub.h>
#include <proto/dos.h>
#include <proto/exec.h>
#include <proto/utility.h>

#define QUEUE_MS 100
#define RECORD_FRAMES 1024
#define STOP_SECONDS 2 /* that the end of the sound may take to play */
#define FULL_VOLUME 0x10000

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define HOST_ORDER(sample) sample##_LE
#else
#define HOST_ORDER(sample) sample##_BE
#endif

#define MODE(id, name, hifi, stereo, panning, surround)                      \
	((const struct TagItem[]){ { AHIDB_AudioID, id },                    \
				   { AHIDB_Name, (IPTR)("DRender: " name) }, \
				   { AHIDB_Volume, TRUE },                   \
				   { AHIDB_PingPong, TRUE },                 \
				   { AHIDB_HiFi, hifi },                     \
				   { AHIDB_Stereo, stereo },                 \
				   { AHIDB_Panning, panning },               \
				   { AHIDB_MultiChannel, surround },         \
				   { TAG_DONE, 0 } })

/* The first is the default. */
const struct TagItem *const AHIsub_Modes[] = {
	MODE(0x44520001, "HiFi 32 bit stereo++", TRUE, TRUE, TRUE, FALSE),
	MODE(0x44520002, "HiFi 32 bit stereo", TRUE, TRUE, FALSE, FALSE),
	MODE(0x44520003, "HiFi 32 bit mono", TRUE, FALSE, TRUE, FALSE),
	MODE(0x44520004, "16 bit stereo++", FALSE, TRUE, TRUE, FALSE),
	MODE(0x44520005, "16 bit stereo", FALSE, TRUE, FALSE, FALSE),
	MODE(0x44520006, "16 bit mono", FALSE, FALSE, TRUE, FALSE),
	MODE(0x44520007, "HiFi 32 bit 7.1", TRUE, TRUE, TRUE, TRUE),
	NULL,
};

/* What a list offers; any rate that drenderd takes will do. */
static const LONG rates[] = { 8000,  11025, 16000, 22050,  32000, 44100,
			      48000, 88200, 96000, 176400, 192000 };
#define RATES ((LONG)(sizeof(rates) / sizeof(*rates)))

struct direction {
	struct drender_stream *stream; /* NULL while stopped */
	void *buffer;
	pthread_t thread;
	atomic_bool stopping;
};

struct driver_data {
	struct direction play, record;
	atomic_int volume; /* 16.16 */
};

static void block_signals(void)
{
	sigset_t all;

	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, NULL);
}

/*
 * Waits out a restart of the daemon.  A stream that has ended for good is only
 * waited on, so that the program's hooks go on and it can finish.
 */
static bool recover(struct direction *direction, ssize_t err)
{
	if (err == -EPIPE && !drender_stream_reconnect(direction->stream))
		return true;
	Delay(1);
	return err == -EPIPE && !direction->stopping;
}

static void send_pass(struct direction *play, size_t frames, size_t frame_bytes)
{
	for (size_t sent = 0; sent < frames;) {
		ssize_t moved = drender_stream_write(play->stream,
						     (char *)play->buffer +
							     sent * frame_bytes,
						     frames - sent);

		if (moved >= 0)
			sent += moved;
		else if (!recover(play, moved))
			return;
	}
}

static struct drender_format play_format(const struct AHIAudioCtrlDrv *ctrl)
{
	static const struct drender_format surround = {
		.channels = 8,
		.map = { DRENDER_FRONT_LEFT, DRENDER_FRONT_RIGHT,
			 DRENDER_BACK_LEFT, DRENDER_BACK_RIGHT,
			 DRENDER_SIDE_LEFT, DRENDER_SIDE_RIGHT,
			 DRENDER_FRONT_CENTRE, DRENDER_LOW_FREQUENCY },
	};
	struct drender_format format = {
		.channels = ctrl->ahiac_Flags & AHIACF_STEREO ? 2 : 1,
	};

	if (ctrl->ahiac_BuffType == AHIST_L7_1)
		format = surround;
	format.rate = ctrl->ahiac_MixFreq;
	format.sample = ctrl->ahiac_Flags & AHIACF_HIFI ?
				HOST_ORDER(DRENDER_S32) :
				HOST_ORDER(DRENDER_S16);
	return format;
}

static void *play_thread(void *argument)
{
	struct AHIAudioCtrlDrv *ctrl = argument;
	struct driver_data *data = ctrl->ahiac_DriverData;
	struct drender_format format = play_format(ctrl);
	struct direction *play = &data->play;
	Fixed volume = FULL_VOLUME;

	block_signals();
	while (!play->stopping) {
		ULONG frames;

		Disable();
		CallHookPkt(ctrl->ahiac_PlayerFunc, ctrl, NULL);
		frames = ctrl->ahiac_BuffSamples;
		CallHookPkt(ctrl->ahiac_MixerFunc, ctrl, play->buffer);
		Enable();

		if (volume != data->volume) {
			volume = data->volume;
			drender_stream_set_gains(play->stream,
						 (float)volume / FULL_VOLUME,
						 (float)volume / FULL_VOLUME);
		}
		send_pass(play, frames, drender_frame_bytes(&format));
	}
	/* The program takes what has been mixed as played. */
	drender_stream_drain(play->stream);
	return NULL;
}

static void *record_thread(void *argument)
{
	struct AHIAudioCtrlDrv *ctrl = argument;
	struct driver_data *data = ctrl->ahiac_DriverData;
	struct direction *record = &data->record;
	size_t half = 0;

	block_signals();
	while (!record->stopping) {
		/* A buffer must stay as it is until the hook's next call. */
		WORD *buffer = (WORD *)record->buffer +
			       half * RECORD_FRAMES * 2;
		ssize_t frames = drender_stream_read(record->stream, buffer,
						     RECORD_FRAMES);
		struct AHIRecordMessage message = { AHIST_S16S, buffer,
						    frames };

		if (frames > 0) {
			CallHookPkt(ctrl->ahiac_SamplerFunc, ctrl, &message);
			half = !half;
		} else if (!record->stopping) {
			recover(record, frames);
		}
	}
	return NULL;
}

static void release(struct direction *direction)
{
	drender_stream_close(direction->stream);
	direction->stream = NULL;
	free(direction->buffer);
	direction->buffer = NULL;
}

static ULONG start(struct AHIAudioCtrlDrv *ctrl, struct direction *direction,
		   const struct drender_params *params, size_t buffer_bytes)
{
	bool records = params->flags & DRENDER_CAPTURE;

	if (direction->stream)
		return AHIE_OK;
	if (drender_stream_open(&direction->stream, params)) {
		direction->stream = NULL;
		return AHIE_UNKNOWN;
	}
	direction->stopping = false;
	direction->buffer = malloc(buffer_bytes);
	if (!direction->buffer ||
	    pthread_create(&direction->thread, NULL,
			   records ? record_thread : play_thread, ctrl)) {
		release(direction);
		return AHIE_NOMEM;
	}
	return AHIE_OK;
}

static void stop(struct direction *direction, time_t patience_seconds)
{
	struct timespec deadline;

	if (!direction->stream)
		return;
	direction->stopping = true;
	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_sec += patience_seconds;
	if (pthread_timedjoin_np(direction->thread, NULL, &deadline)) {
		drender_stream_stop(direction->stream);
		pthread_join(direction->thread, NULL);
	}
	release(direction);
}

ULONG AHIsub_AllocAudio(struct TagItem *mode, struct AHIAudioCtrlDrv *ctrl)
{
	struct driver_data *data;
	struct drender *daemon;

	if (drender_connect(&daemon, NULL))
		return AHISF_ERROR;
	drender_disconnect(daemon);

	data = calloc(1, sizeof(*data));
	if (!data)
		return AHISF_ERROR;
	data->volume = FULL_VOLUME;
	ctrl->ahiac_DriverData = data;
	if (ctrl->ahiac_MixFreq < DRENDER_MIN_RATE)
		ctrl->ahiac_MixFreq = DRENDER_MIN_RATE;
	if (ctrl->ahiac_MixFreq > DRENDER_MAX_RATE)
		ctrl->ahiac_MixFreq = DRENDER_MAX_RATE;
	return AHISF_MIXING | AHISF_TIMING | AHISF_KNOWSTEREO | AHISF_KNOWHIFI |
	       AHISF_KNOWMULTICHANNEL | AHISF_CANRECORD;
}

void AHIsub_FreeAudio(struct AHIAudioCtrlDrv *ctrl)
{
	free(ctrl->ahiac_DriverData);
	ctrl->ahiac_DriverData = NULL;
}

void AHIsub_Disable(struct AHIAudioCtrlDrv *ctrl)
{
	Disable();
}

void AHIsub_Enable(struct AHIAudioCtrlDrv *ctrl)
{
	Enable();
}

ULONG AHIsub_Start(ULONG flags, struct AHIAudioCtrlDrv *ctrl)
{
	struct driver_data *data = ctrl->ahiac_DriverData;
	ULONG queue_frames = ctrl->ahiac_MixFreq * QUEUE_MS / 1000;
	const struct drender_params play = {
		.size = sizeof(play),
		.format = play_format(ctrl),
		.queue_frames = queue_frames,
		.period_frames = queue_frames / 5,
		.name = "AHI",
	};
	const struct drender_params record = {
		.size = sizeof(record),
		.flags = DRENDER_CAPTURE,
		.format = { HOST_ORDER(DRENDER_S16), ctrl->ahiac_MixFreq, 2 },
		.period_frames = queue_frames / 5,
		.name = "AHI",
	};
	ULONG err = AHIE_OK;

	if (flags & AHISF_PLAY)
		err = start(ctrl, &data->play, &play, ctrl->ahiac_BuffSize);
	if (!err && flags & AHISF_RECORD)
		err = start(ctrl, &data->record, &record,
			    sizeof(WORD[2][RECORD_FRAMES][2]));
	return err;
}

void AHIsub_Update(ULONG flags, struct AHIAudioCtrlDrv *ctrl)
{
}

void AHIsub_Stop(ULONG flags, struct AHIAudioCtrlDrv *ctrl)
{
	struct driver_data *data = ctrl->ahiac_DriverData;

	if (data && flags & AHISF_RECORD)
		stop(&data->record, 0);
	if (data && flags & AHISF_PLAY)
		stop(&data->play, STOP_SECONDS);
}

static LONG nearest_rate(LONG hz)
{
	LONG index = 0;

	while (index < RATES - 1 && hz > (rates[index] + rates[index + 1]) / 2)
		index++;
	return index;
}

IPTR AHIsub_GetAttr(ULONG attribute, LONG argument, IPTR fallback,
		    struct TagItem *mode, struct AHIAudioCtrlDrv *ctrl)
{
	switch (attribute) {
	case AHIDB_Bits:
		return GetTagData(AHIDB_HiFi, FALSE, mode) ? 32 : 16;
	case AHIDB_Frequencies:
		return RATES;
	case AHIDB_Frequency:
		return rates[argument];
	case AHIDB_Index:
		return nearest_rate(argument);
	case AHIDB_Author:
		return (IPTR) "The DRender project";
	case AHIDB_Copyright:
		return (IPTR) "MIT licence";
	case AHIDB_Version:
		return (IPTR) "drender 6.0\r\n";
	case AHIDB_Annotation:
		return (IPTR) "Plays and records through drenderd.";
	case AHIDB_Record:
	case AHIDB_FullDuplex:
	case AHIDB_Realtime:
		return TRUE;
	case AHIDB_MaxPlaySamples:
		return fallback +
		       (ctrl ? ctrl->ahiac_MixFreq * QUEUE_MS / 1000 : 0);
	case AHIDB_MaxRecordSamples:
		return RECORD_FRAMES;
	case AHIDB_MinOutputVolume:
		return 0;
	case AHIDB_Inputs:
		return 1;
	default:
		return fallback;
	}
}

LONG AHIsub_HardwareControl(ULONG attribute, LONG argument,
			    struct AHIAudioCtrlDrv *ctrl)
{
	struct driver_data *data = ctrl->ahiac_DriverData;

	switch (attribute) {
	case AHIC_OutputVolume:
		if (argument < 0 || argument > FULL_VOLUME)
			return FALSE;
		data->volume = argument;
		return TRUE;
	case AHIC_OutputVolume_Query:
		return data->volume;
	case AHIC_InputGain_Query:
		return FULL_VOLUME;
	default:
		return FALSE;
	}
}

ULONG AHIsub_SetVol(UWORD channel, Fixed volume, sposition pan,
		    struct AHIAudioCtrlDrv *ctrl, ULONG flags)
{
	return AHIS_UNKNOWN;
}

ULONG AHIsub_SetFreq(UWORD channel, ULONG hz, struct AHIAudioCtrlDrv *ctrl,
		     ULONG flags)
{
	return AHIS_UNKNOWN;
}

ULONG AHIsub_SetSound(UWORD channel, UWORD sound, ULONG offset, LONG length,
		      struct AHIAudioCtrlDrv *ctrl, ULONG flags)
{
	return AHIS_UNKNOWN;
}

ULONG AHIsub_SetEffect(APTR effect, struct AHIAudioCtrlDrv *ctrl)
{
	return AHIS_UNKNOWN;
}

ULONG AHIsub_LoadSound(UWORD sound, ULONG type, APTR info,
		       struct AHIAudioCtrlDrv *ctrl)
{
	return AHIS_UNKNOWN;
}

ULONG AHIsub_UnloadSound(UWORD sound, struct AHIAudioCtrlDrv *ctrl)
{
	return AHIS_UNKNOWN;
}
