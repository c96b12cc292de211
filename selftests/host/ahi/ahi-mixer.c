// SPDX-License-Identifier: MIT
/* The samples and the timing of AHI's software mixer. */
#include "selftests/host/ahi/program.h"
#include "selftests/host/ahi/tracker.h"

static const WORD ramp[] = { 0, 100, 200, 300, 400, 500, 600, 700, 800, 900 };
static const WORD level[] = { 8000 };

static void tracker_gives_what_the_formulas_give(void **state)
{
	static const char *const drivers[] = { "", "timers" };

	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++) {
		struct AHIAudioCtrl *ctrl;
		size_t bytes;

		use_driver(drivers[i]);
		ctrl = tracker_start(STEREO_16);
		tick("ahi", PLAY, TRACKER_TICKS);
		assert_memory_equal(take_played(&bytes), tracker_expected(),
				    4 * TRACKER_FRAMES);
		assert_int_equal(bytes, 4 * TRACKER_FRAMES);
		AHI_FreeAudio(ctrl);
	}
}

static void ranges_loop_and_run_backwards(void **state)
{
	struct AHIAudioCtrl *ctrl = allocate("", MONO_16, 1, NULL);

	load(ctrl, 0, AHIST_M16S, ramp, 10);
	AHI_SetFreq(0, AHI_MIXFREQ, ctrl, AHISF_IMM);
	AHI_SetSound(0, 0, 1, 7, ctrl, AHISF_IMM);
	assert_pass(ctrl, WORD, 0, 0, 0);
	/* It went on in silence: 960 frames leave it one into the range. */
	AHI_SetVol(0, 0x10000, 0, ctrl, AHISF_IMM);
	assert_pass(ctrl, WORD, 200, 300);
	AHI_SetFreq(0, 0, ctrl, AHISF_IMM);
	assert_pass(ctrl, WORD, 0, 0);
	AHI_SetFreq(0, AHI_MIXFREQ, ctrl, AHISF_IMM);
	AHI_SetVol(0, 0x8000, 0, ctrl, AHISF_NONE);
	assert_pass(ctrl, WORD, 300, 400, 500, 600, 700, 50, 100);

	AHI_SetVol(0, 0x10000, 0, ctrl, AHISF_IMM);
	AHI_SetSound(0, 0, 9, -3, ctrl, AHISF_IMM);
	AHI_SetSound(0, AHI_NOSOUND, 0, 0, ctrl, AHISF_NONE);
	assert_pass(ctrl, WORD, 900, 800, 700, 0, 0, 0);

	/* A step of 3 overshoots, also across a range that it skips whole. */
	AHI_SetFreq(0, 144000, ctrl, AHISF_IMM);
	AHI_SetSound(0, 0, 1, 4, ctrl, AHISF_IMM);
	AHI_SetSound(0, 0, 9, -2, ctrl, AHISF_NONE);
	assert_pass(ctrl, WORD, 100, 400, 900, 800, 900);
	AHI_FreeAudio(ctrl);
}

static IPTR note(struct Hook *hook, APTR ctrl, APTR message)
{
	char **notes = ((struct AHIAudioCtrl *)ctrl)->ahiac_UserData;

	*notes = test_printf("%s%s", *notes, (char *)hook->h_Data);
	return 0;
}

static IPTR restart(struct Hook *hook, APTR ctrl, APTR message)
{
	AHI_SetSound(0, 0, 5, 2, ctrl, AHISF_IMM);
	return 0;
}

static void sound_func_announces_each_start(void **state)
{
	struct Hook sound = { .h_Entry = note, .h_Data = "s" };
	struct Hook player = { .h_Entry = note, .h_Data = "P" };
	char *notes = "";
	struct AHIAudioCtrl *ctrl =
		allocate("", MONO_16, 1,
			 TAGS({ AHIA_SoundFunc, (IPTR)&sound },
			      { AHIA_PlayerFunc, (IPTR)&player },
			      { AHIA_UserData, (IPTR)&notes }));

	/* 320 frames to a loop, so the third ends just with the pass. */
	load(ctrl, 0, AHIST_M16S, ramp, 10);
	start(ctrl, 0, 1500, 0x10000, 0);
	mix_pass(ctrl);
	assert_string_equal(notes, "Psss");
	AHI_SetSound(0, AHI_NOSOUND, 0, 0, ctrl, AHISF_NONE);
	mix_pass(ctrl);
	mix_pass(ctrl);
	assert_string_equal(notes, "PsssPssP");

	sound.h_Entry = restart;
	start(ctrl, 0, AHI_MIXFREQ, 0x10000, 0);
	assert_pass(ctrl, WORD, 500, 600, 500);
	AHI_FreeAudio(ctrl);
}

