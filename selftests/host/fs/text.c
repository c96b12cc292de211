// SPDX-License-Identifier: MIT
/* ctl, status and devices, and whom they obey. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/host/fs/support.h"

/* Groups 7001 and 7002 may play and record. */
#define AS_PLAYER "setpriv --reuid 6001 --regid 6001 --groups 7001 "
#define AS_RECORDER "setpriv --reuid 6002 --regid 6002 --groups 7001,7002 "
#define AS_STRANGER "setpriv --reuid 6003 --regid 6003 --clear-groups "

static void ctl_takes_lines_as_editors_write_them(void **state)
{
	static const char *const variants[] = {
		"volume %d\\n",	   "volume %d",
		"volume %d\\r\\n", "\\357\\273\\277volume %d\\n",
		"VoLuMe %d\\n",	   "  volume \\t %d  \\n\\n",
	};
	int fd;

	mount_up("");
	for (int i = 0; i < (int)ARRAY_SIZE(variants); i++)
		run("printf '%s' %d >fs/ctl; grep -qx 'volume %d' fs/ctl",
		    variants[i], 100 + i, 100 + i);

	run("printf 'volume 77\\r\\n' | iconv -t UTF-16 >fs/ctl; grep -qx 'volume 77' fs/ctl");

	/* Each run() has a copy of the descriptor, and closes it. */
	fd = open_in_mount("ctl", O_WRONLY);
	for (const char *byte = "volume 42\n"; *byte; byte++) {
		run("grep -qx 'volume 77' fs/ctl");
		write_all(fd, byte, 1);
	}
	run("grep -qx 'volume 42' fs/ctl");
	close(fd);
}

static void ctl_takes_back_what_it_prints(void **state)
{
	mount_up("");
	run("exec 3>fs/x; echo defaults rate=32k channels=2 >fs/ctl; cat fs/ctl >before\n"
	    "printf 'volume 9\\ndefaults rate=8000\\n' >fs/ctl; cmp -s before fs/ctl && exit 1\n"
	    "cp before fs/ctl; cat fs/ctl | cmp before -");
	/* With 512 streams it prints about this much. */
	run("yes 'volume 9' | head -n 2500 >many; cat many >fs/ctl");
}

static void a_bad_line_changes_nothing(void **state)
{
	char *before, *flood = memset(test_memory(70001), ' ', 70000);
	int fd;

	mount_up("");
	before = run("cat fs/ctl");
	fd = open_in_mount("ctl", O_WRONLY);
	assert_int_equal(write(fd, "volume 5\nvolume 500\n", 20), -1);
	assert_int_equal(errno, EINVAL);
	assert_int_equal(write(fd, flood, 70000), -1);
	assert_int_equal(errno, EMSGSIZE);
	/* This is the end of the line that was too long. */
	write_all(fd, "volume 6\n", 9);
	write_all(fd, "louder", 6);
	assert_int_equal(close(fd), -1);
	assert_string_equal(run("cat fs/ctl"), before);
	assert_non_null(strstr(run("cat fs/status"), "louder"));
}

static void a_stream_obeys_at_once_and_without_a_click(void **state)
{
	struct sound sound;
	unsigned int id;
	pid_t writer;
	int status;

	mount_up("");
	writer = run_in_background(
		"tr '\\0' @ </dev/zero >fs/latency=10000," STEREO
		" 2>/dev/null");
	wait_until(
		"grep -Eq 'state=running.*queued=[5-9][0-9]{3}ms' fs/status");
	id = first_stream();
	run("echo stream %u volume -6.0206 >fs/ctl; head -c 4410 /dev/zero >fs/wait\n"
	    "echo stream %u pause >fs/ctl; head -c 4410 /dev/zero >fs/wait\n"
	    "grep -q 'state=paused.*volume=-6' fs/status\n"
	    "echo stream %u resume >fs/ctl; head -c 4410 /dev/zero >fs/wait\n"
	    "echo stream %u stop >fs/ctl",
	    id, id, id, id);
	status = wait_for_exit(writer);
	assert_true(WIFEXITED(status) && WEXITSTATUS(status));
	run("head -c 4410 /dev/zero >fs/wait");

	sound = sound_trim(daemon_recording());
	assert_in_range(sound.frames, RATE / 4, 5 * RATE);
	assert_float_equal(sound.samples[2 * (sound.frames - RATE / 50)] *
				   32768,
			   0x2020, 2);
	assert_true(fabs(sound.samples[2 * sound.frames - 2]) < 0.01);
	for (size_t i = 1; i < sound.frames; i++)
		assert_true(fabs(sound.samples[2 * i] -
				 sound.samples[2 * i - 2]) < 0.01);
}

