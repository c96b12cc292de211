/* SPDX-License-Identifier: MIT */
/* What a sub-driver exports: all of it. */
#ifndef CLIB_AHI_SUB_PROTOS_H
#define CLIB_AHI_SUB_PROTOS_H

#include <libraries/ahi_sub.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

/*
 * Stands in for the mode file: one tag list for each mode, and then NULL.  Each
 * has an AHIDB_AudioID.
 */
extern const struct TagItem *const AHIsub_Modes[];

ULONG AHIsub_AllocAudio(struct TagItem *mode, struct AHIAudioCtrlDrv *ctrl);
void AHIsub_FreeAudio(struct AHIAudioCtrlDrv *ctrl);
void AHIsub_Disable(struct AHIAudioCtrlDrv *ctrl);
void AHIsub_Enable(struct AHIAudioCtrlDrv *ctrl);
ULONG AHIsub_Start(ULONG flags, struct AHIAudioCtrlDrv *ctrl);
void AHIsub_Update(ULONG flags, struct AHIAudioCtrlDrv *ctrl);
void AHIsub_Stop(ULONG flags, struct AHIAudioCtrlDrv *ctrl);
IPTR AHIsub_GetAttr(ULONG attribute, LONG argument, IPTR fallback,
		    struct TagItem *mode, struct AHIAudioCtrlDrv *ctrl);
LONG AHIsub_HardwareControl(ULONG attribute, LONG argument,
			    struct AHIAudioCtrlDrv *ctrl);

/* These may answer AHIS_UNKNOWN, to leave the work to the software mixer. */
ULONG AHIsub_SetVol(UWORD channel, Fixed volume, sposition pan,
		    struct AHIAudioCtrlDrv *ctrl, ULONG flags);
ULONG AHIsub_SetFreq(UWORD channel, ULONG hz, struct AHIAudioCtrlDrv *ctrl,
		     ULONG flags);
ULONG AHIsub_SetSound(UWORD channel, UWORD sound, ULONG offset, LONG length,
		      struct AHIAudioCtrlDrv *ctrl, ULONG flags);
ULONG AHIsub_SetEffect(APTR effect, struct AHIAudioCtrlDrv *ctrl);
ULONG AHIsub_LoadSound(UWORD sound, ULONG type, APTR info,
		       struct AHIAudioCtrlDrv *ctrl);
ULONG AHIsub_UnloadSound(UWORD sound, struct AHIAudioCtrlDrv *ctrl);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
