/* SPDX-License-Identifier: MIT */
/* AHI version 6, for sub-drivers. */
#ifndef LIBRARIES_AHI_SUB_H
#define LIBRARIES_AHI_SUB_H

#include <devices/ahi.h>

struct AHIAudioCtrlDrv {
	struct AHIAudioCtrl ahiac_AudioCtrl;
	ULONG ahiac_Flags;
	struct Hook *ahiac_SoundFunc; /* no hook here is ever NULL */
	struct Hook *ahiac_PlayerFunc;
	Fixed ahiac_PlayerFreq;
	Fixed ahiac_MinPlayerFreq;
	Fixed ahiac_MaxPlayerFreq;
	ULONG ahiac_MixFreq;
	UWORD ahiac_Channels;
	UWORD ahiac_Sounds;
	APTR ahiac_DriverData;
	struct Hook *ahiac_MixerFunc;
	struct Hook *ahiac_SamplerFunc;
	ULONG ahiac_Obsolete;
	/* These five are filled in after AHIsub_AllocAudio() has returned. */
	ULONG ahiac_BuffSamples;
	ULONG ahiac_MinBuffSamples;
	ULONG ahiac_MaxBuffSamples;
	ULONG ahiac_BuffSize; /* bytes */
	ULONG ahiac_BuffType;

	BOOL (*ahiac_PreTimer)(struct AHIAudioCtrlDrv *ctrl);
	void (*ahiac_PostTimer)(struct AHIAudioCtrlDrv *ctrl);
	ULONG ahiac_AntiClickSamples;
	struct Hook *ahiac_PreTimerFunc;
	struct Hook *ahiac_PostTimerFunc;
};

/* The first of a driver's own tags in its modes */
#define AHIDB_UserBase (AHI_TagBase + 500)

#define AHIS_UNKNOWN 0xffffffffU

/* The result of AHIsub_AllocAudio() */
#define AHISB_ERROR 0
#define AHISB_MIXING 1
#define AHISB_TIMING 2
#define AHISB_KNOWSTEREO 3
#define AHISB_KNOWHIFI 4
#define AHISB_CANRECORD 5
#define AHISB_CANPOSTPROCESS 6
#define AHISB_KNOWMULTICHANNEL 7
#define AHISF_ERROR (1U << AHISB_ERROR)
#define AHISF_MIXING (1U << AHISB_MIXING)
#define AHISF_TIMING (1U << AHISB_TIMING)
#define AHISF_KNOWSTEREO (1U << AHISB_KNOWSTEREO)
#define AHISF_KNOWHIFI (1U << AHISB_KNOWHIFI)
#define AHISF_CANRECORD (1U << AHISB_CANRECORD)
#define AHISF_CANPOSTPROCESS (1U << AHISB_CANPOSTPROCESS)
#define AHISF_KNOWMULTICHANNEL (1U << AHISB_KNOWMULTICHANNEL)

/* AHIsub_Start() and AHIsub_Stop() */
#define AHISB_PLAY 0
#define AHISB_RECORD 1
#define AHISF_PLAY (1U << AHISB_PLAY)
#define AHISF_RECORD (1U << AHISB_RECORD)

/* ahiac_Flags */
#define AHIACB_VOL 0
#define AHIACB_PAN 1
#define AHIACB_STEREO 2
#define AHIACB_HIFI 3
#define AHIACB_PINGPONG 4
#define AHIACB_RECORD 5
#define AHIACB_MULTTAB 6
#define AHIACB_MULTICHANNEL 7
#define AHIACF_VOL (1U << AHIACB_VOL)
#define AHIACF_PAN (1U << AHIACB_PAN)
#define AHIACF_STEREO (1U << AHIACB_STEREO)
#define AHIACF_HIFI (1U << AHIACB_HIFI)
#define AHIACF_PINGPONG (1U << AHIACB_PINGPONG)
#define AHIACF_RECORD (1U << AHIACB_RECORD)
#define AHIACF_MULTTAB (1U << AHIACB_MULTTAB)
#define AHIACF_MULTICHANNEL (1U << AHIACB_MULTICHANNEL)

#endif
