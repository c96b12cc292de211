// SPDX-License-Identifier: MIT
/* What comes out of the mixer for what went in. */
#include <math.h>

#include "selftests/host/core/client.h"

static void one_stream_is_exact_through_a_wrapping_queue(void **state)
{
	struct drender_params params = params_s16(48000, 2);
	int16_t *noise = make_noise(2UL * 120000, 32767, 1);

	daemon_start("");
	params.queue_frames = 72000;
	params.period_frames = 4800;
	play(params, noise, 120000);
	assert_sound_s16(sound_trim(daemon_recording()), noise, 120000);
}

static void one_frame_is_played(void **state)
{
	static const int16_t frame[] = { 123, -456 };

	daemon_start("");
	play(params_s16(44100, 2), frame, 1);
	assert_sound_s16(sound_trim(daemon_recording()), frame, 1);
}

static void all_32_bits_survive(void **state)
{
	struct drender_params params = params_s16(96000, 2);
	int32_t *noise = (int32_t *)make_noise(4UL * 4800, 32767, 2);
	struct sound out;

	daemon_start("--format s32");
	params.format.sample = DRENDER_S32_LE;
	play(params, noise, 4800);
	out = sound_trim(daemon_recording());
	assert_int_equal(out.rate, 96000);
	assert_int_equal(out.frames, 4800);
	for (size_t i = 0; i < 2 * out.frames; i++)
		assert_true(out.samples[i] * 2147483648.0 == noise[i]);
}

static void a_low_rate_is_not_followed(void **state)
{
	daemon_start("");
	play(params_s16(22050, 1), make_tone(2205, 1, 22050, 300, 9000), 2205);
	assert_int_equal(daemon_recording().rate, 48000);
}

static uint32_t output_rate(void)
{
	struct drender_device_info info = { .size = sizeof(info) };
	struct drender *daemon;

	assert_works(drender_connect(&daemon, NULL));
	assert_int_equal(drender_get_device(daemon, 0, &info), 1);
	drender_disconnect(daemon);
	return info.format.rate;
}

static void an_idle_device_follows_each_new_sound(void **state)
{
	struct drender_stream *held_open, *music;

	daemon_start("--output null");
	assert_works(control("linger 100000"));
	held_open = open_with(params_s16(48000, 1));
	play(params_s16(44100, 1), make_constant(441, 1), 441);
	assert_int_equal(output_rate(), 44100);
	play(params_s16(8000, 1), make_constant(80, 1), 80);
	assert_int_equal(output_rate(), 44100);

	music = open_with(params_s16(96000, 1));
	write_all(music, make_constant(960000, 1), 960000);
	let_play(10);
	assert_int_equal(output_rate(), 96000);
	drender_stream_close(music);
	drender_stream_close(held_open);
}

/* As drenderfs does when it finds a header. */
static void the_rate_is_that_of_the_first_sound_not_the_open(void **state)
{
	struct drender_format real = { DRENDER_S16_LE, 44100, 2, { 0 } };
	int16_t *noise = make_noise(9600, 32767, 8);
	struct drender_stream *stream;

	daemon_start("");
	stream = open_with(params_s16(22050, 1));
	assert_works(drender_stream_set_format(stream, &real, 0));
	write_all(stream, noise, 4800);
	finish(stream);
	assert_sound_s16(sound_trim(daemon_recording()), noise, 4800);
}

static void right_first_data_is_swapped(void **state)
{
	static const int16_t in[] = { 1, 2, 3, 4 }, out[] = { 2, 1, 4, 3 };
	struct drender_params params = params_s16(48000, 2);

	daemon_start("");
	params.format.sample = DRENDER_S16_RL;
	play(params, in, 2);
	assert_sound_s16(sound_trim(daemon_recording()), out, 2);
}

/* Starts two streams on the same frame. */
static void play_together(const int16_t *a, const int16_t *b, size_t frames)
{
	struct drender_params params = params_s16(48000, 2);
	struct drender_stream *first, *second;

	params.flags = DRENDER_PAUSED;
	first = open_with(params);
	second = open_with(params);
	write_all(first, a, frames);
	write_all(second, b, frames);
	assert_works(control("stream %u resume\nstream %u resume",
			     status_of(first).id, status_of(second).id));
	finish(first);
	finish(second);
}

static void streams_are_summed_then_clipped(void **state)
{
	int16_t *a = make_noise(9600, 32767, 3),
		*b = make_noise(9600, 32767, 4);
	int16_t *sum = make_constant(9600, 0);

	for (int i = 0; i < 9600; i++)
		sum[i] = (int16_t)clamp64(a[i] + b[i], INT16_MIN, INT16_MAX);
	daemon_start("");
	play_together(a, b, 4800);
	assert_sound_s16(sound_trim(daemon_recording()), sum, 4800);
}

