// SPDX-License-Identifier: MIT
/* Control lines, and the file that keeps them. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/host/core/client.h"

/* Every later release must read this, whole. */
static const char version_1[] =
	"version 1\n"
	"defaults channels=2 format=s24le rate=96000 buffers=9 size=256 period=45\n"
	"volume 100\nsound off\nmono on\ndevice usb-gone\ninput monitor\n"
	"linger 250\nlead-in 30\n";

static struct drender_settings current(void)
{
	struct drender_settings settings = { .size = sizeof(settings) };
	struct drender *daemon;

	assert_works(drender_connect(&daemon, NULL));
	assert_works(drender_get_settings(daemon, &settings));
	drender_disconnect(daemon);
	return settings;
}

static char *described(void)
{
	struct drender *daemon;
	char *lines, *kept;

	assert_works(drender_connect(&daemon, NULL));
	assert_works(drender_describe(daemon, &lines));
	drender_disconnect(daemon);
	kept = test_printf("%s", lines);
	free(lines);
	return kept;
}

static char *saved(void)
{
	return read_whole_file(scratch_path("state/settings"), NULL);
}

static void store(const void *text, size_t size)
{
	assert_int_equal(shell(NULL, "mkdir -p $SCRATCH/state"), 0);
	write_whole_file(scratch_path("state/settings"), text, size);
}

static void the_defaults_are_digitalrenderers(void **state)
{
	struct drender_settings settings;

	daemon_start("");
	settings = current();
	assert_int_equal(settings.raw.channels, 1);
	assert_int_equal(settings.raw.sample, DRENDER_S16_RL);
	assert_int_equal(settings.raw.rate, 22050);
	assert_int_equal(settings.raw_buffers, 43);
	assert_int_equal(settings.raw_buffer_frames, 512);
	assert_works(control("defaults rate=0 period=45"));
	assert_int_equal(current().raw.rate, 22222);
}

static void printed_lines_are_accepted(void **state)
{
	struct drender_stream *stream;
	char *lines;

	daemon_start("");
	stream = open_with(params_s16(48000, 2));
	assert_works(
		control("volume 90\nstream 1 volume -6.5\nstream 1 pause"));
	lines = described();
	assert_non_null(
		strstr(lines, "stream 1 volume -6.5\nstream 1 pause\n"));
	assert_works(control("volume 1\nstream 1 volume 0\nstream 1 resume"));
	assert_works(control("%s", lines));
	assert_string_equal(described(), lines);
	drender_stream_close(stream);
}

static void lines_are_read_as_people_type_them(void **state)
{
	daemon_start("");
	assert_works(control(
		"\ufeff  VOLUME =\u00a0 64 # quiet\r\n\r\n\tDefaults Rate=44.1K, FORMAT = S16_LE\rMono: Yes"));
	assert_int_equal(current().volume, 64);
	assert_int_equal(current().raw.rate, 44100);
	assert_int_equal(current().raw.sample, DRENDER_S16_LE);
	assert_true(current().mono);
}

static void a_bad_line_changes_nothing(void **state)
{
	static const struct {
		const char *line;
		int error;
		const char *words;
	} bad[] = {
		{ "volume 128", EINVAL, "line 2: bad volume '128'" },
		{ "volume 1.5", EINVAL, "whole number" },
		{ "volume 64 65", EINVAL, "too many" },
		{ "volume", EINVAL, "bad volume" },
		{ "defaults rate=48000 channels=9", EINVAL, "channels" },
		{ "loud\033[2J", EINVAL, "'loud\\x1b[2J'" },
		{ "stream 7 stop", ESRCH, "no stream 7" },
		{ "stream 7 volume -6,5", EINVAL, "such as -6.5" },
		{ "device /etc/passwd", ENODEV, "drender devices" },
		{ "input wav:out.wav", EINVAL, "cannot record" },
		{ "speaker off", ENOENT, "mixer" },
	};
	char *before;

	daemon_start("");
	before = described();
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_fails(control("mono on\n%s", bad[i].line), bad[i].error,
			     bad[i].words);
	assert_string_equal(described(), before);
}

