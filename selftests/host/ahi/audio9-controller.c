// SPDX-License-Identifier: MIT
/* The rules of audio(9), as a recording driver sees them. */
#include <dev/audio_if.h>

#include "selftests/host/ahi/controller.h"

/* 20 ms of 16-bit stereo, to the nearest 512 bytes */
#define BLOCK_FRAMES 1024
#define BLOCK_BYTES (4 * BLOCK_FRAMES)

#define NEGOTIATED(mode)                                                \
	"set_params(" mode "," mode ",48000,6,16,2) commit_settings() " \
	"round_blocksize(1) round_blocksize(65536) round_blocksize(4096) "

static int try_attach(const char *options, struct controller **controller)
{
	driver_options(test_printf("manual %s", options));
	return audio9_controller_new(driver_path("audio9"), controller);
}

static struct controller *attach(const char *options)
{
	struct controller *controller;

	assert_int_equal(try_attach(options, &controller), 0);
	take_calls();
	return controller;
}

static void finish(struct controller *controller, struct pcm *pcm)
{
	pcm->ops->close(pcm);
	controller->ops->destroy(controller);
}

static void layout_is_openbsds(void **state)
{
	assert_int_equal(sizeof(struct audio_hw_if), 22 * sizeof(void *));
	assert_int_equal(offsetof(struct audio_hw_if, setfd),
			 12 * sizeof(void *));
	assert_int_equal(sizeof(struct mixer_devinfo), 812);
	assert_int_equal(sizeof(struct mixer_ctrl), 20);
}

static void trigger_style_in_order(void **state)
{
	int16_t *noise = make_noise(6 * BLOCK_FRAMES, 30000, 1);
	struct controller *controller;
	struct pcm *pcm;
	size_t bytes;

	assert_int_equal(try_attach("trigger", &controller), 0);
	assert_calls("attach() round_buffersize(1,65536) allocm(1,32768) "
		     "round_buffersize(2,65536) allocm(2,32768) ");
	pcm = open_as(controller, PLAYBACK, stereo_s16);
	assert_calls(
		"open(w) speaker_ctl(1) " NEGOTIATED("1") "init_output(8192) ");

	play(pcm, noise, 3 * BLOCK_FRAMES);
	tick("audio9", PLAY, 3);
	assert_int_equal(position_of(pcm).played, 3 * BLOCK_FRAMES);
	assert_memory_equal(take_played(&bytes), noise, 3 * BLOCK_BYTES);
	finish(controller, pcm);
	assert_calls("trigger_output(8192,4096,48000) halt_output() close() "
		     "freem() freem() detach() ");
}

static void start_style_needs_no_optional_method(void **state)
{
	int16_t *noise = make_noise(4 * 960, 30000, 2);
	struct controller *controller = attach("minimal");
	struct pcm *pcm = open_as(controller, PLAYBACK, stereo_s16);
	size_t bytes;

	play(pcm, noise, 2 * 960);
	tick("audio9", PLAY, 2);
	assert_memory_equal(take_played(&bytes), noise, 2 * 3840);
	finish(controller, pcm);
	assert_calls(
		"open(w) set_params(1,1,48000,6,16,2) start_output(3840) "
		"start_output(3840) start_output(3840) halt_output() close() detach() ");
}

static void underrun_plays_silence_and_loses_nothing(void **state)
{
	static const struct {
		const char *options;
		enum drender_sample sample;
		size_t frame_bytes;
		uint8_t silence[2];
	} cases[] = {
		{ "trigger s16", DRENDER_S16_LE, 4, { 0, 0 } },
		{ "u16be", DRENDER_U16_BE, 4, { 0x80, 0 } },
		{ "ulaw", DRENDER_MU_LAW, 2, { 0xff, 0xff } },
		{ "s24", DRENDER_S24_LE, 8, { 0, 0 } },
	};
	uint8_t *noise = (uint8_t *)make_noise(800, 30000, 3), *played;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct controller *controller = attach(cases[i].options);
		struct pcm *pcm = open_as(controller, PLAYBACK, stereo_s16);
		size_t bytes, sound = 100 * cases[i].frame_bytes;

		assert_int_equal(pcm->format.sample, cases[i].sample);
		play(pcm, noise, 100);
		tick("audio9", PLAY, 4);
		played = take_played(&bytes);
		assert_memory_equal(played, noise, sound);
		for (size_t at = sound; at < bytes; at++)
			assert_int_equal(played[at], cases[i].silence[at % 2]);
		assert_int_equal(position_of(pcm).played, 100);

		play(pcm, noise + sound, 100);
		tick("audio9", PLAY, 2);
		take_played(&bytes);
		tick("audio9", PLAY, 1);
		assert_memory_equal(take_played(&bytes), noise + sound, sound);
		assert_int_equal(position_of(pcm).played, 200);
		assert_int_equal(pcm->underruns, 1);
		finish(controller, pcm);
	}
}

