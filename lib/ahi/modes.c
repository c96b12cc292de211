// SPDX-License-Identifier: MIT
/* A program's audio modes: our own driver's, then those that it has loaded. */
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "lib/ahi/device/unit.h"

struct listed_driver {
	struct ahi_driver driver;
	struct listed_driver *_Atomic next;
};

#define OWN_ENTRY(name) .name = AHIsub_##name

/* The list only grows, under Disable(), so readers need no lock. */
static struct listed_driver drivers = {
	.driver = { AHI_ENTRIES(OWN_ENTRY), .name = "drender" },
};

/* Counts from 0.  There are no tags past the last mode. */
static struct ahi_mode mode_at(size_t index)
{
	for (struct listed_driver *at = &drivers; at; at = at->next)
		for (size_t i = 0; at->driver.Modes[i]; i++)
			if (!index--)
				return (struct ahi_mode){ &at->driver,
							  at->driver.Modes[i] };
	return (struct ahi_mode){ 0 };
}

static size_t index_of(ULONG id)
{
	size_t index = 0;

	while (id != AHI_DEFAULT_ID && mode_at(index).tags &&
	       ahi_mode_id(mode_at(index).tags) != id)
		index++;
	return index;
}

static bool find_mode(ULONG id, struct ahi_mode *mode)
{
	*mode = mode_at(index_of(id));
	return mode->tags ||
	       ahi_failed(false, "there is no audio mode 0x%08x", id);
}

ULONG AHI_NextAudioID(ULONG last)
{
	size_t index = last == AHI_INVALID_ID ? 0 : index_of(last) + 1;

	return ahi_mode_id(mode_at(index).tags);
}

static bool add_driver(struct listed_driver *added)
{
	const struct TagItem *const *modes = added->driver.Modes;
	struct listed_driver *last = &drivers;

	for (size_t i = 0; modes[i]; i++) {
		ULONG id = ahi_mode_id(modes[i]);

		if (mode_at(index_of(id)).tags)
			return ahi_failed(false, "audio mode 0x%08x exists",
					  id);
		for (size_t j = 0; j < i; j++)
			if (ahi_mode_id(modes[j]) == id)
				return ahi_failed(
					false,
					"audio mode 0x%08x is listed twice",
					id);
	}
	while (last->next)
		last = last->next;
	last->next = added;
	return true;
}

ULONG AHI_LoadModeFile(CONST_STRPTR shared_object)
{
	struct listed_driver *listed;
	bool added = false;
	void *object;

	if (!shared_object)
		return ahi_failed(FALSE, "the driver's path is NULL");
	object = dlopen(shared_object, RTLD_NOW | RTLD_LOCAL);
	if (!object)
		return ahi_failed(FALSE, "%s", dlerror());

	listed = calloc(1, sizeof(*listed));
	if (!listed) {
		ahi_set_error("out of memory");
	} else if (ahi_driver_bind(&listed->driver, object, shared_object)) {
		Disable();
		added = add_driver(listed);
		Enable();
	}
	if (!added) {
		free(listed);
		dlclose(object);
	}
	return added;
}

struct AHIAudioCtrl *AHI_AllocAudioA(const struct TagItem *tags)
{
	struct ahi_audio *audio;
	struct ahi_mode mode;

	if (!find_mode(GetTagData(AHIA_AudioID, AHI_DEFAULT_ID, tags), &mode))
		return NULL;
	audio = ahi_audio_new(mode, tags);
	if (audio)
		return &audio->ctrl.ahiac_AudioCtrl;
	if (mode.driver == &drivers.driver)
		ahi_daemon_answers(); /* a driver has no way to say why */
	return NULL;
}

static LONG argument_of(Tag attribute, const struct TagItem *tags)
{
	switch (attribute) {
	case AHIDB_Frequency:
		return (LONG)GetTagData(AHIDB_FrequencyArg, 0, tags);
	case AHIDB_Index:
		return (LONG)GetTagData(AHIDB_IndexArg, 0, tags);
	case AHIDB_Input:
		return (LONG)GetTagData(AHIDB_InputArg, 0, tags);
	case AHIDB_Output:
		return (LONG)GetTagData(AHIDB_OutputArg, 0, tags);
	default:
		return 0;
	}
}

