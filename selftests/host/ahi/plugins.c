// SPDX-License-Identifier: MIT
/* Plug-in drivers in a real daemon. */
#include <stdlib.h>
#include <drender/drender.h>

#include "selftests/host/ahi/support.h"

#define FRAMES 14400

static const struct driver {
	const char *kind, *options;
} drivers[] = {
	{ "audio9", "s16" },	     { "audio9", "s16 trigger duplex" },
	{ "audio9", "s16 instant" }, { "ahi", "" },
	{ "ahi", "untimed" },	     { "ahi", "hardware" },
};

static char *output_for(struct driver driver)
{
	driver_options(driver.options);
	return test_printf("--format s16 --output %s:%s", driver.kind,
			   driver_path(driver.kind));
}

static struct drender_stream *open_stream(uint32_t flags)
{
	const struct drender_params params = {
		.size = sizeof(params),
		.flags = flags,
		.format = { .sample = DRENDER_S16_LE,
			    .rate = 48000,
			    .channels = 2 },
	};
	struct drender_stream *stream;

	if (drender_stream_open(&stream, &params))
		fail_msg("%s", drender_last_error());
	return stream;
}

static void play(const int16_t *samples)
{
	struct drender_stream *stream = open_stream(0);

	assert_int_equal(drender_stream_write(stream, samples, FRAMES), FRAMES);
	assert_int_equal(drender_stream_drain(stream), 0);
	drender_stream_close(stream);
}

static struct sound played_sound(void)
{
	size_t bytes;
	int16_t *samples = take_played(&bytes);
	struct sound sound = { 48000, 2, bytes / 4,
			       test_memory(4 * bytes + 1) };

	for (size_t i = 0; i < bytes / 2; i++)
		sound.samples[i] = samples[i] / 32768.0;
	return sound;
}

static void assert_plays_unchanged(const char *options)
{
	int16_t *noise = make_noise(2 * FRAMES, 32767, 1);

	for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
		struct sound sound;

		daemon_start(options);
		play(noise);
		daemon_stop();
		sound = sound_trim(played_sound());
		if (starts_with(sound, noise, FRAMES)) {
			assert_int_equal(sound.frames, FRAMES);
			return;
		}
	}
	fail_msg("there was a gap in every run");
}

static void sound_arrives_bit_for_bit(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++)
		assert_plays_unchanged(output_for(drivers[i]));
}

static void the_examples_play(void **state)
{
	setenv("AUDIO_FILE", scratch_path("played.raw"), 1);
	assert_plays_unchanged(
		"--output audio9:$BUILD/examples/audio9-file.so");
	assert_plays_unchanged("--output ahi:$BUILD/examples/ahi-file.so");
}

static void recording_comes_back_bit_for_bit(void **state)
{
	int16_t *noise = make_noise(2 * FRAMES, 32767, 2);

	write_whole_file(scratch_path("input.raw"), noise, 4 * FRAMES);
	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++) {
		int16_t *read = test_memory(4 * FRAMES);
		struct drender_stream *stream;

		daemon_start(output_for(drivers[i]));
		stream = open_stream(DRENDER_CAPTURE);
		assert_int_equal(drender_stream_read(stream, read, FRAMES),
				 FRAMES);
		drender_stream_close(stream);
		daemon_stop();
		assert_memory_equal(read, noise, 4 * FRAMES);
	}
}

static void half_duplex_turns_round_at_once(void **state)
{
	int16_t *noise = make_noise(2 * FRAMES, 32767, 6);
	struct drender_stream *stream;
	int16_t frame[2];

	write_whole_file(scratch_path("input.raw"), noise, 4 * FRAMES);
	daemon_start(output_for(drivers[0]));
	play(noise);
	stream = open_stream(DRENDER_CAPTURE);
	assert_int_equal(drender_stream_read(stream, frame, 1), 1);
	drender_stream_close(stream);
	assert_memory_equal(frame, noise, sizeof(frame));
	assert_contains(take_calls(),
			"halt_output() close() open(r) speaker_ctl(0) ");
}

