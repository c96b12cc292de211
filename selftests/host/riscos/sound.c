// SPDX-License-Identifier: MIT
/* The Sound modules, with their star commands. */
#include "selftests/host/riscos/support.h"

#define FRAMES 4800

static void play(const int16_t *stereo)
{
	call_swi(DigitalRenderer_NumBuffers, 2);
	call_swi(DigitalRenderer_Activate16, 2, FRAMES, RATE);
	call_swi(DigitalRenderer_SampleFormat, 3);
	call_swi(DigitalRenderer_Stream16BitSamples, address_of(stereo),
		 2 * FRAMES);
	poll_until(!call_swi(DigitalRenderer_StreamStatistics, 0).r[0]);
	call_swi(DigitalRenderer_Deactivate, 0);
}

static void assert_volume_divides_by(int divisor)
{
	int16_t *quiet = make_noise(2 * FRAMES, 8000, 1);
	int16_t *loud = test_memory(4 * FRAMES);

	for (int i = 0; i < 2 * FRAMES; i++)
		loud[i] = (int16_t)(quiet[i] * divisor);
	play(loud);
	assert_sound_s16(heard(), quiet, FRAMES);
}

static void volume_111_is_half(void **state)
{
	start_sound_system();
	assert_int_equal(call_swi(Sound_Volume, 111).r[0], 127);
	assert_string_equal(drender_says(0, "volume"), "111\n");
	assert_volume_divides_by(2);
}

static void volume_95_is_a_quarter(void **state)
{
	start_sound_system();
	drender_says(0, "'*VOLUME' 95");
	drender_says(2, "Volume 0");
	drender_says(2, "Volume 128");
	assert_int_equal(call_swi(Sound_Volume, 128).r[0], 95);
	assert_volume_divides_by(4);
}

static void audio_off_is_silent(void **state)
{
	start_sound_system();
	assert_int_equal(call_swi(Sound_Enable, 1).r[0], 2);
	assert_string_equal(drender_says(0, "Audio"), "off\n");
	play(make_noise(2 * FRAMES, 8000, 2));
	drender_says(0, "Audio ON");
	assert_int_equal(call_swi(Sound_Enable, 0).r[0], 2);
	assert_swi_fails(0x1EA, Sound_Enable, 3);
	assert_int_equal(call_swi(Sound_Speaker, 1).r[0], 2);
	assert_string_equal(drender_says(0, "Speaker"), "on\n");
	assert_int_equal(heard().frames, 0);
}

static void mono_mode_averages_the_sides(void **state)
{
	int16_t *noise = make_noise(2 * FRAMES, 8000, 3);
	int16_t *left_only = test_memory(4 * FRAMES);

	for (int i = 0; i < 2 * FRAMES; i += 2) {
		left_only[i] = (int16_t)(2 * noise[i]);
		noise[i + 1] = noise[i];
	}
	start_sound_system();
	assert_memory_equal(call_swi(Sound_Mode, 0).r, ((intptr_t[]){ 1, 1 }),
			    2 * sizeof(intptr_t));
	assert_int_equal(call_swi(Sound_Mode, 3, 1).r[1], 0);
	assert_int_equal(call_swi(Sound_Mode, 1, 1).r[1], 0);
	assert_int_equal(call_swi(Sound_Mode, 0).r[1], 0x31);
	play(left_only);
	assert_sound_s16(heard(), noise, FRAMES);
}

static void sound_default_survives_a_restart(void **state)
{
	start_sound_system();
	drender_says(2, "Configure SoundDefault 1 8 1");
	drender_says(0, "'*configure' sounddefault 1 5 1");
	daemon_stop();
	start_sound_system();
	assert_int_equal(call_swi(Sound_Volume, 0).r[0], 91);
	assert_contains(drender_says(0, "Voices"), "1   WaveSynth-Beep");
}

