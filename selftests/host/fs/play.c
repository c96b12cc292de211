// SPDX-License-Identifier: MIT
/* Writing to the mount: formats, pacing, closing and signals. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/host/fs/support.h"

#define RUNNING "grep -q 'state=running' fs/status"

/* Stopping the daemon at once shows that close() waited for the last frame. */
static void close_returns_once_all_has_been_played(void **state)
{
	const size_t frames = 2UL * RATE;
	int16_t *noise = save_noise("a", frames, 1);

	mount_up("");
	run("cat a.raw >fs/" STEREO);
	assert_sound_s16(sound_trim(daemon_recording()), noise, frames);
}

static void a_millisecond_is_played_whole(void **state)
{
	int16_t *noise = save_noise("a", RATE / 1000, 1);

	mount_up("");
	run("cat a.wav >'fs/any name, at all.mp3'");
	assert_sound_s16(sound_trim(daemon_recording()), noise, RATE / 1000);
}

static void names_give_every_raw_format(void **state)
{
	static const char *const formats[][2] = {
		{ "s16be", "FORMAT=S16_BE" },
		{ "s24le", "format=S24_3LE" },
		{ "s24be", "format=s24be" },
		{ "s32le", "format=s32" },
		{ "s32be", "format=S32_BE" },
		{ "f32le", "format=FLOAT_LE" },
		{ "f32be", "format=f32be" },
		{ "f64le", "format=f64le" },
		{ "f64be", " format = F64BE.raw" },
	};
	int16_t *noise = save_noise("a", 480, 1);
	char *outputs = "";
	struct sound sound;

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		outputs = test_printf("%s -f %s %s", outputs, formats[i][0],
				      formats[i][0]);
	run("ffmpeg -nostdin -v error -i a.wav %s", outputs);
	mount_up("");
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		run("dd bs=1001 if=%s 'of=fs/Rate=48k,channels=stereo,%s'",
		    formats[i][0], formats[i][1]);
	sound = recording_without_gaps();
	assert_int_equal(sound.frames, 480 * ARRAY_SIZE(formats));
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		assert_sound_s16(sound_slice(sound, 480 * i, 480), noise, 480);
}

/* ffmpeg's decoders say what each of the 256 codes stands for. */
static void names_give_the_narrow_formats_too(void **state)
{
	static const char *const formats[][2] = {
		{ "u8", "U8" },
		{ "s8", "s8" },
		{ "mulaw", "MU_LAW" },
		{ "alaw", "a-law" },
	};
	char *inputs = "", *outputs = "", *played = "";
	struct sound expected, sound;
	uint8_t codes[256];

	for (size_t i = 0; i < sizeof(codes); i++)
		codes[i] = i;
	write_whole_file(scratch_path("codes"), codes, sizeof(codes));
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		inputs = test_printf("%s -f %s -i codes", inputs,
				     formats[i][0]);
		outputs = test_printf("%s -map %zu %zu.wav", outputs, i, i);
		played = test_printf("%scat codes >fs/rate=48k,format=%s\n",
				     played, formats[i][1]);
	}
	run(FFMPEG "%s%s; sox [0-9].wav -c 2 expected.wav", inputs, outputs);
	expected = without_gaps(sound_read_wav(scratch_path("expected.wav")));
	mount_up("");
	run("%s", played);
	sound = recording_without_gaps();
	assert_int_equal(sound.frames, expected.frames);
	for (size_t i = 0; i < 2 * sound.frames; i++)
		if (sound.samples[i] != expected.samples[i])
			fail_msg("frame %zu is %g, not %g", i / 2,
				 sound.samples[i] * 32768,
				 expected.samples[i] * 32768);
}

static void names_give_24_bits_in_32_and_vidc(void **state)
{
	const int16_t expected[] = { 0x1234, -2, 0x1234, -2, 384, -31616 };

	mount_up("");
	run("printf '\\0\\64\\22\\0\\0\\376\\377\\0' >fs/rate=48k,channels=2,format=S24_LE\n"
	    "printf '\\0\\22\\64\\0\\377\\377\\376\\0' >fs/rate=48k,channels=2,format=s24_32be\n"
	    "printf '\\100\\377' >fs/rate=48k,channels=2,format=1");
	assert_sound_s16(recording_without_gaps(), expected, 3);
}

