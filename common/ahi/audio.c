// SPDX-License-Identifier: MIT
/* Allocating and freeing a sub-driver's audio, and sizing its buffers. */
#include <stdlib.h>
#include <drender/drender.h>

#include "common/ahi/mixer.h"

#define DEFAULT_MIX_HZ 44100
#define DEFAULT_PLAYER_HZ 50
#define BUFFER_PADDING_BYTES 80

/* Each flag's tag in a mode, and what the driver must know to keep it. */
static const struct {
	ULONG flag;
	ULONG tag;
	ULONG ability;
} features[] = {
	{ AHIACF_VOL, AHIDB_Volume, 0 },
	{ AHIACF_PAN, AHIDB_Panning, 0 },
	{ AHIACF_STEREO, AHIDB_Stereo, AHISF_KNOWSTEREO },
	{ AHIACF_HIFI, AHIDB_HiFi, AHISF_KNOWHIFI },
	{ AHIACF_PINGPONG, AHIDB_PingPong, 0 },
	{ AHIACF_RECORD, AHIDB_Record, 0 },
	{ AHIACF_MULTTAB, AHIDB_MultTable, 0 },
	{ AHIACF_MULTICHANNEL, AHIDB_MultiChannel, AHISF_KNOWMULTICHANNEL },
};

Fixed ahi_player_freq(ULONG value)
{
	uint64_t fixed = value < FIXED_ONE ? (uint64_t)value << 16 : value;

	return fixed <= INT32_MAX ? (Fixed)fixed : 0;
}

ULONG ahi_pass_frames(const struct ahi_audio *audio, Fixed player_freq)
{
	return clamp64(audio->ctrl.ahiac_MixFreq * 256LL / (player_freq >> 8),
		       1, AHI_MAX_PASS_FRAMES);
}

unsigned int ahi_headroom(const struct ahi_audio *audio)
{
	ULONG placing = audio->ctrl.ahiac_Flags & (AHIACF_STEREO | AHIACF_PAN);
	unsigned int channels = audio->ctrl.ahiac_Channels;

	return placing == AHIACF_STEREO ? (channels + 1) / 2 : channels;
}

static Fixed player_freq_tag(Tag tag, const struct TagItem *tags)
{
	Fixed freq = ahi_player_freq(GetTagData(tag, 0, tags));

	return freq ? freq : DEFAULT_PLAYER_HZ * FIXED_ONE;
}

static void size_passes(struct ahi_audio *audio)
{
	struct AHIAudioCtrlDrv *ctrl = &audio->ctrl;
	int64_t slowest_hz = ctrl->ahiac_MinPlayerFreq / FIXED_ONE;
	int64_t fastest_hz = scale64_up(ctrl->ahiac_MaxPlayerFreq, 1,
					FIXED_ONE);

	ctrl->ahiac_BuffSamples = ahi_pass_frames(audio,
						  ctrl->ahiac_PlayerFreq);
	ctrl->ahiac_MinBuffSamples = clamp64(ctrl->ahiac_MixFreq / fastest_hz,
					     1, AHI_MAX_PASS_FRAMES);
	ctrl->ahiac_MaxBuffSamples = clamp64(ctrl->ahiac_MixFreq / slowest_hz,
					     1, AHI_MAX_PASS_FRAMES);
}

void ahi_audio_init(struct ahi_audio *audio, struct ahi_mode mode,
		    const struct TagItem *tags)
{
	struct AHIAudioCtrlDrv *ctrl = &audio->ctrl;
	Fixed player_freq = player_freq_tag(AHIA_PlayerFreq, tags);
	ULONG mix_hz = GetTagData(AHIA_MixFreq, AHI_DEFAULT_FREQ, tags);

	*audio = (struct ahi_audio){ .mode = mode };
	for (size_t i = 0; i < ARRAY_SIZE(features); i++)
		if (ahi_mode_has(mode.tags, features[i].tag))
			ctrl->ahiac_Flags |= features[i].flag;

	ctrl->ahiac_AudioCtrl.ahiac_UserData =
		tag_pointer(GetTagData(AHIA_UserData, 0, tags));
	ctrl->ahiac_MixFreq = mix_hz ? mix_hz : DEFAULT_MIX_HZ;
	ctrl->ahiac_Channels = GetTagData(AHIA_Channels, 0, tags);
	ctrl->ahiac_Sounds = GetTagData(AHIA_Sounds, 0, tags);
	ctrl->ahiac_AntiClickSamples = GetTagData(AHIA_AntiClickSamples, 0,
						  tags);

	/* The limits size the buffers, so they must hold the frequency. */
	ctrl->ahiac_PlayerFreq = player_freq;
	ctrl->ahiac_MinPlayerFreq = (Fixed)min64(
		player_freq, player_freq_tag(AHIA_MinPlayerFreq, tags));
	ctrl->ahiac_MaxPlayerFreq = (Fixed)max64(
		player_freq, player_freq_tag(AHIA_MaxPlayerFreq, tags));
	size_passes(audio);

	audio->sound_func.target =
		tag_pointer(GetTagData(AHIA_SoundFunc, 0, tags));
	audio->player_func.target =
		tag_pointer(GetTagData(AHIA_PlayerFunc, 0, tags));
	audio->record_func.target =
		tag_pointer(GetTagData(AHIA_RecordFunc, 0, tags));
	ahi_hooks_init(audio);
}