static void overrun_drops_the_oldest(void **state)
{
	size_t frames = 40 * BLOCK_FRAMES;
	int16_t *noise = make_noise(2 * frames, 30000, 4);
	struct controller *controller = attach("trigger");
	struct pcm *pcm = open_as(controller, CAPTURE, stereo_s16);
	size_t kept = pcm->buffer_frames;
	int16_t *read = test_memory(4 * frames);

	write_whole_file(scratch_path("input.raw"), noise, 4 * frames);
	start_recording(controller, pcm);
	tick("audio9", RECORD, 40);
	assert_true(kept < frames);
	assert_int_equal(pcm->ops->read(pcm, read, frames), kept);
	assert_memory_equal(read, noise + 2 * (frames - kept), 4 * kept);
	assert_true(pcm->underruns > 0);
	pcm->ops->close(pcm);
	assert_calls("open(r) speaker_ctl(0) " NEGOTIATED(
		"2") "init_input(32768) "
		     "trigger_input(32768,4096,48000) halt_input() close() ");
	controller->ops->destroy(controller);
}

static void half_duplex_is_one_way_at_a_time(void **state)
{
	struct controller *controller = attach("");
	struct pcm *pcm = open_as(controller, PLAYBACK, stereo_s16);

	take_calls();
	assert_open_fails(controller, CAPTURE, -EBUSY, "half duplex");
	assert_calls("");
	pcm->ops->close(pcm);
	assert_calls("close() ");
	pcm = open_as(controller, CAPTURE, stereo_s16);
	assert_contains(take_calls(), "open(r) speaker_ctl(0) ");
	finish(controller, pcm);
}

static void full_duplex_joins_without_a_change(void **state)
{
	struct controller *controller = attach("trigger duplex");
	struct pcm *output = open_as(controller, PLAYBACK, stereo_s16), *input;
	const struct drender_format other = { .rate = 8000, .channels = 1 };

	assert_calls("open(rw) setfd(1) " NEGOTIATED(
		"3") "round_blocksize(4096) init_output(8192) ");
	play(output, make_noise(2, 1, 1), 1);
	input = open_as(controller, CAPTURE, other);
	assert_int_equal(input->format.rate, 48000);
	start_recording(controller, input);
	output->ops->close(output);
	assert_calls("trigger_output(8192,4096,48000) init_input(32768) "
		     "trigger_input(32768,4096,48000) halt_output() ");
	input->ops->close(input);
	assert_calls("halt_input() close() ");
	controller->ops->destroy(controller);

	controller = attach("duplex no-read");
	output = open_as(controller, PLAYBACK, stereo_s16);
	assert_calls("open(w) " NEGOTIATED("1") "init_output(8192) ");
	finish(controller, output);
}

static void parameters_are_negotiated(void **state)
{
	const struct drender_format wanted = { .rate = 384000, .channels = 6 };
	struct controller *controller = attach("picky round-down");
	struct pcm *pcm = open_as(controller, PLAYBACK, wanted);
	char *calls = take_calls();

	assert_contains(calls, "speaker_ctl(1) set_params(1,1,192000,6,32,6) ");
	assert_contains(calls,
			"set_params(1,1,44100,6,16,2) commit_settings() ");
	assert_contains(calls, "round_blocksize(3528) init_output(6144) ");
	assert_int_equal(pcm->format.rate, 44100);
	assert_int_equal(pcm->format.sample, DRENDER_S16_LE);
	finish(controller, pcm);
}

static void every_open_is_matched_by_a_close(void **state)
{
	static const struct {
		const char *options, *text;
		int err;
	} cases[] = {
		{ "fail=speaker_ctl", "speaker_ctl() failed", -EIO },
		{ "duplex fail=setfd", "setfd() failed", -EIO },
		{ "fail=set_params", "set_params() failed: Invalid", -EINVAL },
		{ "fail=commit_settings", "commit_settings() failed", -EIO },
		{ "fail=init_output", "init_output() failed", -EIO },
		{ "u32", "encoding 8 with 32 bits", -EINVAL },
		{ "duplex lopsided", "different formats", -ENODEV },
		{ "huge-blocks", "blocks of 40000 bytes", -EINVAL },
	};
	struct controller *controller = attach("fail=open");

	assert_open_fails(controller, PLAYBACK, -EIO, "open() failed");
	assert_calls("open(w) ");
	controller->ops->destroy(controller);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char *calls;

		controller = attach(cases[i].options);
		assert_open_fails(controller, PLAYBACK, cases[i].err,
				  cases[i].text);
		calls = take_calls();
		assert_non_null(strstr(calls, "close() "));
		assert_string_equal(strstr(calls, "close() "), "close() ");
		assert_null(strstr(calls, "halt"));
		controller->ops->destroy(controller);
	}
}