static void defaults_and_volume_apply_to_raw_data(void **state)
{
	const int16_t expected[] = { 2000, 1000, 16000, 16000, 500, 1000 };

	mount_up("");
	/* The right channel comes first, unless the name says otherwise. */
	run("echo defaults rate=48000 channels=2 >fs/ctl; printf '\\350\\3\\320\\7' >fs/a\n"
	    "printf '\\200\\76' >fs/channels=1; printf '\\350\\3\\320\\7' >fs/volume=-6.021,format=3");
	struct sound sound = recording_without_gaps();

	assert_int_equal(sound.frames, 3);
	for (size_t i = 0; i < ARRAY_SIZE(expected); i++)
		assert_float_equal(sound.samples[i] * 32768, expected[i],
				   i < 4 ? 0 : 2);
}

static void a_bad_name_fails_with_its_reason(void **state)
{
	static const char *const names[][2] = {
		{ "rate=12", "bad rate '12'" },
		{ "channels=9", "bad channels" },
		{ "format=s17", "unknown format" },
		{ "rat=8000", "unknown parameter 'rat'" },
		{ "volume=loud", "bad volume" },
		{ "latency=0", "bad latency" },
	};

	mount_up("");
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		assert_int_equal(open(in_mount(names[i][0]), O_WRONLY), -1);
		assert_int_equal(errno, EINVAL);
		assert_non_null(strstr(run("cat fs/status"), names[i][1]));
		assert_non_null(strstr(daemon_log(), names[i][1]));
	}
	run("fails 'true >fs/device=nowhere'; fails 'cat fs/song'; : >'fs/E=mc2.mp3'; : >fs/.hidden");
}

static void an_unplayable_file_fails_after_what_came_before(void **state)
{
	int16_t *noise = save_noise("a", 4800, 1);
	char *output;

	mount_up("");
	run("(cat a.wav; printf '\\0\\0\\0\\40ftypM4A '; cat a.raw) >both; head -c 30 a.wav >cut");
	assert_int_equal(shell(&output, "cd $SCRATCH; cat both >fs/x"), 1);
	assert_non_null(strstr(output, "Wrong medium type"));
	assert_int_equal(shell(&output, "cd $SCRATCH; cat cut >fs/x"), 1);
	assert_non_null(strstr(run("cat fs/status"), "cannot play MP4"));
	assert_non_null(strstr(daemon_log(), "broken WAV file"));
	assert_sound_s16(recording_without_gaps(), noise, 4800);
}

/*
 * 300 Hz at 5000, as in "The RISC OS Sound System".  This is a fifth of its second,
 * all of which the guest suite "bytewise" plays.
 */
static struct sound play_example(unsigned int rate, unsigned int channels)
{
	const size_t frames = rate / 5;
	int16_t *wave = make_tone(frames, channels, rate, 300, 5000);
	struct sound sound;
	int fd;

	for (size_t i = 0; channels == 2 && i < frames; i++)
		wave[2 * i] = 0;
	mount_up("");
	run("echo defaults rate=%u channels=%u >fs/ctl", rate, channels);
	fd = open_in_mount("test", O_WRONLY | O_CREAT | O_TRUNC);
	for (size_t i = 0; i < sizeof(*wave) * frames * channels; i++)
		write_all(fd, (char *)wave + i, 1);
	assert_int_equal(close(fd), 0);

	sound = sound_trim(daemon_recording());
	assert_in_range(sound.frames, RATE / 5 - 10, RATE / 5 + 200);
	assert_float_equal(sound_amplitude(sound, 0, 300) * 32768, 5000, 10);
	return sound;
}

static void mono_written_a_byte_at_a_time_has_no_gap(void **state)
{
	assert_float_equal(sound_amplitude(play_example(44100, 1), 1, 300) *
				   32768,
			   5000, 10);
}

static void stereo_written_a_byte_at_a_time_is_on_the_left(void **state)
{
	assert_true(sound_peak(play_example(88200, 2), 1) <= 1.0 / 32768);
}

static void tiny_writes_are_heard_when_the_writer_pauses(void **state)
{
	int fd;

	mount_up("");
	fd = open_in_mount(STEREO, O_WRONLY);
	run("echo stream %u pause >fs/ctl", first_stream());
	for (int i = 0; i < 480; i++)
		write_all(fd, "\1\1\1\1", 4);
	wait_until("grep -q queued=10ms fs/status");
	run("echo stream %u resume >fs/ctl", first_stream());
	assert_int_equal(close(fd), 0);
}

