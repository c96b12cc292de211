// SPDX-License-Identifier: MIT
/* drender play and drender record, by their samples. */
#include <math.h>

#include "selftests/host/cli/expect.h"

#define FRAMES 12000
#define SOX_RAW "sox -t raw -r 48000 -c 2 -e signed -b 16 "
#define UNTIL_RECORDING \
	"until drender status | grep -Eq 'capture|monitor'; do sleep 0.01; done\n"

static int16_t *write_noise(void)
{
	int16_t *noise = make_noise(2 * FRAMES, 20000, 1);

	write_whole_file(scratch_path("noise.raw"), noise, 4 * FRAMES);
	return noise;
}

static void files_follow_with_no_gap(void **state)
{
	int16_t *noise = write_noise();

	daemon_start("--rate 48000");
	expect(SOX_RAW "noise.raw a.wav trim 0 4001s\n" SOX_RAW
		       "noise.raw -b 24 b.flac trim 4001s 3999s\n" SOX_RAW
		       "noise.raw c.aiff trim 8000s\n"
		       "cat c.aiff | drender play a.wav b.flac -",
	       0, "");
	assert_sound_s16(sound_trim(daemon_recording()), noise, FRAMES);
}

static void a_bad_file_is_passed_over(void **state)
{
	int16_t *noise = write_noise();

	daemon_start("--rate 48000");
	expect_one_line("drender play nonesuch.wav", 1, "No such file");
	expect_one_line("drender play .", 1, "directory");
	expect_one_line(SOX_RAW "noise.raw a.wav; drender play noise.raw a.wav",
			1, "noise.raw: ");
	expect_one_line("drender play -d nonesuch a.wav a.wav", 1, "nonesuch");
	assert_sound_s16(sound_trim(daemon_recording()), noise, FRAMES);
}

static void raw_data_plays_when_asked(void **state)
{
	int16_t *noise = write_noise();

	daemon_start("--rate 48000");
	expect("drender defaults -f 3 && drender play -r 48k -c 2 noise.raw", 0,
	       "");
	assert_sound_s16(sound_trim(daemon_recording()), noise, FRAMES);
}

static void play_has_a_volume_and_shows_progress(void **state)
{
	daemon_start("--rate 48000 --format f32");
	expect("sox -r 48000 -n -b 16 a.wav synth 0.5 sine 1000 vol 0.5\n"
	       "script -qec 'drender play -v -20dB a.wav' /dev/null </dev/null",
	       0, "\ra.wav  0:00");
	assert_true(
		fabs(sound_amplitude(sound_trim(daemon_recording()), 0, 1000) -
		     0.05) < 0.0005);
}

static void ctrl_c_finishes_the_recording(void **state)
{
	int16_t *noise = write_noise();

	daemon_start("--rate 48000 --input monitor");
	expect("drender record got.wav & " UNTIL_RECORDING
	       "drender play -r 48k -c 2 -f s16le noise.raw\n"
	       "drender record -t 0.2 /dev/null\n"
	       "kill -INT $! && wait $! &&\n"
	       "[ $(($(soxi -s got.wav) * 4 + 44)) = $(stat -c %s got.wav) ]",
	       0, "");
	assert_sound_s16(sound_trim(sound_read_wav(scratch_path("got.wav"))),
			 noise, FRAMES);
}

static void recordings_have_the_format_and_length_asked_for(void **state)
{
	daemon_start("--rate 48000");
	assert_string_equal(
		expect("drender record -m -t 0.1 -r 11030 -c 1 -f u8 a.wav &&\n"
		       "drender record -m -t 0.1 -c 6 -f s24le b.wav &&\n"
		       "drender record -m -t 0.1 -f f32le - >c.wav &&\n"
		       "for o in s r c b; do soxi -$o a.wav b.wav c.wav; done | xargs\n"
		       "stat -c %s a.wav; drender record -m -t 0.1 --raw - | wc -c",
		       0, ""),
		"1103 4800 4800 11030 48000 48000 1 6 2 8 24 32\n1148\n19200\n");
}

static void a_failed_recording_loses_nothing(void **state)
{
	expect("echo kept >a.wav; drender record a.wav; cat a.wav", 0, "kept");
	daemon_start("--rate 48000");
	expect_one_line("drender record -m a.flac", 2, "encoder");
	expect_one_line("drender record -m -f s16be a.wav", 2, "--raw");
	expect_one_line("drender record -m -t -1 a.wav", 2, "seconds");
	expect_one_line("drender record -m /dev/full", 1, "No space left");
	/* 4096 bytes hold the header and 675 whole frames of 6. */
	expect("(trap '' XFSZ; ulimit -f 8; drender record -m -f s24le a.wav)\n"
	       "echo $? $(soxi -s a.wav) $(stat -c %s a.wav)",
	       0, "File too large\n1 675 4094\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(files_follow_with_no_gap),
		harness_test(a_bad_file_is_passed_over),
		harness_test(raw_data_plays_when_asked),
		harness_test(play_has_a_volume_and_shows_progress),
		harness_test(ctrl_c_finishes_the_recording),
		harness_test(recordings_have_the_format_and_length_asked_for),
		harness_test(a_failed_recording_loses_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
