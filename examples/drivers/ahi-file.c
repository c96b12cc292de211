// SPDX-License-Identifier: MIT
/*
 * An AHI sub-driver whose "hardware" is a file: it appends what it plays to
 * $AUDIO_FILE, as 16-bit stereo.  It uses AHI's mixing and AHI's timing.
 *
 *   cc -shared -fPIC $(pkg-config --cflags drender-ahi) ahi-file.c -o ahi-file.so
 *   AUDIO_FILE=out.raw drenderd --output ahi:ahi-file.so
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <proto/ahi_sub.h>
#include <proto/exec.h>
#include <proto/utility.h>

#define FRAME_BYTES 4
#define NSEC_PER_SEC 1000000000LL

static const struct TagItem stereo_mode[] = {
	{ AHIDB_AudioID, 0x46490001 },
	{ AHIDB_Name, (IPTR) "File: 16 bit stereo++" },
	{ AHIDB_Volume, TRUE },
	{ AHIDB_Panning, TRUE },
	{ AHIDB_Stereo, TRUE },
	{ TAG_DONE, 0 },
};

const struct TagItem *const AHIsub_Modes[] = { stereo_mode, NULL };

struct card {
	FILE *file;
	APTR buffer; /* NULL while stopped */
	pthread_t thread;
	atomic_bool running;
};

static void *play(void *argument)
{
	struct AHIAudioCtrlDrv *ctrl = argument;
	struct card *card = ctrl->ahiac_DriverData;
	struct timespec due;

	clock_gettime(CLOCK_MONOTONIC, &due);
	while (card->running) {
		bool overloaded;
		long long ns;
		ULONG frames;

		Disable();
		CallHookPkt(ctrl->ahiac_PlayerFunc, ctrl, NULL);
		frames = ctrl->ahiac_BuffSamples;
		overloaded = ctrl->ahiac_PreTimer(ctrl);
		if (!overloaded)
			CallHookPkt(ctrl->ahiac_MixerFunc, ctrl, card->buffer);
		ctrl->ahiac_PostTimer(ctrl);
		Enable();

		if (!overloaded &&
		    !fwrite(card->buffer, frames * FRAME_BYTES, 1, card->file))
			break; /* drenderd notices, and moves on */
		ns = due.tv_nsec + NSEC_PER_SEC * frames / ctrl->ahiac_MixFreq;
		due.tv_sec += ns / NSEC_PER_SEC;
		due.tv_nsec = ns % NSEC_PER_SEC;
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
	}
	return NULL;
}

/* There is nothing to undo on failure: AHIsub_FreeAudio() always follows. */
ULONG AHIsub_AllocAudio(struct TagItem *mode, struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = AllocVec(sizeof(*card), MEMF_CLEAR);
	const char *path = getenv("AUDIO_FILE");

	ctrl->ahiac_DriverData = card;
	if (!card)
		return AHISF_ERROR;
	card->file = fopen(path ? path : "out.raw", "ae");
	if (!card->file)
		return AHISF_ERROR;
	return AHISF_MIXING | AHISF_TIMING | AHISF_KNOWSTEREO;
}

void AHIsub_FreeAudio(struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;

	if (card && card->file)
		fclose(card->file);
	FreeVec(card);
	ctrl->ahiac_DriverData = NULL;
}

ULONG AHIsub_Start(ULONG flags, struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;

	if (flags & AHISF_RECORD)
		return AHIE_UNKNOWN;
	if (card->buffer)
		return AHIE_OK;
	card->running = true;
	card->buffer = AllocVec(ctrl->ahiac_BuffSize, MEMF_ANY);
	if (card->buffer && !pthread_create(&card->thread, NULL, play, ctrl))
		return AHIE_OK;
	FreeVec(card->buffer);
	card->buffer = NULL;
	return AHIE_NOMEM;
}

void AHIsub_Stop(ULONG flags, struct AHIAudioCtrlDrv *ctrl)
{
	struct card *card = ctrl->ahiac_DriverData;

	if (!(flags & AHISF_PLAY) || !card || !card->buffer)
		return;
	card->running = false;
	pthread_join(card->thread, NULL);
	FreeVec(card->buffer);
	card->buffer = NULL;
}

/* play() reads everything afresh on each pass. */
void AHIsub_Update(ULONG flags, struct AHIAudioCtrlDrv *ctrl)
{
}

void AHIsub_Disable(struct AHIAudioCtrlDrv *ctrl)
{
	Disable();
}

void AHIsub_Enable(struct AHIAudioCtrlDrv *ctrl)
{
	Enable();
}

IPTR AHIsub_GetAttr(ULONG attribute, LONG argument, IPTR fallback,
		    struct TagItem *mode, struct AHIAudioCtrlDrv *ctrl)
{
	return attribute == AHIDB_Bits ? 16 : fallback;
}

LONG AHIsub_HardwareControl(ULONG attribute, LONG argument,
			    struct AHIAudioCtrlDrv *ctrl)
{
	return FALSE;
}

/* The rest is left to AHI's mixer. */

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
