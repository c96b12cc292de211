// SPDX-License-Identifier: MIT
/*
 * Sounds and the Set calls.  Each is checked, then offered to the driver, and
 * reaches the software mixer only if the driver answers AHIS_UNKNOWN.
 */
#include <math.h>

#include "common/ahi/mixer.h"

/* Bounds the ranges, and so the SoundFunc calls, that one frame can pass. */
#define MAX_STEP (1024LL * FIXED_ONE)

static bool channel_exists(const struct ahi_audio *audio, UWORD channel)
{
	if (!audio)
		return ahi_failed(false, "the audio handle is NULL");
	return channel < audio->ctrl.ahiac_Channels ||
	       ahi_failed(false, "there is no channel %u: %u were allocated",
			  channel, audio->ctrl.ahiac_Channels);
}

static bool sound_exists(const struct ahi_audio *audio, UWORD sound)
{
	if (!audio)
		return ahi_failed(false, "the audio handle is NULL");
	return sound < audio->ctrl.ahiac_Sounds ||
	       ahi_failed(false, "there is no sound %u: %u were allocated",
			  sound, audio->ctrl.ahiac_Sounds);
}

static void set_slot(struct ahi_audio *audio, UWORD sound,
		     struct ahi_sound slot)
{
	Disable();
	audio->sounds[sound] = slot;
	Enable();
}

static bool is_sample(ULONG type)
{
	return type == AHIST_SAMPLE || type == AHIST_DYNAMICSAMPLE;
}

static ULONG check_playable(const struct ahi_audio *audio, ULONG type,
			    const struct AHISampleInfo *info)
{
	if (!is_sample(type))
		return ahi_failed(AHIE_BADSOUNDTYPE,
				  "sound type 0x%x cannot be played", type);
	if (!ahi_type_channels(info->ahisi_Type) ||
	    (info->ahisi_Type == AHIST_L7_1 &&
	     !(audio->ctrl.ahiac_Flags & AHIACF_HIFI)))
		return ahi_failed(
			AHIE_BADSAMPLETYPE,
			"sample type 0x%x cannot be played in this mode",
			info->ahisi_Type);
	return AHIE_OK;
}

ULONG AHI_LoadSound(UWORD sound, ULONG type, APTR info,
		    struct AHIAudioCtrl *ctrl)
{
	struct ahi_sound slot = { true, { .ahisi_Length = UINT32_MAX } };
	struct ahi_audio *audio = to_audio(ctrl);
	const struct AHISampleInfo *sample = info;
	ULONG result;

	if (!sound_exists(audio, sound))
		return AHIE_UNKNOWN;
	if (is_sample(type)) {
		if (!sample || (sample->ahisi_Length && !sample->ahisi_Address))
			return ahi_failed(AHIE_UNKNOWN,
					  "sound %u has no address", sound);
		slot.info = *sample;
	}

	result = audio->mode.driver->LoadSound(sound, type, info, &audio->ctrl);
	if (result == AHIS_UNKNOWN)
		result = check_playable(audio, type, &slot.info);
	else if (result != AHIE_OK)
		ahi_set_error("AHIsub_LoadSound failed with error %u", result);
	if (result == AHIE_OK)
		set_slot(audio, sound, slot);
	return result;
}

void AHI_UnloadSound(UWORD sound, struct AHIAudioCtrl *ctrl)
{
	struct ahi_audio *audio = to_audio(ctrl);

	if (!sound_exists(audio, sound))
		return;
	audio->mode.driver->UnloadSound(sound, &audio->ctrl);
	set_slot(audio, sound, (struct ahi_sound){ 0 });
}

static void change(struct ahi_audio *audio, UWORD channel,
		   const struct ahi_setting *setting, unsigned int changes,
		   ULONG flags)
{
	bool suspended;

	if (!audio->mixer)
		return;
	suspended = ahi_suspend(audio);
	Disable();
	ahi_channel_change(audio, channel, setting, changes, flags);
	Enable();
	ahi_resume(audio, suspended);
}

