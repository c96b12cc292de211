// SPDX-License-Identifier: MIT
/* What a program's AHI calls do to a sub-driver, and which are refused. */
#include <proto/utility.h>

#include "selftests/host/ahi/program.h"

static const WORD ramp[] = { 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000 };

static struct AHIAudioCtrlDrv *as_driver(struct AHIAudioCtrl *ctrl)
{
	return (struct AHIAudioCtrlDrv *)ctrl;
}

static void tag_lists_skip_and_chain(void **state)
{
	const struct TagItem more[] = { { 13, 3 }, { TAG_DONE, 0 }, { 14, 4 } };
	const struct TagItem tags[] = {
		{ TAG_IGNORE, 9 }, { TAG_SKIP, 1 },	     { 11, 1 },
		{ 12, 2 },	   { TAG_MORE, (IPTR)more }, { 15, 5 },
	};

	for (Tag tag = 11; tag <= 15; tag++)
		assert_int_equal(GetTagData(tag, 0, tags),
				 tag == 12 || tag == 13 ? tag - 10 : 0);
	assert_int_equal(AHIDB_Name, 0x8000806d);
	assert_int_equal(AHIC_Output_Query, 0x8000005c);
}

static void buffers_are_sized_as_documented(void **state)
{
	struct AHIAudioCtrl *ctrl;
	struct AHIAudioCtrlDrv *sizes;

	use_driver("wet-dry");
	ctrl = AHI_AllocAudio(AHIA_AudioID, STEREO_16, AHIA_MixFreq, 44000,
			      AHIA_Channels, 1, AHIA_Sounds, 1,
			      AHIA_MinPlayerFreq, 0x198000, AHIA_MaxPlayerFreq,
			      0x638000, TAG_DONE);
	sizes = as_driver(ctrl);
	assert_int_equal(sizes->ahiac_MixFreq, 44100);
	assert_int_equal(sizes->ahiac_BuffSamples, 882);
	assert_int_equal(sizes->ahiac_MinBuffSamples, 441);
	assert_int_equal(sizes->ahiac_MaxBuffSamples, 1764);
	assert_int_equal(sizes->ahiac_BuffSize, 1729 * 4 * 2 + 80);
	assert_int_equal(sizes->ahiac_BuffType, AHIST_S16S);

	/* 51.2 Hz.  The update is owed whatever follows it. */
	take_calls();
	assert_int_equal(AHI_ControlAudio(ctrl, AHIA_PlayerFreq, 0x333333,
					  AHIC_Record, FALSE, AHIC_Play, TRUE,
					  TAG_DONE),
			 AHIE_OK);
	assert_calls("Update(861) Start(1) Stop(2) ");
	assert_int_equal(AHI_ControlAudio(ctrl, AHIA_PlayerFreq, 25, TAG_DONE),
			 AHIE_UNKNOWN);
	assert_int_equal(sizes->ahiac_BuffSamples, 861);
	AHI_FreeAudio(ctrl);

	ctrl = allocate("untimed plain", SURROUND, 1, NULL);
	assert_int_equal(as_driver(ctrl)->ahiac_Flags, AHIACF_VOL | AHIACF_PAN);
	assert_int_equal(as_driver(ctrl)->ahiac_BuffType, AHIST_M16S);
	assert_int_equal(as_driver(ctrl)->ahiac_BuffSize,
			 2 * OWN_PASS_FRAMES + 80);
	AHI_FreeAudio(ctrl);
}

static void stop_and_free_always_follow(void **state)
{
	struct AHIAudioCtrl *ctrl = allocate("fail=Start", MONO_16, 1, NULL);

	load(ctrl, 1, AHIST_M16S, ramp, 10);
	assert_int_equal(AHI_ControlAudio(ctrl, AHIC_Play, TRUE, AHIC_Record,
					  TRUE, TAG_DONE),
			 AHIE_NOMEM);
	AHI_FreeAudio(ctrl);
	AHI_FreeAudio(NULL);
	assert_calls("AllocAudio(1,48000) LoadSound(1,1,1) Start(3) Stop(3) "
		     "Stop(3) UnloadSound(1) FreeAudio() ");

	use_driver("fail=AllocAudio");
	assert_null(AHI_AllocAudio(AHIA_AudioID, MONO_16, AHIA_Channels, 1,
				   AHIA_Sounds, 1, TAG_DONE));
	assert_calls("AllocAudio(1,44100) Stop(3) FreeAudio() ");
}

static void the_driver_is_asked_first(void **state)
{
	struct AHIAudioCtrl *ctrl = allocate("show-disable", MONO_16, 1, NULL);

	load(ctrl, 0, AHIST_M16S, ramp, 10);
	take_calls();
	start(ctrl, 0, 48000, 0x10000, 0);
	assert_calls("Disable(1) SetFreq(0,48000,1) Disable(2) Enable(2) "
		     "SetVol(0,10000,0,1) Disable(2) Enable(2) "
		     "SetSound(0,0,0,0,1) Disable(2) Enable(2) Enable(1) ");
	assert_pass(ctrl, WORD, 100, 200);
	AHI_FreeAudio(ctrl);

	/* The software mixer never hears of a volume that the driver took. */
	ctrl = allocate("own-volume", MONO_16, 1, NULL);
	load(ctrl, 0, AHIST_M16S, ramp, 10);
	start(ctrl, 0, 48000, 0x10000, 0);
	assert_pass(ctrl, WORD, 0, 0);
	AHI_FreeAudio(ctrl);
}