static void status_has_a_line_for_each_stream(void **state)
{
	char *status;
	int fd;

	mount_up("");
	assert_string_equal(run("cat fs/status"), "");
	fd = open_in_mount("song,latency=250," STEREO, O_WRONLY);
	status = run("cat fs/status");
	assert_non_null(
		strstr(status, test_printf("name=\"song,latency=250," STEREO
					   "\" process=\"fs-text\" pid=%d",
					   getpid())));
	assert_non_null(strstr(
		status,
		"format=s16le rate=48000 channels=2 queued=0ms queue=250ms"));
	assert_non_null(strstr(status, "underruns=0"));
	assert_string_equal(run("exec 3>fs/other; wc -l <fs/status"), "2\n");
	close(fd);
	run("grep -q '^wav:.* plays.* default-output' fs/devices");
}

static void a_hostile_name_stays_text(void **state)
{
	const char *name = "a\nstream 9 \033[2J\"\xff";
	int fd;

	mount_up("");
	fd = open_in_mount(name, O_WRONLY);
	assert_int_equal(open(in_mount(test_printf("%s=\033", name)), O_WRONLY),
			 -1);
	assert_string_equal(run("wc -l <fs/status"), "2\n");
	assert_non_null(strstr(run("cat fs/status"),
			       "\"a\\nstream 9 \\x1b[2J\\\"\\xff\""));
	assert_null(strpbrk(
		run("cat fs/status daemon.log; drender status; drender status --json"),
		"\033\xff"));
	assert_null(strstr(daemon_log(), "\nstream 9"));
	run("drender status --json | python3 -m json.tool");
	close(fd);
}

static void each_user_has_only_their_own_rights(void **state)
{
	unsigned int id;
	pid_t writer;

	if (geteuid())
		skip();
	mount_up("--play-group 7001 --record-group 7002 --input monitor");
	writer = run_in_background(
		AS_PLAYER "sh -c 'exec cat /dev/zero >fs/secret' 2>/dev/null");
	wait_until("grep -q 'process=\"[a-z]*\" pid=%d uid=6001' fs/status",
		   writer);
	id = first_stream();

	/* As sox opens it. */
	run(AS_PLAYER "sh -c 'true <>fs/x'");
	assert_non_null(strstr(run(AS_STRANGER "sh -c '! true >fs/x'"),
			       "Permission denied"));
	assert_non_null(strstr(run(AS_STRANGER "cat fs/status"),
			       "join the group 7001"));
	assert_null(strstr(run(AS_STRANGER "cat fs/status"), "secret"));
	assert_null(strstr(run(AS_RECORDER "cat fs/status"), "6003"));
	run(AS_STRANGER "sh -c '! echo volume 1 >fs/ctl && ! cat fs/.callers'");
	run(AS_PLAYER
	    "sh -c '! head -c 1 fs/capture && ! head -c 1 fs/monitor && ! head -c 1 fs/dsp && ! head -c 1 <>fs/dsp'");
	run(AS_RECORDER "head -c 1 fs/capture fs/monitor fs/dsp");

	run(AS_PLAYER
	    "sh -c '! echo device wav:stolen >fs/ctl && ! true >fs/device=wav:stolen'");
	run(AS_RECORDER "sh -c '! echo stream %u stop >fs/ctl'", id);
	assert_int_equal(waitpid(writer, NULL, WNOHANG), 0);
	run(AS_PLAYER "sh -c 'echo stream %u stop >fs/ctl'", id);
	assert_true(WIFEXITED(wait_for_exit(writer)));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(ctl_takes_lines_as_editors_write_them),
		harness_test(ctl_takes_back_what_it_prints),
		harness_test(a_bad_line_changes_nothing),
		harness_test(a_stream_obeys_at_once_and_without_a_click),
		harness_test(status_has_a_line_for_each_stream),
		harness_test(a_hostile_name_stays_text),
		harness_test(each_user_has_only_their_own_rights),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