static void the_mixer_is_the_drivers(void **state)
{
	struct drender_mixer_channel channel = { .size = sizeof(channel) };
	struct drender *daemon;

	daemon_start(output_for(drivers[0]));
	assert_int_equal(drender_connect(&daemon, NULL), 0);
	assert_int_equal(drender_mixer_set(daemon, NULL, DRENDER_SYSTEM, 0,
					   -6 * 16, DRENDER_KEEP),
			 0);
	assert_int_equal(drender_mixer_get(daemon, NULL, 0, &channel), 1);
	drender_disconnect(daemon);
	assert_string_equal(channel.name, "outputs.master");
	assert_int_equal(channel.gain, -6 * 16);
	assert_contains(take_calls(), "set_port(2,128,128) commit_settings() ");
}

static void assert_falls_back(const char *options, const char *cause)
{
	int16_t *noise = make_noise(2 * FRAMES, 32767, 3);
	struct sound sound;

	daemon_start(test_printf("%s --output wav:$SCRATCH/out.wav", options));
	play(noise);
	sound = sound_trim(daemon_recording());
	assert_contains(daemon_log(), cause);

	/* The driver may have had the start, and the rest then fades in. */
	assert_true(sound.frames >= FRAMES / 2);
	assert_sound_s16(sound_slice(sound, sound.frames - 4800, 4800),
			 noise + 2 * (FRAMES - 4800), 4800);
}

static void a_driver_that_fails_is_left_for_another(void **state)
{
	static const struct {
		struct driver driver;
		const char *cause;
	} cases[] = {
		{ { "audio9", "lack=halt_output" }, "lacks halt_output" },
		{ { "audio9", "fail=set_params" }, "set_params() failed" },
		{ { "audio9", "fail=start_output" }, "start_output() failed" },
		{ { "audio9", "trigger stall" }, "has not called back" },
		{ { "ahi", "fail=AllocAudio" }, "AHIsub_AllocAudio refused" },
		{ { "ahi", "stall" }, "has not called back" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_falls_back(output_for(cases[i].driver), cases[i].cause);
	assert_falls_back(test_printf("--output ahi:%s",
				      driver_path("ahi-incomplete")),
			  "does not export AHIsub_Update");
}

static void a_driver_that_hangs_is_abandoned(void **state)
{
	assert_falls_back(output_for((struct driver){ "audio9", "hang=open" }),
			  "hung: no answer in 2 s when asked to open");
	assert_falls_back(output_for((struct driver){ "ahi", "hang=Start" }),
			  "has not called back");
}

static void a_hang_does_not_keep_the_daemon_from_stopping(void **state)
{
	daemon_start(
		output_for((struct driver){ "audio9", "hang=halt_output" }));
	play(make_noise(2 * FRAMES, 32767, 4));
	daemon_stop();
	assert_contains(daemon_log(), "when asked to close");
}

static void a_client_cannot_load_a_driver(void **state)
{
	char *line = test_printf("device audio9:%s", driver_path("audio9"));
	struct drender *daemon;

	driver_options("");
	daemon_start("");
	assert_int_equal(drender_connect(&daemon, NULL), 0);
	drender_control(daemon, line, strlen(line));
	drender_disconnect(daemon);
	play(make_noise(2 * FRAMES, 32767, 5));
	assert_calls("");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(sound_arrives_bit_for_bit),
		harness_test(the_examples_play),
		harness_test(recording_comes_back_bit_for_bit),
		harness_test(half_duplex_turns_round_at_once),
		harness_test(the_mixer_is_the_drivers),
		harness_test(a_driver_that_fails_is_left_for_another),
		harness_test(a_driver_that_hangs_is_abandoned),
		harness_test(a_hang_does_not_keep_the_daemon_from_stopping),
		harness_test(a_client_cannot_load_a_driver),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