static void a_failed_start_ends_the_pcm(void **state)
{
	static const char *const methods[] = { "start", "trigger" };
	struct pcm_position position;

	for (size_t i = 0; i < ARRAY_SIZE(methods); i++) {
		struct controller *controller = attach(test_printf(
			"%s fail=%s_output", methods[i], methods[i]));
		struct pcm *pcm = open_as(controller, PLAYBACK, stereo_s16);

		play(pcm, make_noise(2, 1, 1), 1);
		await_start(controller);
		assert_int_equal(pcm->ops->position(pcm, &position), -EIO);
		assert_contains(drender_last_error(),
				test_printf("%s_output() failed", methods[i]));
		take_calls();
		pcm->ops->close(pcm);
		assert_calls("close() ");
		controller->ops->destroy(controller);
	}
}

static void a_failed_attach_is_undone(void **state)
{
	static const char *const methods[] = {
		"open",	       "close",		"set_params", "start_output",
		"start_input", "halt_output",	"halt_input", "set_port",
		"get_port",    "query_devinfo", "get_props",
	};
	struct controller *controller;

	for (size_t i = 0; i < ARRAY_SIZE(methods); i++) {
		assert_int_equal(try_attach(test_printf("lack=%s", methods[i]),
					    &controller),
				 -EINVAL);
		assert_contains(drender_last_error(),
				test_printf("lacks %s", methods[i]));
		assert_calls("attach() ");
	}
	assert_int_equal(try_attach("fail=allocm2", &controller), -ENOMEM);
	assert_contains(take_calls(), "allocm(2,32768) freem() detach() ");
	assert_int_equal(try_attach("fail=attach", &controller), -ENODEV);
	assert_calls("attach() ");

	assert_int_equal(audio9_controller_new(driver_path("ahi"), &controller),
			 -EINVAL);
	assert_contains(drender_last_error(), "does not export audio9_attach");
	assert_int_equal(audio9_controller_new("libm.so.6", &controller),
			 -ENOENT);
	assert_contains(drender_last_error(), "./libm.so.6");
}

static void mixer_has_levels_mutes_and_choices(void **state)
{
	struct controller *controller = attach("");
	__typeof__(controller->ops->mixer_set) set = controller->ops->mixer_set;
	struct drender_mixer_channel channel;

	channel = channel_at(controller, 0, "outputs.master");
	assert_int_equal(channel.category, DRENDER_SYSTEM);
	assert_int_equal(channel.flags, DRENDER_MIXER_CAN_MUTE);
	assert_int_equal(channel.gain, 0);

	/* -6 dB is 128 out of 255. */
	assert_int_equal(set(controller, DRENDER_SYSTEM, 0, -6 * 16, 1), 0);
	assert_calls("set_port(2,128,128) set_port(3,1) commit_settings() ");
	channel = channel_at(controller, 0, "outputs.master");
	assert_int_equal(channel.gain, -6 * 16);
	assert_true(channel.flags & DRENDER_MIXER_MUTED);

	assert_int_equal(channel_at(controller, 1, "record.mic").category,
			 DRENDER_MICROPHONE);
	assert_int_equal(set(controller, DRENDER_MICROPHONE, 0, 0, 1),
			 -ENOTSUP);
	assert_int_equal(set(controller, DRENDER_MICROPHONE, 0, 99, 0), 0);
	assert_calls("set_port(4,255,0) commit_settings() ");

	channel = channel_at(controller, 3, "record.source.line");
	assert_true(channel.flags & DRENDER_MIXER_MUTED);
	assert_int_equal(set(controller, channel.category, channel.index,
			     DRENDER_KEEP, 0),
			 0);
	assert_int_equal(set(controller, channel.category, channel.index,
			     DRENDER_KEEP, 1),
			 -EINVAL);
	channel_at(controller, 6, "outputs.output.line");
	assert_int_equal(set(controller, DRENDER_AUX_OUT, 0, DRENDER_KEEP, 0),
			 0);
	assert_int_equal(set(controller, DRENDER_AUX_OUT, 1, DRENDER_KEEP, 0),
			 0);
	assert_calls("set_port(5,5) commit_settings() set_port(6,1) "
		     "commit_settings() set_port(6,5) commit_settings() ");
	assert_int_equal(controller->ops->mixer_get(controller, 7, &channel),
			 0);
	controller->ops->destroy(controller);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(layout_is_openbsds),
		harness_test(trigger_style_in_order),
		harness_test(start_style_needs_no_optional_method),
		harness_test(underrun_plays_silence_and_loses_nothing),
		harness_test(overrun_drops_the_oldest),
		harness_test(half_duplex_is_one_way_at_a_time),
		harness_test(full_duplex_joins_without_a_change),
		harness_test(parameters_are_negotiated),
		harness_test(every_open_is_matched_by_a_close),
		harness_test(a_failed_start_ends_the_pcm),
		harness_test(a_failed_attach_is_undone),
		harness_test(mixer_has_levels_mutes_and_choices),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