static void what_is_out_of_range_is_refused(void **state)
{
	static const struct {
		ULONG offset;
		LONG length;
	} ranges[] = {
		{ 10, 1 },	   { 0, 11 },	     { 5, 6 },
		{ 1, 0 },	   { 2, -4 },	     { 10, -1 },
		{ 0xffffffff, 2 }, { 9, INT32_MIN }, { 9, INT32_MAX },
	};
	struct AHISampleInfo info = { AHIST_M16S, (APTR)ramp, 10 };
	struct AHIAudioCtrl *ctrl = allocate("", MONO_16, 1, NULL);

	load(ctrl, 0, AHIST_M16S, ramp, 10);
	start(ctrl, 0, 48000, 0x10000, 0);
	take_calls();
	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++) {
		AHI_SetSound(0, 0, ranges[i].offset, ranges[i].length, ctrl,
			     AHISF_IMM);
		assert_contains(drender_ahi_last_error(), "do not fit sound 0");
	}
	AHI_SetSound(0, 1, 0, 0, ctrl, AHISF_IMM);
	assert_contains(drender_ahi_last_error(), "sound 1 is not loaded");
	AHI_SetSound(0, 2, 0, 0, ctrl, AHISF_IMM);
	assert_contains(drender_ahi_last_error(), "no sound 2");
	AHI_SetSound(1, 0, 0, 0, ctrl, AHISF_IMM);
	AHI_SetVol(1, 0, 0, ctrl, AHISF_IMM);
	AHI_SetFreq(1, 0, ctrl, AHISF_IMM);
	assert_contains(drender_ahi_last_error(), "no channel 1");
	AHI_SetFreq(0, 0xfffffffe, ctrl, AHISF_IMM);
	AHI_Play(ctrl, AHIP_BeginChannel, 0x10000, AHIP_Vol, 0, AHIP_EndChannel,
		 0, TAG_DONE);
	AHI_UnloadSound(2, ctrl);
	assert_int_equal(AHI_LoadSound(2, AHIST_SAMPLE, &info, ctrl),
			 AHIE_UNKNOWN);
	assert_int_equal(AHI_LoadSound(0, AHIST_SAMPLE, NULL, ctrl),
			 AHIE_UNKNOWN);
	assert_calls("");

	assert_int_equal(AHI_LoadSound(0, AHIST_INPUT, &info, ctrl),
			 AHIE_BADSOUNDTYPE);
	info.ahisi_Type = AHIST_M8U;
	assert_int_equal(AHI_LoadSound(0, AHIST_SAMPLE, &info, ctrl),
			 AHIE_BADSAMPLETYPE);
	info.ahisi_Type = AHIST_L7_1;
	assert_int_equal(AHI_LoadSound(0, AHIST_SAMPLE, &info, ctrl),
			 AHIE_BADSAMPLETYPE);
	assert_memory_equal(mix_pass(ctrl), ramp, sizeof(ramp));
	AHI_FreeAudio(ctrl);

	for (ULONG channels = 0; channels <= 129; channels += 129)
		assert_null(AHI_AllocAudio(AHIA_AudioID, MONO_16, AHIA_Channels,
					   channels, AHIA_Sounds, 1, TAG_DONE));
	assert_null(AHI_AllocAudio(AHIA_AudioID, MONO_16, AHIA_Channels, 1,
				   TAG_DONE));
	assert_null(AHI_AllocAudio(AHIA_AudioID, 0x1234, AHIA_Channels, 1,
				   AHIA_Sounds, 1, TAG_DONE));
}

static IPTR meddle(struct Hook *hook, APTR ctrl, APTR message)
{
	struct AHIEffMasterVolume master = { AHIET_MASTERVOLUME, 0 };

	assert_int_equal(AHI_SetEffect(&master, ctrl), AHIE_UNKNOWN);
	assert_int_equal(AHI_ControlAudio(ctrl, AHIC_Play, FALSE, TAG_DONE),
			 AHIE_UNKNOWN);
	assert_int_equal(AHI_ControlAudio(ctrl, AHIA_PlayerFreq, 100,
					  AHIA_PlayerFunc, NULL, TAG_DONE),
			 AHIE_OK);
	return 0;
}

static void a_hook_may_change_the_tempo_but_not_stop(void **state)
{
	struct Hook player = { .h_Entry = meddle };
	struct AHIAudioCtrl *ctrl =
		allocate("", MONO_16, 1,
			 TAGS({ AHIA_PlayerFunc, (IPTR)&player },
			      { AHIA_MaxPlayerFreq, 100 }));
	size_t bytes;

	AHI_ControlAudio(ctrl, AHIC_Play, TRUE, TAG_DONE);
	tick("ahi", PLAY, 2);
	assert_calls("AllocAudio(1,48000) Start(1) Update(480) ");
	take_played(&bytes);
	assert_int_equal(bytes, 2 * 480 * sizeof(WORD));
	AHI_FreeAudio(ctrl);
}