static ULONG buffer_type(ULONG flags)
{
	if (!(flags & AHIACF_HIFI))
		return flags & AHIACF_STEREO ? AHIST_S16S : AHIST_M16S;
	if (!(flags & AHIACF_STEREO))
		return AHIST_M32S;
	return flags & AHIACF_MULTICHANNEL ? AHIST_L7_1 : AHIST_S32S;
}

static bool start_mixer(struct ahi_audio *audio)
{
	struct AHIAudioCtrlDrv *ctrl = &audio->ctrl;
	ULONG frames = ctrl->ahiac_BuffSamples, bytes;

	if (audio->abilities & AHISF_TIMING) {
		size_passes(audio);
		frames = ahi_pass_frames(audio, ctrl->ahiac_MinPlayerFreq);
	} else if (frames && frames <= AHI_MAX_PASS_FRAMES) {
		ctrl->ahiac_MinBuffSamples = frames;
		ctrl->ahiac_MaxBuffSamples = frames;
	} else {
		return ahi_failed(
			false,
			"without AHISF_TIMING, AHIsub_AllocAudio must set ahiac_BuffSamples to 1..65535, not %u",
			frames);
	}

	bytes = frames * AHI_SampleFrameSize(ctrl->ahiac_BuffType);
	if (audio->abilities & AHISF_CANPOSTPROCESS)
		bytes *= 2;
	ctrl->ahiac_BuffSize = (bytes + 7) / 8 * 8 + BUFFER_PADDING_BYTES;
	audio->mixer = ahi_mixer_new(audio, frames);
	return audio->mixer || ahi_failed(false, "out of memory");
}

static bool allocate(struct ahi_audio *audio)
{
	struct AHIAudioCtrlDrv *ctrl = &audio->ctrl;
	ULONG asked_hz = ctrl->ahiac_MixFreq;

	audio->sounds = calloc(ctrl->ahiac_Sounds, sizeof(*audio->sounds));
	if (!audio->sounds)
		return ahi_failed(false, "out of memory");

	ctrl->ahiac_BuffSamples = 0;
	audio->abilities = audio->mode.driver->AllocAudio(
		(struct TagItem *)audio->mode.tags, ctrl);
	if (audio->abilities & AHISF_ERROR)
		return ahi_failed(
			false, "AHIsub_AllocAudio refused mode 0x%08x at %u Hz",
			ahi_mode_id(audio->mode.tags), asked_hz);
	if (ctrl->ahiac_MixFreq < DRENDER_MIN_RATE ||
	    ctrl->ahiac_MixFreq > DRENDER_MAX_RATE)
		return ahi_failed(
			false, "AHIsub_AllocAudio chose %u Hz, outside %d..%d",
			ctrl->ahiac_MixFreq, DRENDER_MIN_RATE,
			DRENDER_MAX_RATE);

	for (size_t i = 0; i < ARRAY_SIZE(features); i++)
		if (features[i].ability & ~audio->abilities)
			ctrl->ahiac_Flags &= ~features[i].flag;
	ctrl->ahiac_BuffType = buffer_type(ctrl->ahiac_Flags);
	return !(audio->abilities & AHISF_MIXING) || start_mixer(audio);
}

static bool counts_fit(struct ahi_audio *audio, const struct TagItem *tags)
{
	ULONG channels = GetTagData(AHIA_Channels, 0, tags);
	ULONG sounds = GetTagData(AHIA_Sounds, 0, tags);
	ULONG most = min64((ULONG)ahi_attribute(audio, AHIDB_MaxChannels, 0),
			   UINT16_MAX);

	if (!channels || channels > most)
		return ahi_failed(false, "AHIA_Channels is %u, not 1..%u",
				  channels, most);
	if (!sounds || sounds > UINT16_MAX)
		return ahi_failed(false, "AHIA_Sounds is %u, not 1..65535",
				  sounds);
	return true;
}

struct ahi_audio *ahi_audio_new(struct ahi_mode mode,
				const struct TagItem *tags)
{
	struct ahi_audio *audio = malloc(sizeof(*audio));

	if (!audio)
		return ahi_failed(NULL, "out of memory");
	ahi_audio_init(audio, mode, tags);
	if (!counts_fit(audio, tags)) {
		free(audio);
		return NULL;
	}
	if (!allocate(audio)) {
		AHI_FreeAudio(&audio->ctrl.ahiac_AudioCtrl);
		return NULL;
	}
	return audio;
}

void AHI_FreeAudio(struct AHIAudioCtrl *ctrl)
{
	struct ahi_audio *audio = to_audio(ctrl);
	unsigned int depth;

	if (!audio)
		return;
	if (ahi_in_hook()) {
		ahi_set_error("AHI_FreeAudio cannot be called from a hook");
		return;
	}

	depth = exec_release();
	audio->mode.driver->Stop(AHISF_PLAY | AHISF_RECORD, &audio->ctrl);
	for (UWORD i = 0; audio->sounds && i < audio->ctrl.ahiac_Sounds; i++)
		if (audio->sounds[i].loaded)
			AHI_UnloadSound(i, ctrl);
	audio->mode.driver->FreeAudio(&audio->ctrl);
	exec_reacquire(depth);

	ahi_mixer_free(audio->mixer);
	free(audio->sounds);
	free(audio);
}
