// SPDX-License-Identifier: MIT
/* libdrender's calls on a stream that plays, and what they sound like. */
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>

#include "selftests/host/core/client.h"

#define LEVEL 24000
/* LEVEL over a 5 ms ramp at 48 kHz, and the dither. */
#define RAMP_STEP (LEVEL / 240.0 + 3)

/* A steady level with far more queued than any test waits for. */
static struct drender_stream *start_level(void)
{
	struct drender_stream *stream = open_with(params_s16(48000, 1));

	write_all(stream, make_constant(480000, LEVEL), 480000);
	let_play(20);
	return stream;
}

static size_t count_level(struct sound sound, int level)
{
	size_t count = 0;

	for (size_t i = 0; i < sound.frames; i++)
		count += fabs(sound.samples[2 * i] * 32768 - level) < 2;
	return count;
}

static bool is_readable(struct drender_stream *stream, int timeout_ms)
{
	struct pollfd wake = { drender_stream_fd(stream), POLLIN, 0 };

	return poll(&wake, 1, timeout_ms) == 1;
}

static void changes_pass_the_queue_and_are_ramped(void **state)
{
	struct drender_stream *stream;
	struct sound out;

	daemon_start("");
	stream = start_level();
	assert_works(drender_stream_set_volume(stream, -20));
	let_play(20);
	assert_works(drender_stream_set_volume(stream, 0));
	assert_works(control("volume 111"));
	let_play(20);
	drender_stream_close(stream);

	out = sound_trim(daemon_recording());
	assert_true(count_level(out, LEVEL / 10) > 480);
	assert_true(count_level(out, LEVEL / 2) > 480);
	assert_true(largest_step(out, 0) <= RAMP_STEP);
	assert_true(out.samples[2 * out.frames - 1] * 32768 <= RAMP_STEP);
	assert_true(out.frames < 240000);
}

static void a_pause_loses_no_frame(void **state)
{
	struct drender_stream *stream = NULL;
	size_t silent;
	struct sound out;

	daemon_start("--format f32");
	stream = open_with(params_s16(48000, 1));
	write_all(stream, make_constant(72000, LEVEL), 72000);
	let_play(10);
	assert_works(drender_stream_pause(stream, 1));
	assert_int_equal(status_of(stream).state, DRENDER_STATE_PAUSED);
	let_play(50);
	assert_works(drender_stream_pause(stream, 0));
	assert_works(drender_stream_drain(stream));
	assert_int_equal(status_of(stream).underruns, 0);
	drender_stream_close(stream);

	out = sound_trim(daemon_recording());
	silent = count_level(out, 0);
	assert_true(silent > 1000);
	/* The fade-in starts from zero, so one of its frames is silent too. */
	assert_int_equal(out.frames - silent, 72000 - 1);
	assert_true(largest_step(out, 0) <= RAMP_STEP);
}

static void dropping_discards_the_queue(void **state)
{
	int16_t *noise = make_noise(4800, 32767, 1);
	struct drender_stream *stream;
	struct sound out;

	daemon_start("");
	stream = start_level();
	assert_works(drender_stream_drop(stream));
	assert_int_equal(status_of(stream).transferred, 0);
	assert_int_equal(status_of(stream).available, 480000);
	write_all(stream, noise, 4800);
	finish(stream);

	out = sound_trim(daemon_recording());
	assert_true(out.frames < 240000);
	out = sound_slice(out, out.frames - 4800, 4800);
	for (size_t i = 0; i < 4800; i++)
		assert_true(out.samples[2 * i] * 32768 == noise[i]);
}

static void a_gap_counts_as_an_underrun_but_a_drain_does_not(void **state)
{
	int16_t *data = make_constant(48, LEVEL);
	struct drender_stream *stream;

	daemon_start("");
	stream = open_with(params_s16(48000, 1));
	write_all(stream, data, 48);
	assert_works(drender_stream_drain(stream));
	let_play(10);
	write_all(stream, data, 48);
	let_play(10);
	assert_int_equal(status_of(stream).underruns, 0);
	write_all(stream, data, 48);
	assert_works(drender_stream_drain(stream));
	assert_int_equal(status_of(stream).underruns, 1);
	assert_int_equal(status_of(stream).position, 3 * 48);
	drender_stream_close(stream);
	assert_int_equal(count_level(daemon_recording(), LEVEL), 3 * 48);
}