/* The device is filled far ahead, so each of these has to be mixed in later. */
static void comings_and_goings_leave_a_stream_exact(void **state)
{
	int16_t *left = make_noise(2UL * 96000, 32767, 5);
	struct drender_stream *steady;
	struct sound out;

	for (int i = 0; i < 96000; i++)
		left[2 * i + 1] = 0;
	daemon_start("--rate 48000");
	steady = open_with(params_s16(48000, 2));
	write_all(steady, left, 96000);
	for (uint32_t i = 0; i < 12; i++) {
		static const uint32_t rates[] = { 48000, 44100, 8000, 96000 };
		struct drender_params params = params_s16(rates[i % 4], 1);
		struct drender_stream *visitor;

		params.flags = DRENDER_PAUSED;
		visitor = open_with(params);
		assert_works(drender_stream_set_gains(visitor, 0, 1));
		write_all(visitor, make_noise(20000, 9000, i), 20000);
		assert_works(drender_stream_pause(visitor, 0));
		let_play(10);
		assert_works(drender_stream_set_volume(visitor, -6));
		let_play(10);
		drender_stream_close(visitor);
	}
	finish(steady);

	out = daemon_recording();
	assert_true(sound_peak(out, 1) > 0.1);
	for (size_t i = 0; i < out.frames; i++)
		out.samples[2 * i + 1] = 0;
	assert_sound_s16(sound_trim(out), left, 96000);
}

static void each_rate_keeps_its_pitch_and_level(void **state)
{
	static const uint32_t rates[] = { 8000,	 22222, 44100,
					  44100, 48000, 192000 };
	struct drender_stream *streams[ARRAY_SIZE(rates)];
	char *resume = "";
	struct sound out;

	daemon_start("--rate 48000 --format f32");
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		struct drender_params params = params_s16(rates[i], 1);
		double hz = 300.0 * (double)(i + 1);

		params.flags = DRENDER_PAUSED;
		streams[i] = open_with(params);
		write_all(streams[i],
			  make_tone(rates[i], 1, rates[i], hz, 4096), rates[i]);
		resume = test_printf("%sstream %u resume\n", resume,
				     status_of(streams[i]).id);
	}
	assert_works(control("%s", resume));
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		finish(streams[i]);

	out = sound_slice(sound_trim(daemon_recording()), 4800, 38400);
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		double hz = 300.0 * (double)(i + 1);

		assert_float_equal(sound_amplitude(out, 0, hz), 0.125, 0.0002);
		assert_true(sound_amplitude(out, 0, hz + 20) < 0.00001);
	}
}

/* Compares with the tone itself, so a slip of one frame anywhere would show. */
static void remixing_leaves_a_resampled_stream_clean(void **state)
{
	struct drender_stream *steady;
	double worst = 0;
	struct sound out;
	size_t first = 0;

	daemon_start("--rate 48000 --format f32");
	steady = open_with(params_s16(44100, 1));
	write_all(steady, make_tone(44100, 1, 44100, 1000, 16384), 44100);
	for (int i = 0; i < 10; i++) {
		struct drender_stream *silent = open_with(params_s16(44100, 1));

		write_all(silent, make_constant(44100, 0), 44100);
		let_play(10);
		drender_stream_close(silent);
	}
	finish(steady);

	out = daemon_recording();
	while (out.samples[2 * first] < 0.03)
		first++;
	out = sound_slice(out, first - 1, 48000);
	for (int i = 480; i < 48000 - 480; i++)
		worst = fmax(worst, fabs(out.samples[2L * i] -
					 0.5 * sin(2 * M_PI * i / 48)));
	assert_true(worst < 0.0001);
}

static void a_new_format_follows_with_no_gap(void **state)
{
	struct drender_format stereo = { DRENDER_S16_LE, 48000, 2, { 0 } };
	struct drender_format mono = { DRENDER_S16_LE, 48000, 1, { 0 } };
	int16_t *noise = make_noise(2UL * 5 * 9600, 32767, 6);
	struct drender_params params = params_s16(48000, 2);
	struct drender_stream *stream;

	daemon_start("");
	params.flags = DRENDER_PAUSED;
	stream = open_with(params);
	for (size_t part = 0; part < 5; part++) {
		int16_t *frames = noise + 2 * part * 9600, *data = frames;

		if (part % 2) {
			data = make_noise(9600, 32767, part);
			for (size_t i = 0; i < 2UL * 9600; i++)
				frames[i] = data[i / 2];
		}
		assert_works(drender_stream_set_format(
			stream, part % 2 ? &mono : &stereo, 0));
		write_all(stream, data, 9600);
	}
	assert_works(drender_stream_pause(stream, 0));
	assert_works(drender_stream_drain(stream));
	assert_int_equal(status_of(stream).position, 5 * 9600);
	drender_stream_close(stream);
	assert_sound_s16(sound_trim(daemon_recording()), noise, 5 * 9600UL);
}

