// SPDX-License-Identifier: MIT
/* The ioctls of "dsp". */
#include <errno.h>
#include <fcntl.h>
#include <linux/soundcard.h>
#include <poll.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "selftests/host/fs/support.h"

static int control(int fd, unsigned long command, int value)
{
	assert_return_code(ioctl(fd, command, &value), errno);
	return value;
}

/* 16-bit stereo at RATE, in 16 fragments of 4096 bytes. */
static int open_dsp(int flags)
{
	int fd = open_in_mount("dsp", flags);

	control(fd, SNDCTL_DSP_SETFRAGMENT, 16 << 16 | 12);
	assert_int_equal(control(fd, SNDCTL_DSP_SETFMT, AFMT_S16_LE),
			 AFMT_S16_LE);
	assert_int_equal(control(fd, SNDCTL_DSP_STEREO, 1), 1);
	assert_int_equal(control(fd, SNDCTL_DSP_SPEED, RATE), RATE);
	return fd;
}

static audio_buf_info space(int fd, unsigned long command)
{
	audio_buf_info info;

	assert_return_code(ioctl(fd, command, &info), errno);
	return info;
}

static void it_starts_as_oss_does_and_offers_the_nearest(void **state)
{
	int fd;

	mount_up("");
	fd = open_in_mount("dsp", O_WRONLY);
	assert_int_equal(control(fd, SNDCTL_DSP_SETFMT, AFMT_QUERY), AFMT_U8);
	assert_int_equal(control(fd, SOUND_PCM_READ_RATE, 0), 8000);
	assert_int_equal(control(fd, SOUND_PCM_READ_CHANNELS, 0), 1);
	assert_int_equal(control(fd, SOUND_PCM_READ_BITS, 0), 8);
	assert_int_equal(control(fd, SNDCTL_DSP_SETFMT, AFMT_MPEG),
			 AFMT_S16_LE);
	assert_int_equal(control(fd, SNDCTL_DSP_CHANNELS, 99), 8);
	assert_int_equal(control(fd, SNDCTL_DSP_SPEED, 5), 1000);
	assert_int_equal(control(fd, SNDCTL_DSP_SPEED, INT32_MAX), 768000);
	control(fd, SNDCTL_DSP_SETFRAGMENT, -1);
	assert_int_equal(control(fd, SNDCTL_DSP_GETFMTS, 0) &
				 (AFMT_MU_LAW | AFMT_S16_BE | AFMT_MPEG),
			 AFMT_MU_LAW | AFMT_S16_BE);
	assert_int_equal(control(fd, SNDCTL_DSP_GETCAPS, 0) &
				 (DSP_CAP_TRIGGER | DSP_CAP_DUPLEX |
				  DSP_CAP_MMAP),
			 DSP_CAP_TRIGGER | DSP_CAP_DUPLEX);
	assert_false(isatty(fd));
	assert_int_equal(errno, ENOTTY);
	assert_int_equal(
		ioctl(fd, SNDCTL_DSP_GETISPACE, &(audio_buf_info){ 0 }), -1);
	assert_int_equal(close(fd), 0);
}

static void space_delay_and_pointer_follow_the_sound(void **state)
{
	int16_t *noise = make_noise(2UL * 2500, 12000, 1);
	audio_buf_info room;
	count_info pointer;
	struct sound sound;
	int fd;

	mount_up("");
	fd = open_dsp(O_WRONLY);
	control(fd, SNDCTL_DSP_SETTRIGGER, 0);
	assert_int_equal(control(fd, SNDCTL_DSP_GETTRIGGER, 0), 0);
	write_all(fd, noise, 10000);
	room = space(fd, SNDCTL_DSP_GETOSPACE);
	assert_int_equal(room.fragsize, 4096);
	assert_int_equal(room.fragstotal, 16);
	assert_int_equal(room.bytes, 65536 - 10000);
	assert_int_equal(room.fragments, 13);
	assert_int_equal(control(fd, SNDCTL_DSP_GETBLKSIZE, 0), 4096);
	assert_int_equal(control(fd, SNDCTL_DSP_GETODELAY, 0), 10000);

	control(fd, SNDCTL_DSP_SETTRIGGER, PCM_ENABLE_OUTPUT);
	control(fd, SNDCTL_DSP_SYNC, 0);
	assert_int_equal(control(fd, SNDCTL_DSP_GETODELAY, 0), 0);
	assert_int_equal(space(fd, SNDCTL_DSP_GETOSPACE).bytes, 65536);
	assert_return_code(ioctl(fd, SNDCTL_DSP_GETOPTR, &pointer), errno);
	assert_int_equal(pointer.bytes, 10000);
	assert_int_equal(pointer.blocks, 2);
	assert_int_equal(pointer.ptr, 10000);
	assert_return_code(ioctl(fd, SNDCTL_DSP_GETOPTR, &pointer), errno);
	assert_int_equal(pointer.blocks, 0);

	sound = sound_trim(daemon_recording());
	assert_sound_s16(sound, noise, 2500);
	close(fd);
}