static void gains_follow_the_mode(void **state)
{
	static const WORD pair[] = { 8000, -4000 };
	struct AHIAudioCtrl *ctrl = allocate("", STEREO_16, 2, NULL);

	load(ctrl, 0, AHIST_M16S, level, 1);
	start(ctrl, 0, 8000, 0x10000, 0x8000);
	assert_pass(ctrl, WORD, 2000, 2000);
	start(ctrl, 0, 8000, 0x10000, -0x4000);
	assert_pass(ctrl, WORD, 3000, -1000);
	load(ctrl, 0, AHIST_S16S, pair, 1);
	start(ctrl, 0, 8000, -0x10000, 0x10000);
	assert_pass(ctrl, WORD, 0, 2000);
	AHI_FreeAudio(ctrl);

	/* Three channels, two to a side; the volume is only on or off. */
	ctrl = allocate("", STEREO_UNPANNED, 3, NULL);
	load(ctrl, 0, AHIST_M16S, level, 1);
	start(ctrl, 1, 8000, 0x100, 0);
	start(ctrl, 2, 8000, 0, 0);
	assert_pass(ctrl, WORD, 0, 4000);
	AHI_FreeAudio(ctrl);

	ctrl = allocate("", MONO_16, 1, NULL);
	load(ctrl, 0, AHIST_S16S, pair, 1);
	start(ctrl, 0, 8000, 0x10000, 0x8000);
	assert_pass(ctrl, WORD, 2000);
	AHI_FreeAudio(ctrl);
}

static void hifi_interpolates_one_frame_late(void **state)
{
	static const LONG surround[] = { 2, 4, 6, 8, 10, 12, 14, 16 };
	struct AHIAudioCtrl *ctrl = allocate("", MONO_HIFI, 1, NULL);

	load(ctrl, 0, AHIST_M16S, ramp + 2, 2);
	start(ctrl, 0, 24000, 0x10000, 0);
	assert_pass(ctrl, LONG, 0, 100 << 16, 200 << 16, 250 << 16, 300 << 16,
		    250 << 16, 200 << 16);
	AHI_FreeAudio(ctrl);

	ctrl = allocate("", SURROUND, 1, NULL);
	load(ctrl, 0, AHIST_L7_1, surround, 1);
	start(ctrl, 0, AHI_MIXFREQ, 0x10000, 0x8000);
	assert_pass(ctrl, LONG, [8] = 1, 2, 3, 4, 5, 6, 7, 8);
	AHI_FreeAudio(ctrl);
}

static void anti_click_waits_for_a_crossing(void **state)
{
	static const WORD wave[] = { 30, 20, 10, -10, -20, -30 };
	struct AHIAudioCtrl *ctrl =
		allocate("", MONO_16, 1, TAGS({ AHIA_AntiClickSamples, 4 }));

	load(ctrl, 0, AHIST_M16S, wave, 6);
	load(ctrl, 1, AHIST_M16S, ramp + 1, 8);
	start(ctrl, 0, AHI_MIXFREQ, 0x10000, 0);
	mix_pass(ctrl);
	AHI_SetSound(0, 0, 0, 0, ctrl, AHISF_IMM | AHISF_NODELAY);
	AHI_SetSound(0, 1, 0, 0, ctrl, AHISF_IMM);
	assert_pass(ctrl, WORD, 30, 20, 10, 100, 200);
	AHI_SetSound(0, 1, 0, 0, ctrl, AHISF_IMM | AHISF_NODELAY);
	AHI_SetVol(0, 0x8000, 0, ctrl, AHISF_IMM);
	assert_pass(ctrl, WORD, 100, 200, 300, 400, 250, 300);
	AHI_FreeAudio(ctrl);
}

