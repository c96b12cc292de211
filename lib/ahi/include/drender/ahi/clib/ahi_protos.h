/* SPDX-License-Identifier: MIT */
#ifndef CLIB_AHI_PROTOS_H
#define CLIB_AHI_PROTOS_H

#include <devices/ahi.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Why this thread's latest call failed or was refused.  Not in AmigaOS. */
const char *drender_ahi_last_error(void);

struct AHIAudioCtrl *AHI_AllocAudioA(const struct TagItem *tags);
struct AHIAudioCtrl *AHI_AllocAudio(Tag first, ...);
void AHI_FreeAudio(struct AHIAudioCtrl *ctrl);
ULONG AHI_ControlAudioA(struct AHIAudioCtrl *ctrl, const struct TagItem *tags);
ULONG AHI_ControlAudio(struct AHIAudioCtrl *ctrl, Tag first, ...);

ULONG AHI_LoadSound(UWORD sound, ULONG type, APTR info,
		    struct AHIAudioCtrl *ctrl);
void AHI_UnloadSound(UWORD sound, struct AHIAudioCtrl *ctrl);
void AHI_SetVol(UWORD channel, Fixed volume, sposition pan,
		struct AHIAudioCtrl *ctrl, ULONG flags);
void AHI_SetFreq(UWORD channel, ULONG hz, struct AHIAudioCtrl *ctrl,
		 ULONG flags);
void AHI_SetSound(UWORD channel, UWORD sound, ULONG offset, LONG length,
		  struct AHIAudioCtrl *ctrl, ULONG flags);
ULONG AHI_SetEffect(APTR effect, struct AHIAudioCtrl *ctrl);
void AHI_PlayA(struct AHIAudioCtrl *ctrl, const struct TagItem *tags);
void AHI_Play(struct AHIAudioCtrl *ctrl, Tag first, ...);

/* Bytes; 0 for a type that does not exist. */
ULONG AHI_SampleFrameSize(ULONG type);

ULONG AHI_NextAudioID(ULONG last);
BOOL AHI_GetAudioAttrsA(ULONG id, struct AHIAudioCtrl *ctrl,
			const struct TagItem *tags);
BOOL AHI_GetAudioAttrs(ULONG id, struct AHIAudioCtrl *ctrl, Tag first, ...);
ULONG AHI_BestAudioIDA(const struct TagItem *tags);
ULONG AHI_BestAudioID(Tag first, ...);

/* Loads a sub-driver into this process and adds its modes.  FALSE: failure. */
ULONG AHI_LoadModeFile(CONST_STRPTR shared_object);

#ifdef __cplusplus
}
#endif

#endif
