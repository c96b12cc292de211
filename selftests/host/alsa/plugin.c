// SPDX-License-Identifier: MIT
/* pcm.drender, through aplay and arecord and through alsa-lib itself. */
#include "selftests/host/alsa/stock.h"

#define FRAMES 24000
/* The buffer is long enough to ride out a busy test machine. */
#define OPTIONS " -q -D drender -t raw -r 48000 -B 2000000 -F 50000 "
#define STEREO OPTIONS "-f S16_LE -c 2 "

static int16_t *prepare(const char *daemon_options)
{
	int16_t *noise = make_noise(2 * FRAMES, 20000, 7);

	use_built_plugin();
	write_whole_file(scratch_path("noise.raw"), noise, 4 * FRAMES);
	if (daemon_options)
		daemon_start(test_printf("--rate 48000 %s", daemon_options));
	return noise;
}

static int finish(void **state)
{
	snd_config_update_free_global();
	return 0;
}

static void expect_noise_from(const char *command)
{
	int16_t *noise;

	needs_stock_programs();
	noise = prepare("");
	expect(command, 0, "");
	assert_sound_s16(sound_trim(daemon_recording()), noise, FRAMES);
}

static void aplay_is_exact(void **state)
{
	expect_noise_from("aplay" STEREO "noise.raw");
}

static void aplay_is_exact_with_mmap_and_another_format(void **state)
{
	expect_noise_from(
		"sox -t raw -r 48k -c 2 -e signed -b 16 noise.raw -t raw -b 24 -B - |\n"
		"aplay" OPTIONS "-M -f S24_3BE -c 2");
}

static void aplay_is_exact_with_a_file_for_each_channel(void **state)
{
	expect_noise_from(
		"for c in 1 2; do sox -t raw -r 48k -c 2 -e signed -b 16 noise.raw $c.raw remix $c; done\n"
		"aplay" STEREO "-I 1.raw 2.raw");
}

static void the_centre_is_the_fifth_channel(void **state)
{
	struct sound sound;

	needs_stock_programs();
	prepare("");
	expect("sox -r 48k -c 2 -n -t raw -b 16 - synth 0.4 sine 500 sine 1500 vol 0.3 remix 0 0 1 0 2 0 |\n"
	       "aplay" OPTIONS "-f S16_LE -c 6",
	       0, "");
	sound = sound_trim(daemon_recording());
	assert_true(sound_amplitude(sound, 0, 500) > 0.03);
	assert_true(sound_amplitude(sound, 1, 500) < 0.001);
	assert_true(sound_amplitude(sound, 0, 1500) > 0.03);
	assert_true(sound_amplitude(sound, 1, 1500) > 0.03);
}

static void arecord_is_exact(void **state)
{
	int16_t *noise;

	needs_stock_programs();
	noise = prepare("--input monitor");
	expect("arecord" STEREO "-t wav read.wav & a=$!\n"
	       "arecord" STEREO "-t wav -M -D drender:MONITOR=1 mapped.wav &\n"
	       "until [ $(drender status | grep -c running.*arecord) = 2 ]; do sleep 0.01; done\n"
	       "aplay" STEREO "noise.raw\n"
	       "arecord" STEREO "-s 14400 /dev/null; kill $a $!; wait",
	       0, "");
	assert_sound_s16(sound_trim(sound_read_wav(scratch_path("read.wav"))),
			 noise, FRAMES);
	assert_sound_s16(sound_trim(sound_read_wav(scratch_path("mapped.wav"))),
			 noise, FRAMES);
}

static void failures_name_their_cause(void **state)
{
	needs_stock_programs();
	prepare(NULL);
	expect("aplay -L", 0, "drender\n    DRender sound server\n");
	expect("aplay" STEREO "noise.raw", 1, "drenderd");
	daemon_start("--output null");
	expect("aplay" STEREO "-D drender:nonesuch noise.raw", 1, "nonesuch");
	expect("exec env DRENDER_DAEMON_PID=$$ aplay" STEREO "noise.raw", 1,
	       "cannot play to itself");
}

static void the_daemon_never_plays_to_itself(void **state)
{
	prepare(NULL);
	expect("drenderd --no-cards --output alsa:drender --state state", 1,
	       "leads back to drenderd");
}

static snd_pcm_t *open_pcm(snd_pcm_stream_t direction, int mode,
			   unsigned int buffer_ms)
{
	snd_pcm_t *pcm;

	assert_int_equal(snd_pcm_open(&pcm, "drender", direction, mode), 0);
	assert_int_equal(snd_pcm_set_params(pcm, SND_PCM_FORMAT_S16_LE,
					    SND_PCM_ACCESS_RW_INTERLEAVED, 2,
					    48000, 0, buffer_ms * 1000),
			 0);
	return pcm;
}

static void polling_neither_spins_nor_loses_a_frame(void **state)
{
	const size_t total = 4 * FRAMES;
	int16_t *noise = make_noise(2 * total, 20000, 3);
	unsigned int wakes = 0;
	unsigned short events;
	struct pollfd wake;
	snd_pcm_t *pcm;

	prepare("");
	pcm = open_pcm(SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK, 1000);
	assert_int_equal(snd_pcm_poll_descriptors(pcm, &wake, 1), 1);
	for (size_t sent = 0; sent < total; wakes++) {
		snd_pcm_sframes_t frames;

		assert_int_equal(poll(&wake, 1, 20000), 1);
		snd_pcm_poll_descriptors_revents(pcm, &wake, 1, &events);
		if (!(events & POLLOUT))
			continue;
		frames = snd_pcm_writei(pcm, noise + 2 * sent, total - sent);
		assert_in_range(frames, 1, total);
		sent += frames;
	}
	assert_in_range(wakes, 2, 16);
	snd_pcm_nonblock(pcm, 0);
	assert_int_equal(snd_pcm_drain(pcm), 0);
	snd_pcm_close(pcm);
	assert_sound_s16(sound_trim(daemon_recording()), noise, total);
}