static void sound_waits_for_the_start_threshold(void **state)
{
	struct drender_params params = params_s16(48000, 1);
	int16_t *data = make_constant(1000, LEVEL);
	struct drender_stream *stream;
	struct sound out;

	daemon_start("");
	params.start_frames = 2000;
	stream = open_with(params);
	write_all(stream, data, 1000);
	let_play(50);
	assert_int_equal(status_of(stream).position, 0);
	write_all(stream, data, 1000);
	let_play(50);
	assert_int_equal(status_of(stream).position, 2000);
	drender_stream_close(stream);
	out = sound_trim(daemon_recording());
	assert_sound_s16(out, make_constant(4000, LEVEL), 2000);
}

static void the_descriptor_tells_of_room_and_of_the_drain(void **state)
{
	struct drender_params params = params_s16(48000, 2);
	int16_t *noise = make_noise(2UL * 96000, 32767, 2);
	struct drender_stream *stream;
	size_t sent = 72000;

	daemon_start("");
	params.flags = DRENDER_NONBLOCK | DRENDER_PAUSED;
	params.queue_frames = 72000;
	params.period_frames = 4800;
	stream = open_with(params);
	assert_true(is_readable(stream, 0));
	assert_int_equal(drender_stream_write(stream, noise, 96000), 72000);
	assert_false(is_readable(stream, 0));
	assert_fails(drender_stream_write(stream, noise, 1), EAGAIN, "poll");

	assert_works(drender_stream_pause(stream, 0));
	while (sent < 96000) {
		assert_true(is_readable(stream, -1));
		sent += max64(drender_stream_write(stream, noise + 2 * sent,
						   96000 - sent),
			      0);
	}
	while (drender_stream_drain(stream) == -EAGAIN)
		assert_true(is_readable(stream, -1));
	assert_int_equal(status_of(stream).position, 96000);
	assert_true(is_readable(stream, -1));
	drender_stream_close(stream);
	assert_sound_s16(sound_trim(daemon_recording()), noise, 96000);
}

struct source {
	const int16_t *data;
	size_t left;
};

static size_t fill(void *context, void *data, size_t frames)
{
	struct source *source = context;
	size_t count = frames < source->left ? frames : source->left;

	memcpy(data, source->data, count * 4);
	source->data += 2 * count;
	source->left -= count;
	return count;
}

static void a_callback_plays_to_its_end(void **state)
{
	struct drender_params params = params_s16(48000, 2);
	int16_t *noise = make_noise(2UL * 10000, 32767, 3);
	struct source source = { noise, 10000 };
	struct drender_stream *stream;

	daemon_start("");
	params.period_frames = 999;
	params.start_frames = 48000;
	stream = open_with(params);
	assert_works(drender_stream_start(stream, fill, &source));
	assert_fails(drender_stream_start(stream, fill, NULL), EBUSY, "join");
	assert_works(drender_stream_join(stream));
	drender_stream_close(stream);
	assert_sound_s16(sound_trim(daemon_recording()), noise, 10000);
}

static void closing_ends_a_callback_that_is_waiting(void **state)
{
	struct drender_params params = params_s16(48000, 2);
	struct source source = { make_constant(2UL * 48000, 1), 48000 };
	struct drender_stream *stream;

	daemon_start("");
	params.flags = DRENDER_PAUSED;
	params.queue_frames = 960;
	stream = open_with(params);
	assert_works(drender_stream_start(stream, fill, &source));
	let_play(10);
	drender_stream_close(stream);
	assert_in_range(source.left, 48000 - 960, 48000);
}

static void *drain_thread(void *stream)
{
	static int result;

	result = drender_stream_drain(stream);
	return &result;
}

static void stopping_ends_a_wait_in_another_thread(void **state)
{
	struct drender_stream *stream;
	pthread_t thread;
	int *result;

	daemon_start("");
	stream = start_level();
	pthread_create(&thread, NULL, drain_thread, stream);
	let_play(10);
	assert_works(control("stream %u stop", status_of(stream).id));
	pthread_join(thread, (void **)&result);
	assert_int_equal(*result, -ECANCELED);
	assert_fails(drender_stream_write(stream, "\0", 1), ECANCELED,
		     "stopped");
	drender_stream_close(stream);
	assert_true(sound_trim(daemon_recording()).frames < 240000);
}

