// SPDX-License-Identifier: MIT
/* How the daemon treats a sub-driver, as a recording one sees it. */
#include "selftests/host/ahi/ahi-driver.h"
#include "selftests/host/ahi/controller.h"

#define FRAMES 2400

#define CHANNELS_SET                                                                 \
	"SetEffect(1) SetFreq(0,48000,1) SetVol(0,10000,0,1) SetSound(0,0,0,480,1) " \
	"SetFreq(1,48000,1) SetVol(1,10000,10000,1) SetSound(1,1,0,480,1) "

static int try_load(const char *options, ULONG mode,
		    struct controller **controller)
{
	driver_options(test_printf("manual %s", options));
	return ahi_controller_new(mode ? test_printf("%s,mode=%#x",
						     driver_path("ahi"), mode) :
					 driver_path("ahi"),
				  controller);
}

static struct controller *load(const char *options, ULONG mode)
{
	struct controller *controller;

	assert_int_equal(try_load(options, mode, &controller), 0);
	assert_calls("");
	return controller;
}

static void finish(struct controller *controller, struct pcm *pcm)
{
	pcm->ops->close(pcm);
	controller->ops->destroy(controller);
}

static void every_buffer_type_arrives_unchanged(void **state)
{
	/* AHI's HiFi mixing is one frame late. */
	static const struct {
		const char *options;
		ULONG mode;
		size_t frame_bytes, late;
	} cases[] = {
		{ "", MONO_16, 2, 0 },
		{ "", STEREO_16, 4, 0 },
		{ "", MONO_HIFI, 4, 1 },
		{ "", STEREO_HIFI, 8, 1 },
		{ "", STEREO_UNPANNED, 4, 0 },
		{ "plain", STEREO_HIFI, 2, 0 },
		{ "wet-dry", STEREO_16, 4, 0 },
		{ "untimed", STEREO_16, 4, 0 },
		{ "untimed", STEREO_HIFI, 8, 1 },
		{ "hardware", MONO_16, 2, 0 },
		{ "hardware", STEREO_HIFI, 8, 0 },
		{ "hardware plain", STEREO_16, 4, 0 },
		{ "hardware no-32", STEREO_HIFI, 4, 0 },
	};
	int16_t *noise = make_noise(4 * FRAMES, 32767, 1);

	/* The extremes, at either width */
	memcpy(noise, (int16_t[]){ 0, INT16_MIN, -1, INT16_MAX }, 8);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct controller *controller = load(cases[i].options,
						     cases[i].mode);
		struct pcm *pcm = open_as(controller, PLAYBACK, stereo_s16);
		size_t frame_bytes = cases[i].frame_bytes, bytes;
		char *played;

		assert_int_equal(drender_frame_bytes(&pcm->format),
				 frame_bytes);
		play(pcm, noise, FRAMES);
		await_start(controller);
		tick("ahi", PLAY, 5);
		assert_true(position_of(pcm).played < FRAMES);
		tick("ahi", PLAY, 15);
		assert_int_equal(position_of(pcm).played, FRAMES);

		played = take_played(&bytes);
		assert_memory_equal(played + cases[i].late * frame_bytes, noise,
				    FRAMES * frame_bytes);
		for (size_t at = (FRAMES + 1) * frame_bytes; at < bytes; at++)
			assert_int_equal(played[at], 0);
		finish(controller, pcm);
	}
}

static void a_mixing_driver_in_order(void **state)
{
	struct controller *controller = load("", 0);
	struct pcm *pcm = open_as(controller, PLAYBACK, stereo_s16);

	assert_calls("AllocAudio(2,48000) LoadSound(0,1,1) LoadSound(1,1,1) ");
	play(pcm, make_noise(2, 1, 1), 1);
	await_start(controller);
	assert_calls(CHANNELS_SET "Start(1) ");
	finish(controller, pcm);
	assert_calls("SetSound(0,65535,0,0,1) SetSound(1,65535,0,0,1) Stop(1) "
		     "UnloadSound(0) UnloadSound(1) Stop(3) FreeAudio() ");
}

static void a_driver_that_mixes_gets_the_set_calls(void **state)
{
	struct controller *controller = load("hardware", 0);
	struct pcm *pcm = open_as(controller, PLAYBACK, stereo_s16);

	take_calls();
	play(pcm, make_noise(2, 1, 1), 1);
	await_start(controller);
	tick("ahi", PLAY, 2);
	assert_calls("Start(1) " CHANNELS_SET
		     "SetSound(0,0,480,480,0) SetSound(1,1,480,480,0) "
		     "SetSound(0,0,960,480,0) SetSound(1,1,960,480,0) ");
	finish(controller, pcm);
}

static void the_driver_chooses_the_rate(void **state)
{
	const struct drender_format widest = { .rate = 40000, .channels = 2 };
	struct controller *controller = load("", 0);
	struct pcm *pcm = open_as(controller, PLAYBACK, widest);
	uint32_t rates[4];

	assert_contains(take_calls(), "AllocAudio(4,40000) ");
	assert_int_equal(pcm->format.rate, 44100);
	assert_int_equal(pcm->format.sample, DRENDER_S32_LE);
	assert_int_equal(controller->ops->get_rates(controller, rates, 4), 3);
	assert_memory_equal(rates, ((uint32_t[]){ 32000, 44100, 48000 }), 12);
	finish(controller, pcm);
}

