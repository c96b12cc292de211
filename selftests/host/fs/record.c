// SPDX-License-Identifier: MIT
/* Reading the mount: capture, monitor and cd/. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/host/fs/support.h"

/* Reads in pieces that split frames, until the whole sound has come. */
static void expect_in_recording(int fd, const int16_t *samples, size_t frames)
{
	const size_t most = 4UL * 30 * RATE;
	char *data = test_memory(most), *found = NULL;
	size_t size = 0, start = 0;

	while (!found || size < start + 4 * frames) {
		ssize_t part = read(fd, data + size, 1001);

		assert_in_range(part, 1, 1001);
		size += part;
		assert_true(size + 1001 < most);
		while (start + 4 <= size && !data[start] && !data[start + 1])
			start += 4;
		found = start + 4 <= size ? data + start : NULL;
	}
	assert_memory_equal(found, samples, 4 * frames);
}

static void many_readers_hear_the_mix_and_a_slow_one_harms_none(void **state)
{
	int16_t *noise = save_noise("a", 9600, 1);
	int readers[3], slow;

	mount_up("--input monitor");
	slow = open_in_mount("monitor,latency=20," STEREO, O_RDONLY);
	for (size_t i = 0; i < ARRAY_SIZE(readers); i++)
		readers[i] = open_in_mount(i ? "monitor,latency=9000," STEREO :
					       "capture,latency=9000," STEREO,
					   O_RDONLY);
	run("cat a.wav >fs/x");
	for (size_t i = 0; i < ARRAY_SIZE(readers); i++)
		expect_in_recording(readers[i], noise, 9600);
	assert_int_equal(read(slow, noise, 4), 4);
	run("grep latency=20 fs/status | grep -q 'overruns=[1-9].* lost=[1-9]'");
	assert_string_equal(run("grep -c 'overruns=0 lost=0' fs/status"),
			    "3\n");
	for (size_t i = 0; i < ARRAY_SIZE(readers); i++)
		close(readers[i]);
	close(slow);
}

static void a_wav_name_gives_a_header_and_converts(void **state)
{
	struct sound sound;
	pid_t writer;

	run("sox -n -r 48000 -c 2 -b 16 tone.wav synth 30 sine 1000 vol 0.5");
	mount_up("--input monitor");
	writer = run_in_background("cat tone.wav >fs/x");
	wait_until("grep -q state=running fs/status");
	run("head -c 6444 fs/capture.wav,rate=16000,channels=1 | sox -V1 - a.wav");
	sound = sound_read_wav(scratch_path("a.wav"));
	assert_true(sound.rate == 16000 && sound.channels == 1 &&
		    sound.frames == 3200);
	assert_float_equal(sound_amplitude(sound, 0, 1000), 0.5, 0.02);

	assert_string_equal(
		run("head -c 99 fs/monitor.wav >b.wav; soxi -V1 -r b.wav; soxi -V1 -c b.wav"),
		"48000\n2\n");
	assert_non_null(strstr(
		run("head -c 1 fs/monitor >/dev/null; exec 3<fs/monitor; cat fs/status"),
		"rate=22050 channels=1"));
	assert_non_null(strstr(
		run("fails 'cat fs/monitor.wav,format=vidc'; cat fs/status"),
		"WAV cannot hold vidc"));
	run("fails 'true >fs/monitor'");
	kill(writer, SIGKILL);
	wait_for_exit(writer);
}

/* Each looks ahead in the file, then goes back. */
static void sox_and_ffmpeg_open_a_recording_by_name(void **state)
{
	static const char *const copies[] = { "sox.wav", "ffmpeg.wav" };
	pid_t writer;

	run("sox -n -r 48000 -c 2 -b 16 tone.wav synth 30 sine 1000 vol 0.5");
	mount_up("");
	writer = run_in_background("cat tone.wav >fs/x");
	wait_until("grep -q state=running fs/status");
	run("sox -V1 fs/monitor.wav sox.wav trim 0 1 &\n" FFMPEG
	    " -i fs/monitor.wav -t 1 ffmpeg.wav; wait $!");
	kill(writer, SIGKILL);
	wait_for_exit(writer);
	for (size_t i = 0; i < ARRAY_SIZE(copies); i++) {
		struct sound sound = sound_read_wav(scratch_path(copies[i]));

		assert_int_equal(sound.frames, RATE);
		assert_float_equal(sound_amplitude(sound, 1, 1000), 0.5, 0.02);
	}
}