static void a_stream_carries_on_under_a_new_daemon(void **state)
{
	int16_t *noise = make_noise(2UL * 96000, 32767, 4);
	struct drender_stream *stream;
	struct sound before, after;

	daemon_start("");
	stream = open_with(params_s16(48000, 2));
	write_all(stream, noise, 96000);
	let_play(50);
	daemon_kill();
	before = sound_trim(sound_read_wav(scratch_path("out.wav")));
	assert_fails(drender_stream_drain(stream), EPIPE, "gone");
	assert_true(is_readable(stream, 0));
	assert_fails(drender_stream_reconnect(stream), ECONNREFUSED, "start");

	daemon_start("");
	assert_works(drender_stream_reconnect(stream));
	assert_works(drender_stream_drain(stream));
	assert_int_equal(status_of(stream).position, 96000);
	drender_stream_close(stream);
	after = sound_trim(daemon_recording());

	assert_sound_s16(before, noise, before.frames);
	assert_sound_s16(after, noise + 2 * (96000 - after.frames),
			 after.frames);
	/* The device held 300 ms. */
	assert_true(before.frames + after.frames >= 96000 - 14400);
}

static void its_volume_gains_and_pause_carry_on_too(void **state)
{
	struct drender_params params = params_s16(48000, 1);
	struct drender_stream *stream;
	struct sound out;

	daemon_start("");
	params.flags = DRENDER_PAUSED;
	stream = open_with(params);
	write_all(stream, make_constant(480, LEVEL), 480);
	assert_works(drender_stream_set_gains(stream, 0.5F, 0));
	assert_works(control("stream %u volume -20", status_of(stream).id));
	daemon_kill();
	daemon_start("");
	assert_works(drender_stream_reconnect(stream));
	assert_int_equal(status_of(stream).state, DRENDER_STATE_PAUSED);
	assert_works(drender_stream_pause(stream, 0));
	finish(stream);

	out = daemon_recording();
	assert_int_equal(count_level(out, LEVEL / 20), 480);
	assert_true(sound_peak(out, 1) == 0);
}

static void a_stopped_daemon_loses_nothing_of_a_recording(void **state)
{
	int16_t *noise = make_noise(2UL * 48000, 32767, 5);
	pid_t pid = daemon_start("");
	struct drender_stream *stream = open_with(params_s16(48000, 2));

	write_all(stream, noise, 48000);
	let_play(10);
	kill(pid, SIGSTOP);
	/* The wait is for longer than the device's buffer, not for an event. */
	assert_int_equal(shell(NULL, "sleep 0.4"), 0);
	kill(pid, SIGCONT);
	finish(stream);
	assert_sound_s16(sound_trim(daemon_recording()), noise, 48000);
	assert_non_null(strstr(daemon_log(), "underrun"));
}

static void bad_parameters_are_named(void **state)
{
	struct drender_params good = params_s16(48000, 2), bad = good;
	struct drender_stream *stream;

	assert_fails(drender_stream_open(&stream, &good), ECONNREFUSED,
		     "start drenderd");
	daemon_start("");
	bad.format.rate = 999;
	assert_fails(drender_stream_open(&stream, &bad), EINVAL, "999 Hz");
	bad = good;
	bad.format.channels = 9;
	assert_fails(drender_stream_open(&stream, &bad), EINVAL, "9 channels");
	bad = good;
	bad.queue_frames++;
	assert_fails(drender_stream_open(&stream, &bad), EINVAL, "10 s");
	bad = good;
	bad.volume_db = NAN;
	assert_fails(drender_stream_open(&stream, &bad), EINVAL, "volume");
	bad = good;
	bad.device = "file:'/etc/passwd',raw";
	assert_fails(drender_stream_open(&stream, &bad), ENODEV, "devices");
	bad = good;
	bad.flags = DRENDER_CAPTURE;
	assert_fails(drender_stream_open(&stream, &bad), ENODEV, "record");
	bad = good;
	bad.size = 8;
	assert_fails(drender_stream_open(&stream, &bad), EINVAL, "size");
	assert_null(stream);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		harness_test(changes_pass_the_queue_and_are_ramped),
		harness_test(a_pause_loses_no_frame),
		harness_test(dropping_discards_the_queue),
		harness_test(a_gap_counts_as_an_underrun_but_a_drain_does_not),
		harness_test(sound_waits_for_the_start_threshold),
		harness_test(the_descriptor_tells_of_room_and_of_the_drain),
		harness_test(a_callback_plays_to_its_end),
		harness_test(closing_ends_a_callback_that_is_waiting),
		harness_test(stopping_ends_a_wait_in_another_thread),
		harness_test(a_stream_carries_on_under_a_new_daemon),
		harness_test(its_volume_gains_and_pause_carry_on_too),
		harness_test(a_stopped_daemon_loses_nothing_of_a_recording),
		harness_test(bad_parameters_are_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