static void logarithms_match_the_vidc_table(void **state)
{
	static const int table[][2] = {
		{ 0x00, 0 },	 { 0x02, 1 },	 { 0x03, -1 },
		{ 0x20, 16 },	 { 0x40, 48 },	 { 0x7F, -232 },
		{ 0x80, 240 },	 { 0xC0, 1008 }, { 0xFE, 3952 },
		{ 0xFF, -3952 }, { 0xFE, 4095 }, { 0xFF, -4096 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		assert_int_equal(
			call_swi(Sound_SoundLog, table[i][1] * (1L << 19)).r[0],
			table[i][0]);
		assert_int_equal(call_swi(Sound_LogScale, table[i][0]).r[0],
				 table[i][0]);
	}
}

/* Middle C, then the A above it in 4096ths of an octave, 16 steps down. */
static void beeps_have_their_pitch_level_and_length(void **state)
{
	struct sound sound;

	start_sound_system();
	call_swi(Sound_Stereo, 1, -127);
	call_swi(Sound_Stereo, 2, 127);
	assert_int_equal(call_swi(Sound_Stereo, 2, -128).r[1], 127);
	assert_int_equal(call_swi(Sound_Stereo, 9, 0).r[1], -128);
	assert_swi_fails(0x1EA, Sound_Control, 9, -15, 53, 5);
	call_swi(Sound_Control, 1, -15, 53, 5);
	poll_until(!count_streams());
	call_swi(Sound_ControlPacked, 0x16F0002, 0x44C00);
	poll_until(!count_streams());
	call_swi(Sound_Stereo, 1, 0);
	call_swi(Sound_Stereo, 2, 0);
	sound = heard();
	assert_float_equal(sound_amplitude(sound_slice(sound, 0, 11000), 0,
					   261.63),
			   0.995, 0.01);
	assert_true(sound_peak(sound_slice(sound, 0, 11990), 1) == 0);
	assert_true(sound_peak(sound_slice(sound, 11800, 100), 0) > 0.1);
	assert_true(sound_peak(sound_slice(sound, 12000, sound.frames - 12000),
			       0) == 0);
	assert_float_equal(
		sound_amplitude(sound_slice(sound, sound.frames - 9000, 9000),
				1, 440),
		0.495, 0.01);
}

static void a_beep_outlives_its_program(void **state)
{
	start_sound_system();
	assert_int_equal(shell(NULL, "$BUILD/tests/riscos-sound beep"), 0);
	assert_in_range(heard().frames, RATE / 4 - 100, RATE / 4);
}

static void an_endless_note_stops_when_told(void **state)
{
	start_sound_system();
	call_swi(Sound_Control, 1, -15, 100, 255);
	assert_int_equal(count_streams(), 1);
	call_swi(Sound_Control, 1, 0, 100, 1);
	poll_until(!count_streams());
}

static void the_documents_controller_enumeration(void **state)
{
	char id[1024], current[1024], name[1024];
	_kernel_swi_regs out;
	int count = 0, rates[32];

	start_sound_system();
	assert_memory_equal(call_swi(Sound_ReadSysInfo, 1).r,
			    ((intptr_t[]){ 0, 3 }), 2 * sizeof(intptr_t));
	assert_int_equal(call_swi(Sound_ReadSysInfo, 7).r[0], 7);
	assert_int_equal(
		assert_swi_fails(0x1E4, Sound_ReadSysInfo, 2, 0, 0).r[2], 27);
	assert_swi_fails(0x1E4, Sound_ReadSysInfo, 2, address_of(current), 26);
	call_swi(Sound_ReadSysInfo, 2, address_of(current), 1023);
	assert_int_equal(strncmp(current, "SoundDMA#HAL_0005_", 18), 0);

	out = call_swi(Sound_EnumerateDevices, 0, address_of(id), 1023);
	while (out.r[2] > 1) {
		count += !strcmp(id, current);
		out = call_swi(Sound_DeviceInfo, address_of(id),
			       address_of(name), 1023, 0);
		assert_int_equal(out.r[2], strlen(name) + 1);
		assert_contains(drender_says(0, "devices"), name);
		out = call_swi(Sound_EnumerateDevices, address_of(id),
			       address_of(id), 1023);
	}
	assert_int_equal(count, 1);
	assert_string_equal(id, "");

	call_swi(Sound_ControllerInfo, address_of(current), address_of(rates),
		 sizeof(rates), 2);
	assert_int_equal(rates[call_swi(Sound_SampleRate, 1).r[1] - 1],
			 RATE * 1024);
	assert_int_equal(
		call_swi(Sound_SelectDefaultDevice, address_of(current)).r[0],
		0);
	drender_says(0, test_printf("Audio '%s'", current));
	assert_swi_fails(0x2000D, Sound_SelectDefaultDevice,
			 address_of("SoundDMA#HAL_0007_16000000"));
}

static void a_missing_mixer_is_an_error(void **state)
{
	start_sound_system();
	assert_int_equal(call_swi(SoundCtrl_ExamineMixer, 0, 0, 0).r[4], 0);
	assert_swi_fails(0x813102, SoundCtrl_GetMix, 1, -2, 0);
	assert_swi_fails(0x813102, SoundCtrl_GetMix, address_of("nothing"), -2,
			 0);
	assert_swi_fails(0x813103, SoundCtrl_SetMix, 0, -2, 0, 0, -64);
	assert_contains(drender_says(1, "MixVolume 0 -2 0 0 -64"),
			"Mixer channel not found");
	assert_contains(drender_says(1, "HDMIOn"), "no HDMI");
}

static void calls_fail_without_a_daemon(void **state)
{
	static const int swis[] = { Sound_Volume,
				    Sound_Enable,
				    Sound_Speaker,
				    Sound_SampleRate,
				    SoundCtrl_ExamineMixer,
				    PlayIt_Status,
				    SharedSoundBuffer_OpenStream };

	start_sound_system();
	call_swi(Sound_Volume, 0);
	daemon_kill();
	for (size_t i = 0; i < ARRAY_SIZE(swis); i++)
		assert_non_null(_swix(swis[i], 0));
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		harness_test(volume_111_is_half),
		harness_test(volume_95_is_a_quarter),
		harness_test(audio_off_is_silent),
		harness_test(mono_mode_averages_the_sides),
		harness_test(sound_default_survives_a_restart),
		cmocka_unit_test(logarithms_match_the_vidc_table),
		harness_test(beeps_have_their_pitch_level_and_length),
		harness_test(a_beep_outlives_its_program),
		harness_test(an_endless_note_stops_when_told),
		harness_test(the_documents_controller_enumeration),
		harness_test(a_missing_mixer_is_an_error),
		harness_test(calls_fail_without_a_daemon),
	};

	if (argc > 1 && !strcmp(argv[1], "beep"))
		return _swix(Sound_Control, _INR(0, 3), 1, -15, 53, 5) != NULL;
	return cmocka_run_group_tests(tests, NULL, NULL);
}