static void nothing_plays_before_the_start(void **state)
{
	int16_t *noise = prepare("");
	snd_pcm_t *pcm = open_pcm(SND_PCM_STREAM_PLAYBACK, 0, 1000);
	snd_pcm_sframes_t delay;

	assert_int_equal(snd_pcm_writei(pcm, noise + 2000, 1000), 1000);
	assert_int_equal(snd_pcm_delay(pcm, &delay), 0);
	assert_int_equal(delay, 1000);
	assert_int_equal(snd_pcm_drop(pcm), 0);
	assert_int_equal(snd_pcm_prepare(pcm), 0);

	/* What is written again after a rewind must not be heard twice. */
	assert_int_equal(snd_pcm_writei(pcm, noise, 1000), 1000);
	assert_int_equal(snd_pcm_rewind(pcm, 400), 400);
	assert_int_equal(snd_pcm_writei(pcm, noise + 1200, 900), 900);
	assert_int_equal(snd_pcm_drain(pcm), 0);
	snd_pcm_close(pcm);
	assert_sound_s16(sound_trim(daemon_recording()), noise, 1500);
}

static snd_pcm_t *start_long_sound(void)
{
	snd_pcm_t *pcm = open_pcm(SND_PCM_STREAM_PLAYBACK, 0, 8000);

	assert_int_equal(snd_pcm_writei(pcm, test_memory(4 * 384000), 384000),
			 384000);
	assert_int_equal(snd_pcm_state(pcm), SND_PCM_STATE_RUNNING);
	return pcm;
}

static void pause_and_stop_reach_the_stream(void **state)
{
	int16_t *noise = prepare("--output null");
	snd_pcm_t *pcm = start_long_sound();

	assert_int_equal(snd_pcm_pause(pcm, 1), 0);
	expect("until drender status | grep paused; do sleep 0.01; done", 0,
	       "");
	assert_int_equal(snd_pcm_pause(pcm, 0), 0);
	expect("drender ctl stream $(drender status | awk '/ play /{print $1}') stop",
	       0, "");
	while (snd_pcm_writei(pcm, noise, FRAMES) > 0)
		;
	assert_int_equal(snd_pcm_writei(pcm, noise, FRAMES), -ENODEV);
	snd_pcm_close(pcm);
}

static void a_program_recovers_onto_a_new_daemon(void **state)
{
	int16_t *noise = prepare("--output null");
	snd_pcm_t *pcm = start_long_sound();
	snd_pcm_sframes_t result;

	daemon_kill();
	do {
		result = snd_pcm_writei(pcm, noise, FRAMES);
	} while (result > 0);
	assert_int_equal(result, -EPIPE);
	daemon_start("--rate 48000");
	assert_int_equal(snd_pcm_recover(pcm, -EPIPE, 1), 0);
	assert_int_equal(snd_pcm_writei(pcm, noise, FRAMES), FRAMES);
	assert_int_equal(snd_pcm_drain(pcm), 0);
	snd_pcm_close(pcm);
	assert_sound_s16(sound_trim(daemon_recording()), noise, FRAMES);
}

static void a_slow_reader_is_told_of_its_overrun(void **state)
{
	int16_t *samples = prepare("--output null --input monitor");
	snd_pcm_t *pcm = open_pcm(SND_PCM_STREAM_CAPTURE, 0, 200);

	assert_int_equal(snd_pcm_start(pcm), 0);
	while (snd_pcm_avail(pcm) >= 0)
		poll(NULL, 0, 10);
	assert_int_equal(snd_pcm_readi(pcm, samples, 100), -EPIPE);
	assert_int_equal(snd_pcm_recover(pcm, -EPIPE, 1), 0);
	assert_int_equal(snd_pcm_state(pcm), SND_PCM_STATE_PREPARED);
	snd_pcm_close(pcm);
}

/* A drain that waited for the buffer to fill would give -EAGAIN. */
static void draining_a_capture_stops_it_at_once(void **state)
{
	snd_pcm_t *pcm;

	prepare("--output null --input monitor");
	pcm = open_pcm(SND_PCM_STREAM_CAPTURE, SND_PCM_NONBLOCK, 9000);
	assert_int_equal(snd_pcm_start(pcm), 0);
	assert_int_equal(snd_pcm_drain(pcm), 0);
	assert_int_equal(snd_pcm_state(pcm), SND_PCM_STATE_SETUP);
	snd_pcm_close(pcm);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(aplay_is_exact),
		harness_test(aplay_is_exact_with_mmap_and_another_format),
		harness_test(aplay_is_exact_with_a_file_for_each_channel),
		harness_test(the_centre_is_the_fifth_channel),
		harness_test(arecord_is_exact),
		harness_test(failures_name_their_cause),
		harness_test(the_daemon_never_plays_to_itself),
		harness_test(polling_neither_spins_nor_loses_a_frame),
		harness_test(nothing_plays_before_the_start),
		harness_test(pause_and_stop_reach_the_stream),
		harness_test(a_program_recovers_onto_a_new_daemon),
		harness_test(a_slow_reader_is_told_of_its_overrun),
		harness_test(draining_a_capture_stops_it_at_once),
	};

	return cmocka_run_group_tests(tests, NULL, finish);
}