static void only_the_start_of_a_recording_can_be_read_again(void **state)
{
	char *data = test_memory(1 << 16);
	int fd;

	mount_up("");
	fd = open_in_mount("monitor.wav,channels=8,format=f64le", O_RDONLY);
	assert_int_equal(pread(fd, data, 4, 1 << 30), 0);
	assert_int_equal(pread(fd, data, 4, 1000), 4);
	assert_int_equal(pread(fd, data, 4, 8), 4);
	assert_memory_equal(data, "WAVE", 4);
	while (lseek(fd, 0, SEEK_CUR) < 300000)
		assert_true(read(fd, data, 1 << 16) > 0);
	assert_int_equal(pread(fd, data, 4, 8), -1);
	assert_int_equal(errno, ESPIPE);
	close(fd);
}

static void a_waiting_reader_can_be_killed_or_stopped(void **state)
{
	pid_t reader;
	char byte;
	int fd;

	mount_up("");
	fd = open_in_mount("monitor", O_RDONLY | O_NONBLOCK);
	run("echo stream %u pause >fs/ctl", first_stream());
	while (read(fd, &byte, 1) == 1)
		continue;
	assert_int_equal(errno, EAGAIN);
	close(fd);
	wait_until("! grep -q stream fs/status");

	reader = run_in_background("cat fs/monitor >/dev/null");
	wait_until("grep -q stream fs/status");
	run("echo stream %u pause >fs/ctl", first_stream());
	kill(reader, SIGKILL);
	assert_true(WIFSIGNALED(wait_for_exit(reader)));
	wait_until("! grep -q stream fs/status");

	reader = run_in_background("cat fs/monitor >/dev/null");
	wait_until("grep -q stream fs/status");
	run("echo stream %u stop >fs/ctl", first_stream());
	assert_int_equal(wait_for_exit(reader), 0);
}

static void cd_tracks_are_wav_files(void **state)
{
	const size_t block = 588;
	int16_t *noise = save_noise("disc", 750 * block, 1);
	pid_t filesystem;

	mount_up("");
	run("mv disc.raw disc.bin; printf '%%s\\n' 'FILE \"disc.bin\" BINARY' 'TRACK 01 AUDIO' 'INDEX 01 00:00:00' "
	    "'TRACK 02 AUDIO' 'INDEX 01 00:04:10' >disc.cue");
	filesystem = run_in_background("drenderfs --cd disc.cue other");
	wait_until("test -e other/status");
	assert_string_equal(run("cd other/cd; stat -c '%%n %%s' *"),
			    "track01.wav 729164\ntrack02.wav 1034924\n");
	run("cp other/cd/track01.wav one.wav & cat other/cd/track02.wav >two.wav; wait $!\n"
	    "fails 'cat other/cd/track03.wav'; fails 'true >other/cd/track01.wav'; fails 'true >other/cd/new'\n"
	    "tail -c 1001 other/cd/track02.wav >tail; tail -c 1001 disc.bin | cmp - tail");
	assert_sound_s16(sound_read_wav(scratch_path("one.wav")), noise,
			 310 * block);
	assert_sound_s16(sound_read_wav(scratch_path("two.wav")),
			 noise + 2 * (310 * block), 440 * block);
	kill(filesystem, SIGTERM);
	assert_int_equal(wait_for_exit(filesystem), 0);

	filesystem = run_in_background("drenderfs --cd missing.cue other");
	wait_until("test -e other/status");
	assert_non_null(strstr(run("ls other/cd || :; cat other/status"),
			       "missing.cue"));
	kill(filesystem, SIGTERM);
	wait_for_exit(filesystem);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(
			many_readers_hear_the_mix_and_a_slow_one_harms_none),
		harness_test(a_wav_name_gives_a_header_and_converts),
		harness_test(sox_and_ffmpeg_open_a_recording_by_name),
		harness_test(only_the_start_of_a_recording_can_be_read_again),
		harness_test(a_waiting_reader_can_be_killed_or_stopped),
		harness_test(cd_tracks_are_wav_files),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
