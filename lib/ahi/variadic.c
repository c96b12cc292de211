// SPDX-License-Identifier: MIT
/*
 * The calls that take their tags as arguments.  Callers mix ints and pointers,
 * and Linux's ABIs give each a pointer-sized slot.  Above an int is rubbish, so
 * whatever reads a number from a tag keeps only its low 32 bits.
 */
#include <stdarg.h>

#include "common/ahi/core.h"

#define MAX_TAGS 512

static bool gather(struct TagItem *tags, ULONG tag, va_list args)
{
	ULONG skipped = 0;

	for (size_t i = 0; i < MAX_TAGS; i++) {
		tags[i] = (struct TagItem){ .ti_Tag = tag };
		if (tag == TAG_DONE && !skipped)
			return true;
		tags[i].ti_Data = va_arg(args, IPTR);
		if (skipped)
			skipped--;
		else if (tag == TAG_SKIP)
			skipped = tags[i].ti_Data;
		else if (tag == TAG_MORE)
			return true;
		tag = va_arg(args, Tag);
	}
	return ahi_failed(false,
			  "more than %d tags as arguments: pass an array",
			  MAX_TAGS - 1);
}

#define GATHER(tags, first)                           \
	({                                            \
		va_list args;                         \
		bool gathered;                        \
                                                      \
		va_start(args, first);                \
		gathered = gather(tags, first, args); \
		va_end(args);                         \
		gathered;                             \
	})

struct AHIAudioCtrl *AHI_AllocAudio(Tag first, ...)
{
	struct TagItem tags[MAX_TAGS];

	return GATHER(tags, first) ? AHI_AllocAudioA(tags) : NULL;
}

ULONG AHI_ControlAudio(struct AHIAudioCtrl *ctrl, Tag first, ...)
{
	struct TagItem tags[MAX_TAGS];

	return GATHER(tags, first) ? AHI_ControlAudioA(ctrl, tags) :
				     AHIE_UNKNOWN;
}

void AHI_Play(struct AHIAudioCtrl *ctrl, Tag first, ...)
{
	struct TagItem tags[MAX_TAGS];

	if (GATHER(tags, first))
		AHI_PlayA(ctrl, tags);
}

BOOL AHI_GetAudioAttrs(ULONG id, struct AHIAudioCtrl *ctrl, Tag first, ...)
{
	struct TagItem tags[MAX_TAGS];

	if (!GATHER(tags, first))
		return FALSE;
	return AHI_GetAudioAttrsA(id, ctrl, tags);
}

ULONG AHI_BestAudioID(Tag first, ...)
{
	struct TagItem tags[MAX_TAGS];

	return GATHER(tags, first) ? AHI_BestAudioIDA(tags) : AHI_INVALID_ID;
}