static void recording_shares_the_allocation(void **state)
{
	int16_t *noise = make_noise(6 * RECORD_FRAMES, 32767, 2);
	struct controller *controller = load("", STEREO_16);
	struct pcm *output = open_as(controller, PLAYBACK, stereo_s16), *input;
	int16_t read[6 * RECORD_FRAMES];

	write_whole_file(scratch_path("input.raw"), noise, sizeof(read));
	take_calls();
	input = open_as(controller, CAPTURE, stereo_s16);
	start_recording(controller, input);
	output->ops->close(output);
	tick("ahi", RECORD, 3);
	assert_int_equal(input->ops->read(input, read, 3 * RECORD_FRAMES),
			 3 * RECORD_FRAMES);
	assert_memory_equal(read, noise, sizeof(read));
	finish(controller, input);
	assert_calls("Start(2) Stop(1) UnloadSound(0) UnloadSound(1) Stop(2) "
		     "Stop(3) FreeAudio() ");

	controller = load("half-duplex", 0);
	output = open_as(controller, PLAYBACK, stereo_s16);
	assert_open_fails(controller, CAPTURE, -EBUSY, "half duplex");
	finish(controller, output);

	controller = load("deaf", 0);
	assert_int_equal(controller->flags, DRENDER_DEVICE_PLAYS);
	assert_open_fails(controller, CAPTURE, -ENODEV, "cannot record");
	controller->ops->destroy(controller);
}

static void failures_are_cleaned_up(void **state)
{
	struct controller *controller = load("fail=AllocAudio", STEREO_16);
	struct pcm_position position;
	struct pcm *pcm;

	assert_open_fails(controller, PLAYBACK, -EINVAL,
			  "refused mode 0x7e570002 at 48000 Hz");
	assert_calls("AllocAudio(2,48000) Stop(3) FreeAudio() ");
	controller->ops->destroy(controller);

	controller = load("untimed no-size", STEREO_16);
	assert_open_fails(controller, PLAYBACK, -EINVAL, "ahiac_BuffSamples");
	assert_calls("AllocAudio(2,48000) Stop(3) FreeAudio() ");
	controller->ops->destroy(controller);

	controller = load("fail=LoadSound", STEREO_16);
	assert_open_fails(controller, PLAYBACK, -EINVAL, "AHIsub_LoadSound");
	assert_contains(take_calls(), "Stop(3) FreeAudio() ");
	controller->ops->destroy(controller);

	controller = load("fail=Start", STEREO_16);
	pcm = open_as(controller, PLAYBACK, stereo_s16);
	play(pcm, make_noise(2, 1, 1), 1);
	await_start(controller);
	assert_int_equal(pcm->ops->position(pcm, &position), -EIO);
	assert_contains(drender_last_error(), "AHIsub_Start failed");
	assert_contains(take_calls(), "Start(1) Stop(1) ");
	finish(controller, pcm);
}

static void a_bad_driver_or_mode_is_named(void **state)
{
	struct controller *controller;

	assert_int_equal(ahi_controller_new(driver_path("ahi-incomplete"),
					    &controller),
			 -EINVAL);
	assert_contains(drender_last_error(), "does not export AHIsub_Update");
	assert_int_equal(try_load("", 0x123, &controller), -EINVAL);
	assert_contains(drender_last_error(), "no mode 0x00000123");
	assert_int_equal(ahi_controller_new(test_printf("%s,mode=loud",
							driver_path("ahi")),
					    &controller),
			 -EINVAL);
	assert_contains(drender_last_error(), "mode=ID");
}

static void hardware_controls_outlast_the_allocation(void **state)
{
	struct controller *controller = load("", STEREO_16);
	__typeof__(controller->ops->mixer_set) set = controller->ops->mixer_set;
	struct drender_mixer_channel channel;
	struct pcm *pcm;

	assert_int_equal(channel_at(controller, 0, "Output volume").gain, 0);
	/* -20 dB is a tenth. */
	assert_int_equal(set(controller, DRENDER_SYSTEM, 0, -20 * 16, 0), 0);
	assert_int_equal(set(controller, DRENDER_AUX_IN, 1, DRENDER_KEEP, 0),
			 0);
	assert_int_equal(channel_at(controller, 0, "Output volume").gain,
			 -20 * 16);
	assert_true(channel_at(controller, 1, "Input: Line").flags &
		    DRENDER_MIXER_MUTED);
	assert_false(channel_at(controller, 2, "Input: Mic").flags &
		     DRENDER_MIXER_MUTED);
	assert_int_equal(controller->ops->mixer_get(controller, 3, &channel),
			 0);

	take_calls();
	pcm = open_as(controller, PLAYBACK, stereo_s16);
	assert_contains(
		take_calls(),
		"AllocAudio(2,48000) HardwareControl(87,199a) HardwareControl(89,1) ");
	finish(controller, pcm);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(every_buffer_type_arrives_unchanged),
		harness_test(a_mixing_driver_in_order),
		harness_test(a_driver_that_mixes_gets_the_set_calls),
		harness_test(the_driver_chooses_the_rate),
		harness_test(recording_shares_the_allocation),
		harness_test(failures_are_cleaned_up),
		harness_test(a_bad_driver_or_mode_is_named),
		harness_test(hardware_controls_outlast_the_allocation),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
