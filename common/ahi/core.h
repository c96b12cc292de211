/* SPDX-License-Identifier: MIT */
/*
 * The layer between an AHI program and a sub-driver.  It is linked into both
 * libdrender-ahi and drenderd, which is one more program as far as it knows.
 *
 * Locks.  Hooks run, and the software mixer's state changes, under the one
 * process-wide lock of Disable().  A driver may hold its own lock when it calls
 * a hook, so AHIsub_Disable() is always taken first or not at all.
 */
#ifndef COMMON_AHI_CORE_H
#define COMMON_AHI_CORE_H

#include <clib/ahi_protos.h>
#include <clib/ahi_sub_protos.h>
#include <clib/exec_protos.h>
#include <clib/utility_protos.h>

#include "common/util.h"

#define FIXED_ONE 0x10000
#define AHI_MAX_PASS_FRAMES 65535

static inline double fixed_to_double(Fixed value)
{
	return (double)value / FIXED_ONE;
}

static inline void *tag_pointer(IPTR data)
{
	return (void *)data; /* NOLINT(performance-no-int-to-ptr) */
}

#define for_each_tag(item, tags)                                       \
	for (struct TagItem *cursor = (struct TagItem *)(tags), *item; \
	     (item = NextTagItem(&cursor));)

/* Sets the text of drender_ahi_last_error(). */
__printf(1, 2) void ahi_set_error(const char *format, ...);
#define ahi_failed(result, ...) (ahi_set_error(__VA_ARGS__), (result))

/* Drivers and modes */

/* Each entry is the driver's AHIsub_ function of that name. */
struct ahi_driver {
	uint32_t (*AllocAudio)(struct TagItem *mode,
			       struct AHIAudioCtrlDrv *ctrl);
	void (*FreeAudio)(struct AHIAudioCtrlDrv *ctrl);
	void (*Disable)(struct AHIAudioCtrlDrv *ctrl);
	void (*Enable)(struct AHIAudioCtrlDrv *ctrl);
	uint32_t (*Start)(ULONG flags, struct AHIAudioCtrlDrv *ctrl);
	void (*Update)(ULONG flags, struct AHIAudioCtrlDrv *ctrl);
	void (*Stop)(ULONG flags, struct AHIAudioCtrlDrv *ctrl);
	uintptr_t (*GetAttr)(ULONG attribute, LONG argument, IPTR fallback,
			     struct TagItem *mode,
			     struct AHIAudioCtrlDrv *ctrl);
	int32_t (*HardwareControl)(ULONG attribute, LONG argument,
				   struct AHIAudioCtrlDrv *ctrl);
	uint32_t (*SetVol)(UWORD channel, Fixed volume, sposition pan,
			   struct AHIAudioCtrlDrv *ctrl, ULONG flags);
	uint32_t (*SetFreq)(UWORD channel, ULONG hz,
			    struct AHIAudioCtrlDrv *ctrl, ULONG flags);
	uint32_t (*SetSound)(UWORD channel, UWORD sound, ULONG offset,
			     LONG length, struct AHIAudioCtrlDrv *ctrl,
			     ULONG flags);
	uint32_t (*SetEffect)(APTR effect, struct AHIAudioCtrlDrv *ctrl);
	uint32_t (*LoadSound)(UWORD sound, ULONG type, APTR info,
			      struct AHIAudioCtrlDrv *ctrl);
	uint32_t (*UnloadSound)(UWORD sound, struct AHIAudioCtrlDrv *ctrl);

	const struct TagItem *const *Modes;
	char name[64];
};

/* Initialisers for a struct ahi_driver, given a macro that makes one */
#define AHI_ENTRIES(entry)                                                  \
	entry(AllocAudio), entry(FreeAudio), entry(Disable), entry(Enable), \
		entry(Start), entry(Update), entry(Stop), entry(GetAttr),   \
		entry(HardwareControl), entry(SetVol), entry(SetFreq),      \
		entry(SetSound), entry(SetEffect), entry(LoadSound),        \
		entry(UnloadSound), entry(Modes)

struct ahi_mode {
	const struct ahi_driver *driver;
	const struct TagItem *tags;
};

/* Finds the entries and modes of an object that dlopen() has loaded. */
bool ahi_driver_bind(struct ahi_driver *driver, void *object, const char *path);

static inline ULONG ahi_mode_id(const struct TagItem *tags)
{
	return GetTagData(AHIDB_AudioID, AHI_INVALID_ID, tags);
}

static inline bool ahi_mode_has(const struct TagItem *tags, Tag feature)
{
	return (ULONG)GetTagData(feature, FALSE, tags) != 0;
}

/* Samples */

/* 0 for a type that cannot be played. */
unsigned int ahi_type_channels(ULONG type);

/* Full scale is 2^31, whatever the type. */
static inline int32_t ahi_read_sample(const void *data, size_t index,
				      size_t bytes)
{
	const char *at = (const char *)data + index * bytes;
	int32_t wide;
	int16_t word;

	if (bytes == 1)
		return *(const int8_t *)at * (1 << 24);
	if (bytes == 2) {
		memcpy(&word, at, sizeof(word));
		return word * (1 << 16);
	}
	memcpy(&wide, at, sizeof(wide));
	return wide;
}

/* Rounds to the nearest, and clips to -limit .. limit - 1. */
int32_t ahi_round_sample(double value, double limit);

/* An allocation */

struct ahi_sound {
	bool loaded;
	struct AHISampleInfo info; /* no address: only the driver can play it */
};

/* What the driver calls, and the program's hook behind it. */
struct ahi_relay {
	struct Hook hook;
	struct Hook *target;
};

struct ahi_mixer;

struct ahi_audio {
	struct AHIAudioCtrlDrv ctrl;
	struct ahi_mode mode;
	ULONG abilities; /* from AHIsub_AllocAudio() */
	struct ahi_sound *sounds;
	struct ahi_mixer *mixer; /* NULL if the driver does the mixing */
	struct ahi_relay sound_func, player_func, record_func;
	struct Hook mixer_func, pre_timer_func, post_timer_func;
	int64_t pass_began_ns, pass_cost_ns; /* processor time */
};

static inline struct ahi_audio *to_audio(void *ctrl)
{
	return ctrl;
}

/* Fills in what a driver is shown, without calling it. */
void ahi_audio_init(struct ahi_audio *audio, struct ahi_mode mode,
		    const struct TagItem *tags);
struct ahi_audio *ahi_audio_new(struct ahi_mode mode,
				const struct TagItem *tags);
/* Takes whole hertz or 16.16.  Returns 0 for what is neither. */
Fixed ahi_player_freq(ULONG value);
ULONG ahi_pass_frames(const struct ahi_audio *audio, Fixed player_freq);
/* The N that divides every gain. */
unsigned int ahi_headroom(const struct ahi_audio *audio);

/* Any AHIDB_ attribute: a string's address, or a number in the low 32 bits. */
IPTR ahi_attribute(struct ahi_audio *audio, Tag attribute, LONG argument);

/* Hooks */

void ahi_hooks_init(struct ahi_audio *audio);
bool ahi_in_hook(void);

/* Keeps the driver's interrupt out.  Pass the result to ahi_resume(). */
bool ahi_suspend(struct ahi_audio *audio);
void ahi_resume(struct ahi_audio *audio, bool suspended);

/* How many times over this thread has called Disable() */
unsigned int exec_disable_depth(void);
/* As on an Amiga, a thread that waits lets go of Disable() meanwhile. */
unsigned int exec_release(void);
void exec_reacquire(unsigned int depth);

#endif