static void reset_discards_and_nonblock_refuses(void **state)
{
	int16_t *noise = make_noise(40000, 12000, 1);
	int fd;

	mount_up("");
	fd = open_dsp(O_WRONLY);
	control(fd, SNDCTL_DSP_SETTRIGGER, 0);
	control(fd, SNDCTL_DSP_NONBLOCK, 0);
	assert_int_equal(write(fd, noise, 80000), 65536);
	assert_int_equal(write(fd, noise, 4), -1);
	assert_int_equal(errno, EAGAIN);
	control(fd, SNDCTL_DSP_RESET, 0);
	control(fd, SNDCTL_DSP_SETTRIGGER, PCM_ENABLE_OUTPUT);

	/* After SETFMT, what looks like a header is sound. */
	memcpy(noise, "RIFF....WAVE", 12);
	write_all(fd, noise, 400);
	assert_int_equal(close(fd), 0);
	assert_sound_s16(recording_without_gaps(), noise, 100);
}

static void a_change_of_format_leaves_what_is_queued_alone(void **state)
{
	const int16_t expected[] = { 0x0102, 0x0304, 0x0201, 0x0403 };
	int fd;

	mount_up("");
	fd = open_dsp(O_WRONLY);
	write_all(fd, expected, 4);
	control(fd, SNDCTL_DSP_SETFMT, AFMT_S16_BE);
	write_all(fd, expected, 4);
	assert_int_equal(close(fd), 0);
	assert_sound_s16(recording_without_gaps(), expected, 2);
}

static void one_descriptor_plays_and_records(void **state)
{
	const size_t frames = 2400;
	int16_t *noise = make_noise(2 * frames, 12000, 1), frame[2] = { 0 };
	struct pollfd file = { .events = POLLIN };
	count_info pointer;

	mount_up("--input monitor");
	file.fd = open_dsp(O_RDWR);
	control(file.fd, SNDCTL_DSP_SETFRAGMENT, 400 << 16 | 12);
	assert_int_equal(space(file.fd, SNDCTL_DSP_GETISPACE).fragsize, 4096);
	write_all(file.fd, noise, 4 * frames);
	assert_int_equal(poll(&file, 1, 20000), 1);
	assert_true(space(file.fd, SNDCTL_DSP_GETISPACE).fragments >= 1);
	for (size_t i = 0; i < frames; i++) {
		do
			assert_int_equal(read(file.fd, frame, 4), 4);
		while (!i && !frame[0]);
		assert_memory_equal(frame, noise + 2 * i, 4);
	}
	assert_return_code(ioctl(file.fd, SNDCTL_DSP_GETIPTR, &pointer), errno);
	assert_true(pointer.bytes >= 4 * (int)frames);
	assert_int_equal(close(file.fd), 0);
}

static void sox_and_ffmpeg_record(void **state)
{
	pid_t writer;

	run("sox -n -r 48000 -c 2 -b 16 tone.wav synth 30 sine 1000 vol 0.5");
	mount_up("--input monitor");
	writer = run_in_background("cat tone.wav >fs/x");
	wait_until("grep -q state=running fs/status");
	run("drender run -m fs sox -t oss -r 16000 -c 1 /dev/dsp sox.wav trim 0 0.2\n"
	    "drender run -m fs ffmpeg -nostdin -v error -f oss -i /dev/dsp -t 0.2 ffmpeg.wav");
	kill(writer, SIGKILL);
	wait_for_exit(writer);
	assert_float_equal(sound_amplitude(sound_read_wav(
						   scratch_path("sox.wav")),
					   0, 1000),
			   0.5, 0.02);
	assert_float_equal(sound_amplitude(sound_read_wav(
						   scratch_path("ffmpeg.wav")),
					   1, 1000),
			   0.5, 0.02);
}

static void a_read_waits_for_all_that_it_asks_for(void **state)
{
	/* More than the buffer holds, and not whole frames. */
	const size_t size = 70001;
	char *data = test_memory(size);
	int fd;

	mount_up("--input monitor");
	fd = open_dsp(O_RDONLY);
	for (int i = 0; i < 3; i++)
		assert_int_equal(read(fd, data, size), size);
	close(fd);
}

static void a_failed_call_changes_nothing(void **state)
{
	int fd;

	mount_up("");
	fd = open_dsp(O_WRONLY);
	daemon_kill();
	assert_int_equal(ioctl(fd, SNDCTL_DSP_SPEED, &(int){ 8000 }), -1);
	mount_up("");
	assert_int_equal(control(fd, SOUND_PCM_READ_RATE, 0), RATE);
	close(fd);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(it_starts_as_oss_does_and_offers_the_nearest),
		harness_test(space_delay_and_pointer_follow_the_sound),
		harness_test(reset_discards_and_nonblock_refuses),
		harness_test(a_change_of_format_leaves_what_is_queued_alone),
		harness_test(one_descriptor_plays_and_records),
		harness_test(sox_and_ffmpeg_record),
		harness_test(a_read_waits_for_all_that_it_asks_for),
		harness_test(a_failed_call_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
