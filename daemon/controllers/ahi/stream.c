// SPDX-License-Identifier: MIT
/* Streaming through a sub-driver's channels, and taking what it records. */
#include <errno.h>
#include <stdlib.h>

#include "daemon/controllers/ahi/ahi.h"

#define CHUNKS_PER_SECOND 100
#define MAX_BURST_SECONDS 2

static struct drender_format stream_format(const struct ahi_controller *ahi,
					   size_t sample_bytes,
					   unsigned int channels)
{
	static const enum drender_sample samples[2][2] = {
		{ DRENDER_S16_LE, DRENDER_S16_BE },
		{ DRENDER_S32_LE, DRENDER_S32_BE },
	};

	return (struct drender_format){
		.sample = samples[sample_bytes == 4]
				 [__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__],
		.rate = ahi->audio->ctrl.ahiac_MixFreq,
		.channels = channels,
	};
}

/* A chunk that comes round again has had the time to be played. */
static void fill_chunk(struct ahi_controller *ahi)
{
	struct plugin_pcm *pcm = &ahi->plugin.pcms[PLAYBACK];
	struct ahi_playback *play = &ahi->playback;
	size_t chunk = play->filled++ % play->chunks;
	size_t first = chunk * play->chunk_frames;
	size_t played = play->sound_frames[chunk], bytes = play->sample_bytes;
	const uint8_t *from = play->interleaved;

	play->sound_frames[chunk] = plugin_pcm_take(pcm, play->interleaved,
						    play->chunk_frames);
	for (size_t i = first; i < first + play->chunk_frames; i++)
		for (size_t side = 0; side < play->sides; side++, from += bytes)
			memcpy(play->sounds[side] + i * bytes, from, bytes);
	plugin_pcm_played(pcm, played);
}

/* Returns the offset of a side's next chunk.  Context: under Disable(). */
static ULONG next_chunk(struct ahi_controller *ahi, unsigned int side)
{
	struct ahi_playback *play = &ahi->playback;
	uint64_t chunk = play->queued[side]++;

	if (chunk == play->filled)
		fill_chunk(ahi);
	return chunk % play->chunks * play->chunk_frames;
}

static IPTR chunk_started(struct Hook *hook, APTR ctrl, APTR message)
{
	UWORD side = ((struct AHISoundMessage *)message)->ahism_Channel;
	struct ahi_controller *ahi = hook->h_Data;

	if (ahi->playback.running && side < ahi->playback.sides)
		AHI_SetSound(side, side, next_chunk(ahi, side),
			     (LONG)ahi->playback.chunk_frames, ctrl,
			     AHISF_NONE);
	return 0;
}

static IPTR recorded(struct Hook *hook, APTR ctrl, APTR argument)
{
	const struct AHIRecordMessage *message = argument;
	struct ahi_controller *ahi = hook->h_Data;
	struct plugin_pcm *pcm = &ahi->plugin.pcms[CAPTURE];

	if (!ahi->recording)
		return 0;
	if (message->ahirm_Type == AHIST_S16S && message->ahirm_Buffer) {
		plugin_pcm_give(pcm, message->ahirm_Buffer,
				message->ahirm_Length);
		return 0;
	}
	plugin_pcm_fail(
		pcm,
		failed(-EINVAL,
		       "the driver recorded sample type 0x%x instead of AHIST_S16S",
		       message->ahirm_Type));
	return 0;
}

void ahi_stream_init_hooks(struct ahi_controller *ahi)
{
	ahi->sound_func = (struct Hook){ .h_Entry = chunk_started,
					 .h_Data = ahi };
	ahi->record_func = (struct Hook){ .h_Entry = recorded, .h_Data = ahi };
}

/* The most frames that the driver says it moves at a time. */
static ULONG burst_frames(struct ahi_audio *audio, Tag attribute, ULONG least)
{
	return clamp64((ULONG)ahi_attribute(audio, attribute, 0), least,
		       (int64_t)MAX_BURST_SECONDS * audio->ctrl.ahiac_MixFreq);
}

static ULONG load_sounds(struct ahi_controller *ahi, ULONG type)
{
	struct ahi_playback *play = &ahi->playback;
	ULONG err = AHIE_OK;

	play->sample_bytes = AHI_SampleFrameSize(type);
	for (UWORD side = 0; !err && side < play->sides; side++) {
		struct AHISampleInfo info = { type, play->sounds[side],
					      play->chunks *
						      play->chunk_frames };

		err = AHI_LoadSound(side, AHIST_DYNAMICSAMPLE, &info,
				    ahi_handle(ahi));
	}
	return err;
}