void AHI_SetVol(UWORD channel, Fixed volume, sposition pan,
		struct AHIAudioCtrl *ctrl, ULONG flags)
{
	struct ahi_audio *audio = to_audio(ctrl);
	struct ahi_setting setting = { 0 };
	double gain, place;

	if (!channel_exists(audio, channel) ||
	    audio->mode.driver->SetVol(channel, volume, pan, &audio->ctrl,
				       flags) != AHIS_UNKNOWN)
		return;

	if (!(audio->ctrl.ahiac_Flags & AHIACF_VOL))
		volume = volume ? FIXED_ONE : 0;
	if (!(audio->ctrl.ahiac_Flags & AHIACF_PAN))
		pan = channel % 2 * FIXED_ONE;
	gain = fixed_to_double(volume) / ahi_headroom(audio);
	place = fixed_to_double((Fixed)clamp64(pan, -FIXED_ONE, FIXED_ONE));
	setting.left = gain * (1 - fabs(place));
	setting.right = gain * place;
	change(audio, channel, &setting, AHI_CHANGE_GAINS, flags);
}

void AHI_SetFreq(UWORD channel, ULONG hz, struct AHIAudioCtrl *ctrl,
		 ULONG flags)
{
	struct ahi_audio *audio = to_audio(ctrl);
	struct ahi_setting setting = { .step = FIXED_ONE };

	if (!channel_exists(audio, channel))
		return;
	if (hz != AHI_MIXFREQ)
		setting.step = scale64(hz, FIXED_ONE,
				       audio->ctrl.ahiac_MixFreq);
	if (setting.step > MAX_STEP) {
		ahi_set_error("%u Hz is over 1024 times the mixing frequency",
			      hz);
		return;
	}
	if (audio->mode.driver->SetFreq(channel, hz, &audio->ctrl, flags) ==
	    AHIS_UNKNOWN)
		change(audio, channel, &setting, AHI_CHANGE_STEP, flags);
}

static bool find_range(struct ahi_audio *audio, UWORD sound, ULONG offset,
		       LONG length, struct ahi_range *range)
{
	struct ahi_sound slot;
	int64_t size, last;

	if (!sound_exists(audio, sound))
		return false;
	Disable();
	slot = audio->sounds[sound];
	Enable();
	if (!slot.loaded)
		return ahi_failed(false, "sound %u is not loaded", sound);

	size = slot.info.ahisi_Length;
	range->first = offset;
	range->direction = length < 0 ? -1 : 1;
	range->frames = length ? (int64_t)length * range->direction : size;
	last = range->first + range->direction * (range->frames - 1);
	if (offset >= size || last < 0 || last >= size)
		return ahi_failed(
			false,
			"offset %u and length %d do not fit sound %u, of %u frames",
			offset, length, sound, slot.info.ahisi_Length);

	range->lanes = ahi_type_channels(slot.info.ahisi_Type);
	if (range->lanes) {
		range->data = slot.info.ahisi_Address;
		range->sample_bytes =
			AHI_SampleFrameSize(slot.info.ahisi_Type) /
			range->lanes;
	}
	return true;
}

void AHI_SetSound(UWORD channel, UWORD sound, ULONG offset, LONG length,
		  struct AHIAudioCtrl *ctrl, ULONG flags)
{
	struct ahi_audio *audio = to_audio(ctrl);
	struct ahi_setting setting = { 0 };

	if (!channel_exists(audio, channel))
		return;
	if (sound != AHI_NOSOUND &&
	    !find_range(audio, sound, offset, length, &setting.range))
		return;
	if (audio->mode.driver->SetSound(channel, sound, offset, length,
					 &audio->ctrl, flags) == AHIS_UNKNOWN)
		change(audio, channel, &setting, AHI_CHANGE_RANGE, flags);
}
