// SPDX-License-Identifier: MIT
/* Real programs, used as people would type them. */
#include <signal.h>

#include "selftests/host/fs/support.h"

/* ffmpeg's OSS output drops whatever does not fill a block of 4096 bytes. */
#define FRAMES 5120
#define CONVERT FFMPEG " -i a.wav "

/* Each command plays a.wav or a.raw once. */
static void check_commands(const char *const *commands, size_t count)
{
	int16_t *noise = save_noise("a", FRAMES, 1);

	for (size_t i = 0; i < count; i++) {
		struct sound sound;

		mount_up("");
		run("%s", commands[i]);
		sound = recording_without_gaps();
		if (sound.frames != FRAMES)
			fail_msg("%s: %zu frames were played", commands[i],
				 sound.frames);
		assert_sound_s16(sound, noise, FRAMES);
	}
}

static void file_tools_play(void **state)
{
	static const char *const commands[] = {
		"cp a.wav fs/",
		"cp -p a.wav fs/x",
		"dd if=a.wav of=fs/x bs=511",
		"tee fs/x <a.wav >/dev/null",
		"cat a.wav >>fs/x",
		"(head -c 1001 a.wav; tail -c +1002 a.wav) >fs/x",
		"sox a.wav a.flac; (head -c 18999 a.flac; tail -c +19000 a.flac) >fs/x",
		"curl -s -o fs/x file://$PWD/a.wav",
	};

	check_commands(commands, ARRAY_SIZE(commands));
}

static void sound_tools_play(void **state)
{
	static const char *const commands[] = {
		"sox a.wav fs/x.wav",
		"cat a.raw | sox -t s16 -r 48000 -c 2 - fs/x.aiff",
		"sox a.wav fs/x.flac",
		"sox a.wav fs/x.au",
		CONVERT "fs/x.wav",
		CONVERT "fs/x.aiff",
		CONVERT "fs/x.flac",
		CONVERT "-f wav - >fs/x",
		CONVERT "-f s16le fs/" STEREO,
		"python3 -c 'import wave\n"
		"with wave.open(\"fs/x.wav\", \"wb\") as w, open(\"a.raw\", \"rb\") as f:\n"
		"    w.setparams((2, 2, 48000, 0, \"NONE\", \"\"))\n"
		"    while data := f.read(1000): w.writeframes(data)'",
	};

	check_commands(commands, ARRAY_SIZE(commands));
}

static void oss_programs_play_under_drender_run(void **state)
{
	static const char *const commands[] = {
		"drender run -m fs sox a.wav -t oss /dev/dsp",
		("drender run -m fs " CONVERT "-f oss /dev/dsp"),
		"drender run -m fs sh -c 'cat a.wav >/dev/dsp'",
		"sox a.wav -t au - | drender run -m fs sh -c 'cat >/dev/audio'",
		"DRENDER_MOUNT=fs drender run cp a.wav DRender:x",
		/* tee uses fopen(), as the RISC OS examples do. */
		"drender run -m fs tee drender:test <a.wav >/dev/null",
	};

	check_commands(commands, ARRAY_SIZE(commands));
}

static void mpg123_plays_through_oss(void **state)
{
	struct sound expected;

	save_noise("a", FRAMES, 1);
	run(CONVERT "a.mp3; mpg123 -q -e s16 -w expected.wav a.mp3");
	expected = sound_read_wav(scratch_path("expected.wav"));
	mount_up("");
	run("drender run -m fs mpg123 -q -e s16 -o oss a.mp3");

	struct sound sound = recording_without_gaps();

	assert_int_equal(sound.frames, expected.frames);
	assert_memory_equal(sound.samples, expected.samples,
			    2 * sound.frames * sizeof(double));
}

static void espeak_plays_by_name_and_by_pipe(void **state)
{
	struct sound expected, sound;

	run("espeak-ng -z -w word.wav hi; sox word.wav -c 2 once.wav; sox once.wav once.wav twice.wav");
	expected = without_gaps(sound_read_wav(scratch_path("twice.wav")));
	mount_up("--rate 22050");
	run("espeak-ng -z -w fs/x hi; espeak-ng -z --stdout hi >fs/x");
	sound = recording_without_gaps();
	assert_int_equal(sound.frames, expected.frames);
	assert_memory_equal(sound.samples, expected.samples,
			    2 * sound.frames * sizeof(double));
}

static void holes_in_a_sparse_file_are_silence(void **state)
{
	int16_t *noise = save_noise("a", 1024, 1);
	struct sound sound;
	pid_t copier;

	run("cp a.raw sparse; dd if=a.raw of=sparse bs=4096 seek=16; truncate -s 128K sparse");
	mount_up("");
	run("cp --sparse=always sparse fs/" STEREO);
	sound = sound_trim(daemon_recording());
	assert_sound_s16(sound_slice(sound, 0, 1024), noise, 1024);
	assert_sound_s16(sound_slice(sound, sound.frames - 1024, 1024), noise,
			 1024);
	assert_true(sound.frames >= 17UL * 1024);

	/* One that ends the file is played too, in no more memory than any other. */
	mount_up("");
	run("cp a.raw sparse; truncate -s 100G sparse");
	copier = run_in_background("cp --sparse=always sparse fs/" STEREO);
	wait_until("grep -Eq 'queued=[0-9]{3}ms' fs/status");
	kill(copier, SIGKILL);
	wait_for_exit(copier);
}

static void the_mount_can_be_listed_and_completed(void **state)
{
	mount_up("");
	assert_string_equal(
		run("LC_ALL=C ls -m -w 0 fs"),
		"capture, capture.wav, cd, ctl, devices, dsp, monitor, monitor.wav, status\n");
	assert_non_null(strstr(run("ls -l fs"), "-r--r--r--"));
	assert_string_equal(run("bash -c 'compgen -f fs/st'"), "fs/status\n");
	assert_string_equal(run("findmnt -no SOURCE fs"), "DRender:\n");
}

static void drender_run_says_what_is_wrong(void **state)
{
	char *output;

	assert_int_equal(shell(&output, "drender run -m $SCRATCH true"), 1);
	assert_non_null(strstr(output, "not mounted"));
	mount_up("");
	assert_int_equal(shell(&output,
			       "drender run -m $SCRATCH/fs no-such-program"),
			 127);
	assert_int_equal(
		shell(&output, "drender run -m $SCRATCH/fs sh -c 'exit 7'"), 7);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(file_tools_play),
		harness_test(sound_tools_play),
		harness_test(oss_programs_play_under_drender_run),
		harness_test(mpg123_plays_through_oss),
		harness_test(espeak_plays_by_name_and_by_pipe),
		harness_test(holes_in_a_sparse_file_are_silence),
		harness_test(the_mount_can_be_listed_and_completed),
		harness_test(drender_run_says_what_is_wrong),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