static void settings_last_only_when_saved(void **state)
{
	daemon_start("");
	assert_works(control("volume 50\ndefaults channels=2\nsave"));
	assert_works(control("volume 60"));
	daemon_stop();
	daemon_start("");
	assert_int_equal(current().volume, 50);
	assert_int_equal(current().raw.channels, 2);
}

static void version_1_is_read_whole(void **state)
{
	store(version_1, strlen(version_1));
	daemon_start("");
	assert_int_equal(current().raw.rate, 96000);
	assert_int_equal(current().lead_in_ms, 30);
	assert_works(control("save"));
	assert_non_null(strstr(saved(), strchr(version_1, '\n')));
}

static void an_edited_file_keeps_its_comments(void **state)
{
	static const uint16_t edited[] = u"\ufeff# mine\r\nVolume = 33\r\n";

	store(edited, sizeof(edited) - sizeof(*edited));
	daemon_start("");
	assert_works(control("save"));
	assert_non_null(strstr(saved(), "# mine\nversion 1\n"));
	assert_non_null(strstr(saved(), "volume 33\n"));
}

static void a_damaged_or_newer_file_is_reported_and_kept(void **state)
{
	static const char *const files[] = { "version 1\nvolume 50\nvolme 3\n",
					     "version 2\nvolume 50\n" };

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		store(files[i], strlen(files[i]));
		daemon_start("");
		assert_int_equal(current().volume, 127);
		assert_fails(control("volume 9\nsave"), EINVAL,
			     "mend or remove");
		assert_int_equal(current().volume, 127);
		assert_string_equal(saved(), files[i]);
		daemon_stop();
	}
	assert_non_null(strstr(daemon_log(), "line 3: unknown word 'volme'"));
	assert_non_null(strstr(daemon_log(), "newer"));
}

static void a_full_disk_leaves_the_old_file(void **state)
{
	struct rlimit small = { 20, 20 };

	store(version_1, strlen(version_1));
	assert_int_equal(prlimit(daemon_start(""), RLIMIT_FSIZE, &small, NULL),
			 0);
	assert_fails(control("volume 9\nsave"), EFBIG, "old settings stand");
	assert_string_equal(saved(), version_1);
}

/* The saver tells us of each save, and goes straight on to the next. */
static void save_until_killed(int progress)
{
	struct drender *daemon;

	if (drender_connect(&daemon, NULL))
		_exit(1);
	while (!drender_control(daemon, "save", 4) &&
	       write(progress, "", 1) == 1)
		;
	_exit(0);
}

static void a_kill_while_saving_leaves_a_whole_file(void **state)
{
	store(version_1, strlen(version_1));
	for (int round = 0; round < 10; round++) {
		int progress[2];
		pid_t saver;
		char byte;

		daemon_start("");
		assert_int_equal(pipe(progress), 0);
		saver = fork();
		if (!saver)
			save_until_killed(progress[1]);
		close(progress[1]);
		for (int saves = 0; saves <= round; saves++)
			assert_int_equal(read(progress[0], &byte, 1), 1);
		daemon_kill();
		waitpid(saver, NULL, 0);
		close(progress[0]);
		assert_non_null(strstr(saved(), version_1));
	}
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		harness_test(the_defaults_are_digitalrenderers),
		harness_test(printed_lines_are_accepted),
		harness_test(lines_are_read_as_people_type_them),
		harness_test(a_bad_line_changes_nothing),
		harness_test(settings_last_only_when_saved),
		harness_test(version_1_is_read_whole),
		harness_test(an_edited_file_keeps_its_comments),
		harness_test(a_damaged_or_newer_file_is_reported_and_kept),
		harness_test(a_full_disk_leaves_the_old_file),
		harness_test(a_kill_while_saving_leaves_a_whole_file),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