static void effects_cancel_and_saturate(void **state)
{
	struct AHIEffMasterVolume master = { AHIET_MASTERVOLUME, 0x20000 };
	struct AHIEffDSPEcho echo = { AHIET_DSPECHO, 2, 0, 0x10000, 0x10000 };
	static const WORD loud[] = { 30000, -30000, 1000 };
	struct AHIAudioCtrl *ctrl = allocate("", MONO_16, 2, NULL);

	load(ctrl, 0, AHIST_M16S, loud, 3);
	start(ctrl, 0, AHI_MIXFREQ, 0x10000, 0);
	start(ctrl, 1, AHI_MIXFREQ, 0x10000, 0);
	assert_int_equal(AHI_SetEffect(&master, ctrl), AHIE_OK);
	assert_pass(ctrl, WORD, 32767, -32768, 2000);
	master.ahie_Effect |= AHIET_CANCEL;
	assert_int_equal(AHI_SetEffect(&master, ctrl), AHIE_OK);

	assert_int_equal(AHI_SetEffect(&echo, ctrl), AHIE_OK);
	assert_int_equal(AHI_SetEffect(&echo, ctrl), AHIE_OK);
	assert_pass(ctrl, WORD, 0, 0, 30000, -30000);
	echo.ahie_Effect |= AHIET_CANCEL;
	assert_int_equal(AHI_SetEffect(&echo, ctrl), AHIE_OK);
	assert_int_equal(AHI_SetEffect(&echo, ctrl), AHIE_OK);
	assert_pass(ctrl, WORD, 30000, -30000, 1000);

	echo = (struct AHIEffDSPEcho){ .ahie_Effect = AHIET_DSPECHO };
	assert_int_equal(AHI_SetEffect(&echo, ctrl), AHIE_UNKNOWN);
	echo.ahie_Effect = 99;
	assert_int_equal(AHI_SetEffect(&echo, ctrl), AHIE_UNKNOWN);
	AHI_FreeAudio(ctrl);
}

static void wet_and_dry_go_to_separate_buffers(void **state)
{
	struct AHIAudioCtrl *ctrl = allocate("wet-dry halve-wet", STEREO_16, 2,
					     NULL);
	struct AHIEffDSPMask *mask = test_memory(sizeof(*mask) + 3);

	load(ctrl, 0, AHIST_M16S, level, 1);
	start(ctrl, 0, 8000, 0x10000, 0);
	start(ctrl, 1, 8000, 0x10000, 0x10000);
	assert_pass(ctrl, WORD, 2000, 2000);

	mask->ahie_Effect = AHIET_DSPMASK;
	mask->ahiedm_Channels = 3;
	memcpy(mask->ahiedm_Mask, (UBYTE[]){ AHIEDM_WET, AHIEDM_DRY }, 2);
	assert_int_equal(AHI_SetEffect(mask, ctrl), AHIE_UNKNOWN);
	mask->ahiedm_Channels = 2;
	assert_int_equal(AHI_SetEffect(mask, ctrl), AHIE_OK);
	assert_pass(ctrl, WORD, 2000, 4000);
	AHI_FreeAudio(ctrl);
}

static void output_and_channel_hooks_follow_the_pass(void **state)
{
	struct Hook first = { .h_Entry = note, .h_Data = "o" };
	struct Hook second = { .h_Entry = note, .h_Data = "c" };
	struct AHIEffOutputBuffer output = { .ahie_Effect = AHIET_OUTPUTBUFFER,
					     .ahieob_Func = &first };
	struct AHIEffChannelInfo *info = test_memory(sizeof(*info) + 8);
	char *notes = "";
	struct AHIAudioCtrl *ctrl =
		allocate("", MONO_16, 2, TAGS({ AHIA_UserData, (IPTR)&notes }));

	info->ahie_Effect = AHIET_CHANNELINFO;
	info->ahieci_Func = &second;
	info->ahieci_Channels = 2;
	assert_int_equal(AHI_SetEffect(info, ctrl), AHIE_OK);
	assert_int_equal(AHI_SetEffect(&output, ctrl), AHIE_OK);
	load(ctrl, 0, AHIST_M16S, ramp, 10);
	start(ctrl, 1, AHI_MIXFREQ, 0x10000, 0);
	AHI_SetSound(1, 0, 8, -7, ctrl, AHISF_IMM);
	mix_pass(ctrl);

	assert_int_equal(output.ahieob_Type, AHIST_M16S);
	assert_int_equal(output.ahieob_Length, 960);
	assert_int_equal(((WORD *)output.ahieob_Buffer)[1], 350);
	assert_int_equal(info->ahieci_Offset[1], 7);
	output.ahie_Effect |= AHIET_CANCEL;
	assert_int_equal(AHI_SetEffect(&output, ctrl), AHIE_OK);
	mix_pass(ctrl);
	assert_string_equal(notes, "occ");
	AHI_FreeAudio(ctrl);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(tracker_gives_what_the_formulas_give),
		harness_test(ranges_loop_and_run_backwards),
		harness_test(sound_func_announces_each_start),
		harness_test(gains_follow_the_mode),
		harness_test(hifi_interpolates_one_frame_late),
		harness_test(anti_click_waits_for_a_crossing),
		harness_test(effects_cancel_and_saturate),
		harness_test(wet_and_dry_go_to_separate_buffers),
		harness_test(output_and_channel_hooks_follow_the_pass),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