/* Uses up a whole period of processor time. */
static IPTR dawdle(struct Hook *hook, APTR ctrl, APTR message)
{
	struct timespec start, now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
	do {
		clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	} while ((now.tv_sec - start.tv_sec) * NSEC_PER_SEC + now.tv_nsec -
			 start.tv_nsec <
		 20 * NSEC_PER_MSEC);
	return 0;
}

static void pre_timer_skips_a_pass_after_a_dear_one(void **state)
{
	struct Hook slow = { .h_Entry = dawdle };
	struct AHIEffOutputBuffer output = { .ahie_Effect = AHIET_OUTPUTBUFFER,
					     .ahieob_Func = &slow };
	struct AHIAudioCtrl *ctrl = allocate("timers", MONO_16, 1, NULL);

	AHI_SetEffect(&output, ctrl);
	mix_pass(ctrl);
	take_calls();
	tick("ahi", PLAY, 1);
	assert_calls("skipped() ");
	tick("ahi", PLAY, 1);
	assert_calls("");
	AHI_FreeAudio(ctrl);
}

static void modes_are_listed_and_described(void **state)
{
	ULONG numbers[8], id = AHI_INVALID_ID, count = 0;
	char name[10], driver[10], note[10], input[10];

	use_driver("deaf");
	while ((id = AHI_NextAudioID(id)) != AHI_INVALID_ID)
		count++;
	assert_int_equal(count, 7 + 6);
	assert_false(AHI_LoadModeFile(driver_path("ahi")));
	assert_false(AHI_LoadModeFile(driver_path("ahi-incomplete")));
	assert_contains(drender_ahi_last_error(), "AHIsub_Update");

	memset(numbers, 0xff, sizeof(numbers));
	assert_true(AHI_GetAudioAttrs(
		MONO_HIFI, NULL, AHIDB_HiFi, &numbers[0], AHIDB_Stereo,
		&numbers[1], AHIDB_MaxChannels, &numbers[2], AHIDB_MaxMixFreq,
		&numbers[3], AHIDB_Frequency, &numbers[4], AHIDB_FrequencyArg,
		1, AHIDB_IndexArg, 40000, AHIDB_Index, &numbers[5],
		AHIDB_MaxInputGain, &numbers[6], AHIDB_BufferLen, 10,
		AHIDB_Name, name, AHIDB_Driver, driver, AHIDB_Annotation, note,
		AHIDB_InputArg, 1, AHIDB_Input, input, TAG_DONE));
	assert_memory_equal(numbers,
			    ((ULONG[]){ 1, 0, 128, 48000, 44100, 1, 0x10000,
					~0U }),
			    sizeof(numbers));
	assert_string_equal(test_printf("%s|%s|%s|%s", name, driver, note,
					input),
			    "Test: MON|ahi|Records i|Mic");
	assert_false(AHI_GetAudioAttrs(AHI_INVALID_ID, NULL, TAG_DONE));

	assert_int_equal(AHI_BestAudioID(AHIDB_Record, FALSE, AHIDB_Stereo,
					 TRUE, AHIB_Dizzy,
					 TAGS({ AHIDB_HiFi, TRUE }), TAG_DONE),
			 STEREO_HIFI);
	assert_int_equal(AHI_BestAudioID(AHIDB_Bits, 33, TAG_DONE),
			 AHI_INVALID_ID);
}

static void controls_reach_the_hardware(void **state)
{
	struct AHIAudioCtrl *ctrl = allocate("deaf", STEREO_16, 1, NULL);
	ULONG numbers[4] = { 0, 0, 0, 7 };

	take_calls();
	AHI_ControlAudio(ctrl, AHIC_OutputVolume, 0x1234,
			 AHIC_OutputVolume_Query, &numbers[0],
			 AHIC_MixFreq_Query, &numbers[1], TAG_DONE);
	AHI_GetAudioAttrs(AHI_INVALID_ID, ctrl, AHIDB_MaxPlaySamples,
			  &numbers[2], TAG_DONE);
	assert_memory_equal(numbers, ((ULONG[]){ 0x1234, 48000, 960, 7 }),
			    sizeof(numbers));
	assert_int_equal(AHI_ControlAudio(ctrl, AHIC_Record, TRUE, TAG_DONE),
			 AHIE_UNKNOWN);
	assert_calls("HardwareControl(87,1234) ");
	AHI_FreeAudio(ctrl);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(tag_lists_skip_and_chain),
		harness_test(buffers_are_sized_as_documented),
		harness_test(stop_and_free_always_follow),
		harness_test(the_driver_is_asked_first),
		harness_test(what_is_out_of_range_is_refused),
		harness_test(a_hook_may_change_the_tempo_but_not_stop),
		harness_test(pre_timer_skips_a_pass_after_a_dear_one),
		harness_test(modes_are_listed_and_described),
		harness_test(controls_reach_the_hardware),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
