// SPDX-License-Identifier: MIT
/* AHI_PlayA(): many Set calls that take effect together. */
#include "common/ahi/core.h"

/* In the order of their tags, from AHIP_Freq and from AHIP_LoopFreq. */
enum value {
	FREQ,
	VOL,
	PAN,
	SOUND,
	OFFSET,
	LENGTH,
	VALUES
};

struct values {
	ULONG value[VALUES];
	unsigned int given; /* a bit for each */
};

struct group {
	ULONG channel;
	struct values now, loop;
};

/* A number too wide for its argument must not wrap round to a valid one. */
static bool fits_word(const char *what, ULONG number)
{
	return number <= UINT16_MAX ||
	       ahi_failed(false, "there is no %s %u", what, number);
}

static void apply(struct AHIAudioCtrl *ctrl, UWORD channel,
		  const struct values *values, ULONG flags)
{
	const ULONG *value = values->value;

	if (values->given & BIT(FREQ))
		AHI_SetFreq(channel, value[FREQ], ctrl, flags);
	if (values->given & (BIT(VOL) | BIT(PAN)))
		AHI_SetVol(channel, (Fixed)value[VOL], (Fixed)value[PAN], ctrl,
			   flags);
	if (values->given & (BIT(SOUND) | BIT(OFFSET) | BIT(LENGTH)) &&
	    fits_word("sound", value[SOUND]))
		AHI_SetSound(channel, value[SOUND], value[OFFSET],
			     (LONG)value[LENGTH], ctrl, flags);
}

static void take_value(struct group *group, ULONG tag, ULONG data)
{
	if (tag >= AHIP_Freq && tag <= AHIP_Length) {
		group->now.value[tag - AHIP_Freq] = data;
		group->now.given |= BIT(tag - AHIP_Freq);
		group->loop.value[tag - AHIP_Freq] = data;
	} else if (tag >= AHIP_LoopFreq && tag <= AHIP_LoopLength) {
		group->loop.value[tag - AHIP_LoopFreq] = data;
		group->loop.given |= BIT(tag - AHIP_LoopFreq);
	}
}

void AHI_PlayA(struct AHIAudioCtrl *ctrl, const struct TagItem *tags)
{
	struct group group = { .channel = UINT16_MAX };
	bool suspended;

	if (!ctrl) {
		ahi_set_error("the audio handle is NULL");
		return;
	}
	suspended = ahi_suspend(to_audio(ctrl));
	for_each_tag(item, tags)
	{
		if (item->ti_Tag == AHIP_BeginChannel) {
			group = (struct group){ .channel = item->ti_Data };
		} else if (item->ti_Tag != AHIP_EndChannel) {
			take_value(&group, item->ti_Tag, item->ti_Data);
		} else if (fits_word("channel", group.channel)) {
			apply(ctrl, group.channel, &group.now, AHISF_IMM);
			apply(ctrl, group.channel, &group.loop, AHISF_NONE);
		}
	}
	ahi_resume(to_audio(ctrl), suspended);
}
