// SPDX-License-Identifier: MIT
/*
 * A recording AHI sub-driver.  It mixes with timing, or else: untimed, hardware
 * (it plays each channel on a side of its own).  Other options: wet-dry (it
 * halves the wet buffer if halve-wet), plain (knows neither stereo nor HiFi),
 * half-duplex, deaf, own-volume, no-32 (refuses such sounds), no-size, timers.
 */
#include <stdlib.h>
#include <proto/ahi.h>
#include <proto/ahi_sub.h>
#include <proto/exec.h>
#include <proto/utility.h>

#include "selftests/host/ahi/ahi-driver.h"
#include "selftests/host/ahi/recorder.h"

#define MODE(id, hifi, stereo, panning, surround)                        \
	((const struct TagItem[]){ { AHIDB_AudioID, id },                \
				   { AHIDB_Name, (IPTR)("Test: " #id) }, \
				   { AHIDB_Volume, panning },            \
				   { AHIDB_HiFi, hifi },                 \
				   { AHIDB_Stereo, stereo },             \
				   { AHIDB_Panning, panning },           \
				   { AHIDB_MultiChannel, surround },     \
				   { TAG_DONE, 0 } })

const struct TagItem *const AHIsub_Modes[] = {
	MODE(MONO_16, FALSE, FALSE, TRUE, FALSE),
	MODE(STEREO_16, FALSE, TRUE, TRUE, FALSE),
	MODE(MONO_HIFI, TRUE, FALSE, TRUE, FALSE),
	MODE(STEREO_HIFI, TRUE, TRUE, TRUE, FALSE),
	MODE(STEREO_UNPANNED, FALSE, TRUE, FALSE, FALSE),
	MODE(SURROUND, TRUE, TRUE, TRUE, TRUE),
	NULL,
};

static const LONG rates[] = { 32000, 44100, 48000 };

struct range {
	const char *at;
	size_t left; /* frames */
};

struct card {
	pthread_mutex_t interrupt;
	int disabled;
	void *buffer;
	size_t recorded;
	LONG controls[AHIC_Output_Query - AHIC_MonitorVolume];

	/* With "hardware" */
	const char *sounds[2];
	size_t sample_bytes;
	struct {
		struct range current, next;
		bool announce;
	} channels[2];
};

static void mix_channel(struct AHIAudioCtrlDrv *ctrl, UWORD number, char *to)
{
	struct card *card = ctrl->ahiac_DriverData;
	__typeof__(&card->channels[0]) channel = &card->channels[number];
	struct AHISoundMessage message = { number };
	size_t bytes = card->sample_bytes;

	for (size_t i = 0; i < OWN_PASS_FRAMES && channel->current.at; i++) {
		if (channel->announce)
			CallHookPkt(ctrl->ahiac_SoundFunc, ctrl, &message);
		memcpy(to + (i * ctrl->ahiac_Channels + number) * bytes,
		       channel->current.at, bytes);
		channel->current.at += bytes;
		channel->announce = !--channel->current.left;
		if (channel->announce)
			channel->current = channel->next;
	}
}

static void mix_in_hardware(struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;
	char frames[OWN_PASS_FRAMES * 8] = { 0 };

	for (UWORD i = 0; i < ctrl->ahiac_Channels; i++)
		mix_channel(ctrl, i, frames);
	play_bytes(frames,
		   OWN_PASS_FRAMES * ctrl->ahiac_Channels * card->sample_bytes);
}

static void mix_in_software(struct AHIAudioCtrlDrv *ctrl, void *buffer)
{
	size_t bytes = ctrl->ahiac_BuffSamples *
		       AHI_SampleFrameSize(ctrl->ahiac_BuffType);
	int divisor = option("halve-wet") ? 2 : 1;
	WORD *words = buffer;

	CallHookPkt(ctrl->ahiac_MixerFunc, ctrl, buffer);
	for (size_t i = 0; option("wet-dry") && i < bytes / 2; i++)
		words[i] = words[i] / divisor + words[bytes / 2 + i];
	play_bytes(buffer, bytes);
}

static void play_pass(void *context)
{
	struct AHIAudioCtrlDrv *ctrl = context;
	struct card *card = ctrl->ahiac_DriverData;

	pthread_mutex_lock(&card->interrupt);
	CallHookPkt(ctrl->ahiac_PlayerFunc, ctrl, NULL);
	if (option("hardware")) {
		mix_in_hardware(ctrl);
	} else {
		if (option("timers") && ctrl->ahiac_PreTimer(ctrl))
			called("skipped", "()");
		else
			mix_in_software(ctrl, card->buffer);
		CallHookPkt(ctrl->ahiac_PostTimerFunc, ctrl, NULL);
	}
	pthread_mutex_unlock(&card->interrupt);
}

static void record_pass(void *context)
{
	struct AHIAudioCtrlDrv *ctrl = context;
	struct card *card = ctrl->ahiac_DriverData;
	WORD frames[RECORD_FRAMES][2];
	struct AHIRecordMessage message = { AHIST_S16S, frames, RECORD_FRAMES };

	record_bytes(frames, sizeof(frames), &card->recorded);
	CallHookPkt(ctrl->ahiac_SamplerFunc, ctrl, &message);
}

static LONG nearest_rate(LONG hz)
{
	return (hz > 38050) + (hz > 46050);
}

ULONG AHIsub_AllocAudio(struct TagItem *mode, struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = AllocVec(sizeof(*card), MEMF_CLEAR);
	ULONG result = 0;

	card->interrupt =
		(pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
	card->controls[AHIC_OutputVolume - AHIC_MonitorVolume] = 0x10000;
	ctrl->ahiac_DriverData = card;
	if (called("AllocAudio", "(%x,%u)",
		   (ULONG)GetTagData(AHIDB_AudioID, 0, mode) & 0xf,
		   ctrl->ahiac_MixFreq))
		return AHISF_ERROR;

	ctrl->ahiac_MixFreq = rates[nearest_rate((LONG)ctrl->ahiac_MixFreq)];
	if (option("untimed") && !option("no-size"))
		ctrl->ahiac_BuffSamples = OWN_PASS_FRAMES;
	if (!option("hardware"))
		result |= AHISF_MIXING | (option("untimed") ? 0 : AHISF_TIMING);
	if (!option("plain"))
		result |= AHISF_KNOWSTEREO | AHISF_KNOWHIFI |
			  AHISF_KNOWMULTICHANNEL;
	if (option("wet-dry"))
		result |= AHISF_CANPOSTPROCESS;
	return result | (option("deaf") ? 0 : AHISF_CANRECORD);
}

void AHIsub_FreeAudio(struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;

	if (card->disabled || card->buffer)
		abort();
	FreeVec(card);
	called("FreeAudio", "()");
}

void AHIsub_Disable(struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;

	pthread_mutex_lock(&card->interrupt);
	card->disabled++;
	if (option("show-disable"))
		called("Disable", "(%d)", card->disabled);
}

void AHIsub_Enable(struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;

	if (option("show-disable"))
		called("Enable", "(%d)", card->disabled);
	if (!card->disabled--)
		abort();
	pthread_mutex_unlock(&card->interrupt);
}

ULONG AHIsub_Start(ULONG flags, struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;
	ULONG frames = option("hardware") ? OWN_PASS_FRAMES :
					    ctrl->ahiac_BuffSamples;

	if (flags & AHISF_PLAY && !card->buffer)
		card->buffer = malloc(ctrl->ahiac_BuffSize);
	if (called("Start", "(%u)", flags))
		return AHIE_NOMEM;
	if (flags & AHISF_PLAY)
		ticker_start(PLAY, play_pass, ctrl,
			     NSEC_PER_SEC * frames / ctrl->ahiac_MixFreq);
	if (flags & AHISF_RECORD)
		ticker_start(RECORD, record_pass, ctrl,
			     NSEC_PER_SEC * RECORD_FRAMES /
				     ctrl->ahiac_MixFreq);
	return AHIE_OK;
}

void AHIsub_Update(ULONG flags, struct AHIAudioCtrlDrv *ctrl)
{
	called("Update", "(%u)", ctrl->ahiac_BuffSamples);
}

void AHIsub_Stop(ULONG flags, struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;

	if (flags & AHISF_RECORD)
		ticker_stop(RECORD);
	if (flags & AHISF_PLAY) {
		ticker_stop(PLAY);
		free(card->buffer);
		card->buffer = NULL;
	}
	called("Stop", "(%u)", flags);
}

IPTR AHIsub_GetAttr(ULONG attribute, LONG argument, IPTR fallback,
		    struct TagItem *mode, struct AHIAudioCtrlDrv *ctrl)
{
	switch (attribute) {
	case AHIDB_Frequencies:
		return ARRAY_SIZE(rates);
	case AHIDB_Frequency:
		return rates[argument];
	case AHIDB_Index:
		return nearest_rate(argument);
	case AHIDB_Annotation:
		return (IPTR) "Records its calls";
	case AHIDB_Record:
		return !option("deaf");
	case AHIDB_FullDuplex:
		return !option("half-duplex");
	case AHIDB_MaxRecordSamples:
		return RECORD_FRAMES;
	case AHIDB_MinOutputVolume:
		return 0;
	case AHIDB_Inputs:
		return 2;
	case AHIDB_Input:
		return (IPTR)(argument ? "Mic" : "Line");
	default:
		return fallback;
	}
}

LONG AHIsub_HardwareControl(ULONG attribute, LONG argument,
			    struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;

	switch (attribute) {
	case AHIC_OutputVolume:
	case AHIC_Input:
		card->controls[attribute - AHIC_MonitorVolume] = argument;
		return !called("HardwareControl", "(%u,%x)",
			       attribute - AHI_TagBase, argument);
	case AHIC_OutputVolume_Query:
	case AHIC_Input_Query:
		return card->controls[attribute - 1 - AHIC_MonitorVolume];
	default:
		return FALSE;
	}
}

static ULONG handled(void)
{
	return option("hardware") ? AHIE_OK : AHIS_UNKNOWN;
}

ULONG AHIsub_SetVol(UWORD channel, Fixed volume, sposition pan,
		    struct AHIAudioCtrlDrv *ctrl, ULONG flags)
{
	called("SetVol", "(%u,%x,%x,%u)", channel, volume, pan, flags);
	return option("own-volume") ? AHIE_OK : handled();
}

ULONG AHIsub_SetFreq(UWORD channel, ULONG hz, struct AHIAudioCtrlDrv *ctrl,
		     ULONG flags)
{
	called("SetFreq", "(%u,%u,%u)", channel, hz, flags);
	return handled();
}

ULONG AHIsub_SetSound(UWORD channel, UWORD sound, ULONG offset, LONG length,
		      struct AHIAudioCtrlDrv *ctrl, ULONG flags)
{
	struct card *card = ctrl->ahiac_DriverData;
	struct range range = { NULL, length };

	called("SetSound", "(%u,%u,%u,%d,%u)", channel, sound, offset, length,
	       flags);
	if (!option("hardware"))
		return AHIS_UNKNOWN;
	if (sound != AHI_NOSOUND)
		range.at = card->sounds[sound] + offset * card->sample_bytes;
	pthread_mutex_lock(&card->interrupt);
	card->channels[channel].next = range;
	if (flags & AHISF_IMM) {
		card->channels[channel].current = range;
		card->channels[channel].announce = true;
	}
	pthread_mutex_unlock(&card->interrupt);
	return AHIE_OK;
}

ULONG AHIsub_SetEffect(APTR effect, struct AHIAudioCtrlDrv *ctrl)
{
	called("SetEffect", "(%x)", *(ULONG *)effect);
	return handled();
}

ULONG AHIsub_LoadSound(UWORD sound, ULONG type, APTR info,
		       struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;
	const struct AHISampleInfo *sample = info;

	if (called("LoadSound", "(%u,%u,%u)", sound, type,
		   sample->ahisi_Type) ||
	    (option("no-32") && sample->ahisi_Type == AHIST_M32S))
		return AHIE_BADSAMPLETYPE;
	if (option("hardware")) {
		card->sounds[sound] = sample->ahisi_Address;
		card->sample_bytes = AHI_SampleFrameSize(sample->ahisi_Type);
	}
	return handled();
}

ULONG AHIsub_UnloadSound(UWORD sound, struct AHIAudioCtrlDrv *ctrl)
{
	called("UnloadSound", "(%u)", sound);
	return handled();
}