static void sounds_of_different_formats_join_with_no_gap(void **state)
{
	int16_t *noise = save_noise("a", 4800, 1);
	struct sound sound;
	size_t size;
	char *data;
	int fd;

	run("sox a.wav -b 24 b.aiff; sox a.wav c.flac; cat a.wav b.aiff c.flac a.wav >all");
	data = read_whole_file(scratch_path("all"), &size);
	mount_up("");
	fd = open_in_mount("x", O_WRONLY);
	/* So that the machine's speed has no part in it. */
	run("echo stream %u pause >fs/ctl", first_stream());
	write_all(fd, data, size);
	run("echo stream %u resume >fs/ctl", first_stream());
	assert_int_equal(close(fd), 0);

	sound = sound_trim(daemon_recording());
	assert_in_range(sound.frames, 4 * 4800 - 10, 4 * 4800);
	for (size_t i = 1; i <= 3; i++)
		assert_sound_s16(sound_slice(sound, sound.frames - 4800 * i,
					     4800),
				 noise, 4800);
}

static void two_writers_of_one_name_are_summed(void **state)
{
	struct sound sound;
	size_t both = 0;
	pid_t steady;

	mount_up("");
	/* 0x0101 without end, so the second writer cannot be waiting its turn. */
	run("head -c 19200 /dev/zero | tr '\\0' '\\2' >short");
	steady = run_in_background("tr '\\0' '\\1' </dev/zero >fs/" STEREO);
	wait_until(RUNNING);
	run("cat short >>fs/" STEREO);
	kill(steady, SIGKILL);
	wait_for_exit(steady);
	sound = daemon_recording();
	for (size_t i = 0; i < sound.frames; i++)
		both += sound.samples[2 * i] * 32768 == 0x0303;
	assert_int_equal(both, 4800);
}

/* Ten seconds are queued, and only stopping them lets the stream go so soon. */
static void check_killing(const char *command, int signal)
{
	pid_t writer;
	int status;

	mount_up("");
	writer = run_in_background("%s", command);
	wait_until(
		"grep -Eq 'state=running.*queued=[5-9][0-9]{3}ms' fs/status");
	kill(writer, signal);
	status = wait_for_exit(writer);
	assert_true(WIFSIGNALED(status) && WTERMSIG(status) == signal);
	wait_until("! grep -q stream fs/status");
	assert_in_range(sound_trim(daemon_recording()).frames, 1, 5 * RATE);
}

static void a_killed_writer_stops_at_once(void **state)
{
	check_killing("cat /dev/urandom >fs/latency=10000," STEREO, SIGKILL);
}

static void ctrl_c_stops_a_writer_that_is_closing(void **state)
{
	save_noise("a", 9UL * RATE, 1);
	check_killing("cat a.wav >fs/latency=10000", SIGINT);
}

static void ctrl_c_stops_a_writer_that_catches_it(void **state)
{
	check_killing("python3 -c 'import os\n"
		      "with open(\"fs/latency=10000," STEREO
		      "\", \"wb\") as f:\n"
		      "    f.write(os.urandom(6000000))' 2>/dev/null",
		      SIGINT);
}

static void a_writer_killed_between_writes_stops_too(void **state)
{
	check_killing(
		"python3 -c 'import os, time\n"
		"os.write(1, os.urandom(1800000)); time.sleep(60)' >fs/latency=10000," STEREO,
		SIGKILL);
}

static void a_stopped_writer_loses_nothing_and_holds_up_no_one(void **state)
{
	int16_t *noise = save_noise("a", RATE, 1);
	pid_t writer;
	int status;

	mount_up("");
	/* head, unlike cat, gives up on EINTR. */
	writer = run_in_background("head -c 999999 a.wav >fs/latency=100");
	wait_until(RUNNING " || ! test -e /proc/%d/fd/1", writer);
	kill(writer, SIGSTOP);
	assert_int_equal(waitpid(writer, &status, WUNTRACED), writer);
	run("head -c 4000 /dev/zero >fs/latency=100");
	kill(writer, SIGCONT);
	assert_int_equal(WIFSTOPPED(status) ? wait_for_exit(writer) : status,
			 0);
	wait_until("! grep -q stream fs/status");
	assert_sound_s16(recording_without_gaps(), noise, RATE);
}