static void a_new_rate_follows_with_no_gap(void **state)
{
	static const uint32_t rates[] = { 44100, 8000, 48000, 32000, 96000 };
	struct drender_params params = params_s16(44100, 1);
	struct drender_stream *stream;
	struct sound out;
	size_t high = 0;

	daemon_start("--rate 48000");
	params.flags = DRENDER_PAUSED;
	stream = open_with(params);
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		params.format.rate = rates[i];
		assert_works(
			drender_stream_set_format(stream, &params.format, 0));
		write_all(stream, make_constant(rates[i] / 10, 10000),
			  rates[i] / 10);
	}
	assert_works(drender_stream_pause(stream, 0));
	finish(stream);

	/* A frame of gap would fall to nothing, and one of overlap would double. */
	out = daemon_recording();
	assert_true(sound_peak(out, 0) < 15000 / 32768.0);
	while (out.samples[0] < 5000 / 32768.0)
		out = sound_slice(out, 1, out.frames - 1);
	while (out.samples[2 * high] >= 5000 / 32768.0)
		high++;
	assert_in_range(high, 24000 - 2, 24000 + 2);
}

static void system_volume_halves_every_16_steps(void **state)
{
	daemon_start("");
	assert_works(control("volume 95"));
	play(params_s16(48000, 2), make_constant(960, 20000), 480);
	assert_sound_s16(sound_trim(daemon_recording()),
			 make_constant(960, 5000), 480);
}

static void mono_averages_and_sound_off_silences(void **state)
{
	static const int16_t in[] = { 1000, 3000 }, out[] = { 2000, 2000 };

	daemon_start("");
	assert_works(control("sound off"));
	play(params_s16(48000, 2), in, 1);
	assert_works(control("sound on\nmono on"));
	play(params_s16(48000, 2), in, 1);
	assert_sound_s16(sound_trim(daemon_recording()), out, 1);
}

static void a_lead_in_comes_before_the_first_sound(void **state)
{
	int16_t *noise = make_noise(960, 32767, 7);
	struct sound out;

	daemon_start("");
	assert_works(control("lead-in 400"));
	play(params_s16(48000, 2), noise, 480);
	out = daemon_recording();
	assert_true(sound_peak(sound_slice(out, 0, 19200), 0) == 0);
	assert_sound_s16(sound_trim(out), noise, 480);
}

static void many_streams_sum_exactly(void **state)
{
	struct drender_params params = params_s16(48000, 2);
	struct drender_stream *streams[256];
	double total = 0;
	struct sound out;

	daemon_start("");
	params.queue_frames = 4800;
	for (size_t i = 0; i < ARRAY_SIZE(streams); i++)
		streams[i] = open_with(params);
	for (size_t i = 0; i < ARRAY_SIZE(streams); i++)
		write_all(streams[i], make_constant(9600, 100), 4800);
	for (size_t i = 0; i < ARRAY_SIZE(streams); i++)
		finish(streams[i]);

	out = daemon_recording();
	for (size_t i = 0; i < out.frames; i++)
		total += out.samples[2 * i] * 32768;
	assert_true(total == 256.0 * 100 * 4800);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		harness_test(one_stream_is_exact_through_a_wrapping_queue),
		harness_test(one_frame_is_played),
		harness_test(all_32_bits_survive),
		harness_test(a_low_rate_is_not_followed),
		harness_test(an_idle_device_follows_each_new_sound),
		harness_test(the_rate_is_that_of_the_first_sound_not_the_open),
		harness_test(right_first_data_is_swapped),
		harness_test(streams_are_summed_then_clipped),
		harness_test(comings_and_goings_leave_a_stream_exact),
		harness_test(each_rate_keeps_its_pitch_and_level),
		harness_test(remixing_leaves_a_resampled_stream_clean),
		harness_test(a_new_format_follows_with_no_gap),
		harness_test(a_new_rate_follows_with_no_gap),
		harness_test(system_volume_halves_every_16_steps),
		harness_test(mono_averages_and_sound_off_silences),
		harness_test(a_lead_in_comes_before_the_first_sound),
		harness_test(many_streams_sum_exactly),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
