/* SPDX-License-Identifier: MIT */
/* An AHI program on the recording sub-driver, which the test clocks. */
#ifndef SELFTESTS_HOST_AHI_PROGRAM_H
#define SELFTESTS_HOST_AHI_PROGRAM_H

#include <libraries/ahi_sub.h>
#include <proto/ahi.h>

#include "selftests/host/ahi/ahi-driver.h"
#include "selftests/host/ahi/support.h"

static inline void use_driver(const char *options)
{
	static bool loaded;

	driver_options(test_printf("manual %s", options));
	if (!loaded)
		assert_true(AHI_LoadModeFile(driver_path("ahi")));
	loaded = true;
}

/* At 48000 Hz and with two sounds, unless the tags in more say otherwise. */
static inline struct AHIAudioCtrl *allocate(const char *options, ULONG mode,
					    ULONG channels,
					    const struct TagItem *more)
{
	struct AHIAudioCtrl *ctrl;

	use_driver(options);
	ctrl = AHI_AllocAudio(AHIA_AudioID, mode, AHIA_MixFreq, 48000,
			      AHIA_Channels, channels, AHIA_Sounds, 2, TAG_MORE,
			      more);
	if (!ctrl)
		fail_msg("%s", drender_ahi_last_error());
	return ctrl;
}

#define TAGS(...) ((const struct TagItem[]){ __VA_ARGS__, { TAG_DONE, 0 } })

static inline void load(struct AHIAudioCtrl *ctrl, UWORD sound, ULONG type,
			const void *data, ULONG frames)
{
	struct AHISampleInfo info = { type, (APTR)data, frames };

	assert_int_equal(AHI_LoadSound(sound, AHIST_DYNAMICSAMPLE, &info, ctrl),
			 AHIE_OK);
}

/* Loops the whole of sound 0. */
static inline void start(struct AHIAudioCtrl *ctrl, UWORD channel, ULONG hz,
			 Fixed volume, sposition pan)
{
	AHI_Play(ctrl, AHIP_BeginChannel, channel, AHIP_Freq, hz, AHIP_Vol,
		 volume, AHIP_Pan, pan, AHIP_Sound, 0, AHIP_EndChannel, 0,
		 TAG_DONE);
}

static inline void *mix_pass(struct AHIAudioCtrl *ctrl)
{
	size_t bytes;

	assert_int_equal(AHI_ControlAudio(ctrl, AHIC_Play, TRUE, TAG_DONE),
			 AHIE_OK);
	tick("ahi", PLAY, 1);
	return take_played(&bytes);
}

#define assert_pass(ctrl, type, ...)                                   \
	assert_memory_equal(mix_pass(ctrl), ((type[]){ __VA_ARGS__ }), \
			    sizeof((type[]){ __VA_ARGS__ }))

#endif