static enum {
	NO_ANSWER,
	NUMBER,
	STRING
} answer_kind(Tag tag)
{
	switch (tag) {
	case AHIDB_Driver:
	case AHIDB_Name:
	case AHIDB_Author:
	case AHIDB_Copyright:
	case AHIDB_Version:
	case AHIDB_Annotation:
	case AHIDB_Input:
	case AHIDB_Output:
		return STRING;
	case AHIDB_FrequencyArg:
	case AHIDB_IndexArg:
	case AHIDB_InputArg:
	case AHIDB_OutputArg:
	case AHIDB_BufferLen:
		return NO_ANSWER;
	default:
		return tag >= AHIDB_AudioID && tag <= AHIDB_MultiChannel ?
			       NUMBER :
			       NO_ANSWER;
	}
}

static void answer(struct ahi_audio *audio, const struct TagItem *item,
		   const struct TagItem *tags)
{
	ULONG size = GetTagData(AHIDB_BufferLen, 0, tags), number;
	void *to = tag_pointer(item->ti_Data);
	IPTR value;

	if (!to || answer_kind(item->ti_Tag) == NO_ANSWER)
		return;
	value = ahi_attribute(audio, item->ti_Tag,
			      argument_of(item->ti_Tag, tags));
	number = value;
	if (answer_kind(item->ti_Tag) == NUMBER)
		memcpy(to, &number, sizeof(number));
	else if (size)
		strscpy(to, value ? tag_pointer(value) : "", size);
}

BOOL AHI_GetAudioAttrsA(ULONG id, struct AHIAudioCtrl *ctrl,
			const struct TagItem *tags)
{
	struct ahi_audio *audio = to_audio(ctrl), unallocated;
	struct ahi_mode mode;

	if (id != AHI_INVALID_ID || !audio) {
		if (!find_mode(id, &mode))
			return FALSE;
		audio = &unallocated;
		ahi_audio_init(audio, mode, NULL);
	}
	for_each_tag(item, tags) answer(audio, item, tags);
	return TRUE;
}

/* Tags that ask for nothing are met by every mode. */
static bool meets(struct ahi_audio *audio, const struct TagItem *demand)
{
	ULONG wanted = demand->ti_Data;
	ULONG tag = demand->ti_Tag;

	switch (tag) {
	case AHIDB_AudioID:
		return ahi_mode_id(audio->mode.tags) >> 16 == wanted >> 16;
	case AHIDB_Volume:
	case AHIDB_Panning:
	case AHIDB_Stereo:
	case AHIDB_HiFi:
	case AHIDB_PingPong:
	case AHIDB_MultiChannel:
	case AHIDB_Record:
	case AHIDB_Realtime:
	case AHIDB_FullDuplex:
		return !(ULONG)ahi_attribute(audio, tag, 0) == !wanted;
	case AHIDB_Bits:
	case AHIDB_MaxChannels:
	case AHIDB_MaxMixFreq:
		return (ULONG)ahi_attribute(audio, tag, 0) >= wanted;
	case AHIDB_MinMixFreq:
		return (ULONG)ahi_attribute(audio, tag, 0) <= wanted;
	default:
		return true;
	}
}

static size_t count_unmet(struct ahi_audio *audio, const struct TagItem *tags)
{
	size_t count = 0;

	for_each_tag(item, tags) count += !meets(audio, item);
	return count;
}

ULONG AHI_BestAudioIDA(const struct TagItem *tags)
{
	const struct TagItem *wishes =
		tag_pointer(GetTagData(AHIB_Dizzy, 0, tags));
	size_t fewest_unmet = SIZE_MAX;
	ULONG best = AHI_INVALID_ID;

	for (size_t i = 0; mode_at(i).tags; i++) {
		struct ahi_audio audio;
		size_t unmet;

		ahi_audio_init(&audio, mode_at(i), NULL);
		unmet = count_unmet(&audio, wishes);
		if (unmet < fewest_unmet && !count_unmet(&audio, tags)) {
			fewest_unmet = unmet;
			best = ahi_mode_id(audio.mode.tags);
		}
	}
	return best;
}