static void nonblocking_writes_poll_and_fsync_drains(void **state)
{
	const size_t frames = RATE / 2, size = 4 * frames;
	int16_t *noise = save_noise("a", frames, 1);
	struct pollfd file = { .events = POLLOUT };
	size_t done;

	mount_up("");
	file.fd = open_in_mount("latency=100," STEREO, O_WRONLY | O_NONBLOCK);
	run("echo stream %u pause >fs/ctl", first_stream());
	done = write(file.fd, noise, size);
	assert_int_equal(done, 4 * RATE / 10);
	assert_int_equal(write(file.fd, noise, 4), -1);
	assert_int_equal(errno, EAGAIN);
	assert_int_equal(poll(&file, 1, 0), 0);
	run("echo stream %u resume >fs/ctl", first_stream());
	while (done < size) {
		ssize_t part;

		assert_int_equal(poll(&file, 1, 20000), 1);
		part = write(file.fd, (char *)noise + done, size - done);
		assert_true(part > 0);
		done += part;
	}
	assert_int_equal(fsync(file.fd), 0);

	struct sound sound = recording_without_gaps();

	/* Resuming has a ramp. */
	assert_sound_s16(sound_slice(sound, sound.frames - frames / 2,
				     frames / 2),
			 noise + frames, frames / 2);
	close(file.fd);
}

static void surround_is_mixed_down_with_its_centre_and_no_clipping(void **state)
{
	struct sound sound;

	run("sox -n -r 48000 -b 16 a.wav synth 0.3 sine 300 sine 500 sine 700 sine 50 sine 1100 sine 1300 vol 0.99\n"
	    "ffmpeg -nostdin -v error -i a.wav -q:a 9 a.ogg");
	mount_up("--format f32");
	run("cat a.ogg >fs/x");
	sound = recording_without_gaps();
	for (unsigned int side = 0; side < 2; side++) {
		assert_true(sound_amplitude(sound, side, 700) > 0.1);
		assert_true(sound_amplitude(sound, side, side ? 500 : 300) >
			    0.1);
		assert_true(sound_amplitude(sound, side, side ? 300 : 500) <
			    0.02);
		assert_true(sound_peak(sound, side) < 1);
	}
}

/* Its last byte could be the first of "RIFF", and is held until the fsync(). */
static void fsync_plays_the_last_frame_of_a_preallocated_file(void **state)
{
	int16_t *noise = save_noise("a", 4000, 1);
	char *file = read_whole_file(scratch_path("a.wav"), NULL);
	int fd;

	noise[2 * 3000 - 1] = 'R' << 8;
	mount_up("");
	fd = open_in_mount("x", O_WRONLY);
	assert_int_equal(posix_fallocate(fd, 0, 44 + 4 * 4000), 0);
	write_all(fd, file, 44);
	write_all(fd, noise, 4UL * 3000);
	assert_int_equal(fsync(fd), 0);
	assert_sound_s16(recording_without_gaps(), noise, 3000);
	close(fd);
}

/* The kernel closes its file, and by then not even SIGKILL reaches it. */
static void a_writer_that_exits_is_not_held_by_a_pause(void **state)
{
	int16_t *noise = save_noise("a", 480, 1);
	pid_t writer;
	int fd;

	mount_up("");
	fd = open_in_mount(STEREO, O_WRONLY);
	run("echo stream %u pause >fs/ctl", first_stream());
	writer = fork();
	if (!writer)
		_exit(write(fd, noise, 4UL * 480) < 0);
	assert_int_equal(wait_for_exit(writer), 0);
	close(fd);
	run("echo stream %u resume >fs/ctl", first_stream());
	wait_until("! grep -q stream fs/status");
	assert_sound_s16(recording_without_gaps(), noise, 480);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(close_returns_once_all_has_been_played),
		harness_test(a_millisecond_is_played_whole),
		harness_test(names_give_every_raw_format),
		harness_test(names_give_the_narrow_formats_too),
		harness_test(names_give_24_bits_in_32_and_vidc),
		harness_test(defaults_and_volume_apply_to_raw_data),
		harness_test(a_bad_name_fails_with_its_reason),
		harness_test(an_unplayable_file_fails_after_what_came_before),
		harness_test(mono_written_a_byte_at_a_time_has_no_gap),
		harness_test(stereo_written_a_byte_at_a_time_is_on_the_left),
		harness_test(tiny_writes_are_heard_when_the_writer_pauses),
		harness_test(sounds_of_different_formats_join_with_no_gap),
		harness_test(two_writers_of_one_name_are_summed),
		harness_test(a_killed_writer_stops_at_once),
		harness_test(ctrl_c_stops_a_writer_that_is_closing),
		harness_test(ctrl_c_stops_a_writer_that_catches_it),
		harness_test(a_writer_killed_between_writes_stops_too),
		harness_test(
			a_stopped_writer_loses_nothing_and_holds_up_no_one),
		harness_test(nonblocking_writes_poll_and_fsync_drains),
		harness_test(
			surround_is_mixed_down_with_its_centre_and_no_clipping),
		harness_test(fsync_plays_the_last_frame_of_a_preallocated_file),
		harness_test(a_writer_that_exits_is_not_held_by_a_pause),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