static int open_playback(struct ahi_controller *ahi)
{
	struct ahi_playback *play = &ahi->playback;
	const struct AHIAudioCtrlDrv *ctrl = &ahi->audio->ctrl;
	ULONG chunk_frames = ctrl->ahiac_MixFreq / CHUNKS_PER_SECOND;
	ULONG burst =
		burst_frames(ahi->audio, AHIDB_MaxPlaySamples,
			     max64(ctrl->ahiac_BuffSamples, chunk_frames));
	struct drender_format format;
	size_t chunk_bytes = chunk_frames * sizeof(int32_t);

	/* AHISF_KNOWSTEREO is about AHI's mixer, so it may not apply. */
	play->sides = ahi->audio->mixer &&
				      !(ctrl->ahiac_Flags & AHIACF_STEREO) ?
			      1 :
			      ctrl->ahiac_Channels;
	/* Two bursts in the driver, one chunk in each state around them. */
	play->chunk_frames = chunk_frames;
	play->chunks = min64(scale64_up(burst, 2, chunk_frames) + 3,
			     AHI_MAX_CHUNKS);
	play->interleaved = calloc((size_t)play->sides * (1 + play->chunks),
				   chunk_bytes);
	if (!play->interleaved)
		return failed(-ENOMEM, "out of memory");
	for (size_t side = 0; side < play->sides; side++)
		play->sounds[side] = play->interleaved +
				     (play->sides + side * play->chunks) *
					     chunk_bytes;

	if ((!(ctrl->ahiac_Flags & AHIACF_HIFI) ||
	     load_sounds(ahi, AHIST_M32S)) &&
	    load_sounds(ahi, AHIST_M16S))
		return failed(-EINVAL, "%s", drender_ahi_last_error());
	format = stream_format(ahi, play->sample_bytes, play->sides);
	return plugin_pcm_prepare(&ahi->plugin.pcms[PLAYBACK], &format,
				  play->chunks * chunk_frames, burst);
}

int ahi_stream_open(struct ahi_controller *ahi, enum direction direction)
{
	struct drender_format format = stream_format(ahi, sizeof(WORD), 2);

	if (direction == PLAYBACK)
		return open_playback(ahi);
	if (!(ahi->audio->abilities & AHISF_CANRECORD))
		return failed(-ENODEV,
			      "the driver cannot record in mode 0x%08x",
			      ahi_mode_id(ahi->audio->mode.tags));
	return plugin_pcm_prepare(&ahi->plugin.pcms[CAPTURE], &format, 0,
				  burst_frames(ahi->audio,
					       AHIDB_MaxRecordSamples, 0));
}

static int set_running(struct ahi_controller *ahi, Tag direction, bool on)
{
	const struct TagItem tags[] = { { direction, on }, { TAG_DONE, 0 } };

	if (AHI_ControlAudioA(ahi_handle(ahi), tags))
		return failed(-EIO, "%s", drender_ahi_last_error());
	return 0;
}

/* Each side at full level: the master volume undoes AHI's headroom. */
static void start_channels(struct ahi_controller *ahi)
{
	struct AHIEffMasterVolume master = {
		AHIET_MASTERVOLUME,
		(Fixed)ahi_headroom(ahi->audio) * FIXED_ONE,
	};
	struct ahi_playback *play = &ahi->playback;
	struct AHIAudioCtrl *ctrl = ahi_handle(ahi);
	bool suspended;

	AHI_SetEffect(&master, ctrl);
	Disable();
	for (UWORD side = 0; side < play->sides; side++)
		next_chunk(ahi, side);
	play->running = true;
	Enable();

	suspended = ahi_suspend(ahi->audio);
	for (UWORD side = 0; side < play->sides; side++) {
		AHI_SetFreq(side, ahi->audio->ctrl.ahiac_MixFreq, ctrl,
			    AHISF_IMM);
		AHI_SetVol(side, FIXED_ONE, side * FIXED_ONE, ctrl, AHISF_IMM);
		AHI_SetSound(side, side, 0, (LONG)play->chunk_frames, ctrl,
			     AHISF_IMM);
	}
	ahi_resume(ahi->audio, suspended);
}

int ahi_stream_start(struct plugin *plugin, enum direction direction)
{
	struct ahi_controller *ahi = to_ahi(plugin);
	int err;

	if (direction == CAPTURE) {
		Disable();
		ahi->recording = true;
		Enable();
		return set_running(ahi, AHIC_Record, true);
	}

	/* AHI's mixer can be made ready; a driver's own may need starting. */
	if (ahi->audio->mixer)
		start_channels(ahi);
	err = set_running(ahi, AHIC_Play, true);
	if (!err && !ahi->audio->mixer)
		start_channels(ahi);
	return err;
}

static void close_playback(struct ahi_controller *ahi)
{
	struct ahi_playback *play = &ahi->playback;
	struct AHIAudioCtrl *ctrl = ahi_handle(ahi);
	bool was_running;

	Disable();
	was_running = play->running;
	play->running = false;
	Enable();
	for (UWORD side = 0; was_running && side < play->sides; side++)
		AHI_SetSound(side, AHI_NOSOUND, 0, 0, ctrl, AHISF_IMM);
	set_running(ahi, AHIC_Play, false);

	for (UWORD side = 0; side < play->sides; side++)
		if (ahi->audio->sounds[side].loaded)
			AHI_UnloadSound(side, ctrl);
	free(play->interleaved);
	*play = (struct ahi_playback){ 0 };
}

void ahi_stream_close(struct ahi_controller *ahi, enum direction direction)
{
	if (direction == PLAYBACK) {
		close_playback(ahi);
		return;
	}
	Disable();
	ahi->recording = false;
	Enable();
	set_running(ahi, AHIC_Record, false);
}
