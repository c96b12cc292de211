// SPDX-License-Identifier: MIT
/* Mounting, limits, and the death of each process. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/host/fs/support.h"

#define MOUNTS "grep -c \"$SCRATCH/fs \" /proc/mounts || :"

static void
the_mount_goes_with_the_daemon_and_leaves_no_place_to_write(void **state)
{
	mount_up("");
	daemon_stop();
	run("fails 'test -e fs'; mkdir -m 755 fs");
	mount_up("");
	daemon_stop();
	assert_string_equal(run(MOUNTS "; stat -c %%a fs"), "0\n555\n");
	mount_up("");
	run("test -e fs/status");
}

static void assert_one_line(const char *command, const char *words)
{
	char *output;

	assert_int_not_equal(shell(&output, "cd $SCRATCH; %s", command), 0);
	if (!strstr(output, words) || strchr(output, '\n')[1])
		fail_msg("%s: %s", command, output);
}

static void a_failure_is_one_line_with_its_cause(void **state)
{
	mount_up("");
	assert_one_line("drenderfs", "give one folder");
	assert_one_line("drenderfs --loud x", "'--loud' is unknown");
	assert_one_line("drenderfs no/such/folder", "make the folder above");
	assert_one_line("drenderfs daemon.log", "Not a directory");
	assert_one_line("drenderfs fs", "already");
	assert_one_line(
		"drenderd --no-cards --output null --socket other --state state --mount daemon.log",
		"Not a directory");
}

static void a_mount_needs_no_daemon_until_it_is_used(void **state)
{
	int16_t *noise = save_noise("a", 480, 1);
	pid_t filesystem;

	if (access("/dev/fuse", R_OK | W_OK))
		skip();
	filesystem = run_in_background("drenderfs fs 2>fs.log");
	wait_until("test -e fs/status");
	run("fails 'true >fs/x'; grep -q drenderd fs/status; grep -q drenderd fs.log");
	daemon_start("");
	run("cat a.wav >fs/x");
	assert_sound_s16(recording_without_gaps(), noise, 480);
	run("fusermount3 -u fs");
	assert_int_equal(wait_for_exit(filesystem), 0);
}

static void writers_carry_on_after_the_daemon_is_killed(void **state)
{
	const size_t frames = 3UL * RATE / 2;
	int16_t *noise = save_noise("a", frames, 1);
	struct sound after;
	pid_t filesystem, writer;
	int fd, reader;
	char byte;

	mount_up("");
	filesystem = drenderfs_pid();
	fd = open_in_mount("x", O_WRONLY);
	reader = open_in_mount("monitor,latency=10", O_RDONLY);
	writer = run_in_background("cat a.wav >fs/latency=200");
	wait_until("grep -q 'latency=200.*state=running' fs/status");
	daemon_kill();
	run("test -e fs/status");
	mount_up("");
	assert_int_equal(drenderfs_pid(), filesystem);
	assert_int_equal(wait_for_exit(writer), 0);

	/* So do files that were open but idle. */
	write_all(fd, (char[64]){ 0 }, 64);
	assert_int_equal(close(fd), 0);
	for (int i = 0; i < 1000; i++)
		assert_int_equal(read(reader, &byte, 1), 1);
	close(reader);

	after = recording_without_gaps();
	assert_in_range(after.frames, RATE / 5, frames);
	assert_sound_s16(after, noise + 2 * (frames - after.frames),
			 after.frames);
	assert_string_equal(run(MOUNTS), "0\n");
}

static void the_mount_comes_back_after_drenderfs_is_killed(void **state)
{
	int16_t *noise = save_noise("a", RATE, 1);
	pid_t other, writer, retrier;

	run("mkdir fs");
	mount_up("");
	other = run_in_background("drender play a.wav >/dev/null");
	writer = run_in_background("cat /dev/zero >fs/x 2>/dev/null");
	/* Only root can close the moment between the two mounts. */
	retrier = run_in_background(
		geteuid() ? "sleep 60" :
			    "sh -c 'while :; do true >fs/y; done' 2>/dev/null");
	wait_until("grep -q 'name=\"x\"' fs/status");
	for (int i = 0; i < 3; i++) {
		pid_t killed = drenderfs_pid();

		kill(killed, SIGKILL);
		wait_until("! test -e /proc/%d && cat fs/status", killed);
	}
	assert_true(WEXITSTATUS(wait_for_exit(writer)));
	assert_int_equal(wait_for_exit(other), 0);
	kill(retrier, SIGKILL);
	wait_for_exit(retrier);
	assert_string_equal(run(MOUNTS), "1\n");
	assert_sound_s16(recording_without_gaps(), noise, RATE);
	assert_string_equal(run("ls -A fs; rmdir fs"), "");
}

static void a_decoder_is_sandboxed_and_its_death_harms_no_one_else(void **state)
{
	int16_t *noise = save_noise("a", RATE / 2, 1);
	pid_t filesystem, writer, other, decoder;

	run("sox -D -n -r 96000 -c 2 -b 16 silence.flac trim 0 30");
	mount_up("");
	filesystem = drenderfs_pid();
	writer = run_in_background("cat silence.flac >fs/x 2>/dev/null");
	wait_until("grep -q state=running fs/status");
	other = run_in_background("cat a.wav >fs/y");
	decoder = (pid_t)strtol(
		run("grep -l '^PPid:.%d$' /proc/[0-9]*/status 2>/dev/null | cut -d/ -f3",
		    filesystem),
		NULL, 10);
	assert_true(decoder > 0);
	assert_string_equal(
		run("cd /proc/%d; grep ^Seccomp: status; ls fd | xargs",
		    decoder),
		"Seccomp:\t2\n0 1 2\n");
	kill(decoder, SIGKILL);

	assert_true(WEXITSTATUS(wait_for_exit(writer)));
	assert_int_equal(wait_for_exit(other), 0);
	run("grep -q 'decoder died' fs/status; ! test -e /proc/%d", decoder);
	assert_sound_s16(recording_without_gaps(), noise, RATE / 2);
}

static void too_many_files_are_refused_and_nothing_leaks(void **state)
{
	int fds[513], count = 0;
	char *before;

	mount_up("");
	run("true >fs/x");
	wait_until("! grep -q stream fs/status");
	before = run("ls /proc/%d/fd | wc -l", drenderfs_pid());
	while (count < 513 && (fds[count] = open(in_mount("x"), O_WRONLY)) >= 0)
		count++;
	assert_int_equal(errno, EMFILE);
	assert_int_equal(count, 512);
	assert_non_null(strstr(daemon_log(), "the limit is 512"));
	/* More names than there are nodes: those that are open must stay. */
	for (int i = 0; i < 5000; i++)
		assert_int_equal(access(in_mount(test_printf("%d", i)), F_OK),
				 0);
	while (count--) {
		assert_int_equal(fstat(fds[count], &(struct stat){ 0 }), 0);
		close(fds[count]);
	}
	wait_until("[ $(ls /proc/%d/fd | wc -l) -le %ld ]", drenderfs_pid(),
		   strtol(before, NULL, 10));
}

static void ignore(int signal)
{
}

static void signals_do_not_let_a_writer_fill_memory(void **state)
{
	struct itimerval often = { { 0, 200 }, { 0, 200 } };
	const size_t block = 128 << 10;
	char *zeros = test_memory(block);
	size_t taken = 0;
	int fd;

	mount_up("");
	fd = open_in_mount("x", O_WRONLY);
	run("echo stream %u pause >fs/ctl", first_stream());
	sigaction(SIGALRM,
		  &(struct sigaction){ .sa_handler = ignore,
				       .sa_flags = SA_RESTART },
		  NULL);
	setitimer(ITIMER_REAL, &often, NULL);
	for (int i = 0; i < 200; i++)
		taken += write(fd, zeros, block);
	setitimer(ITIMER_REAL, &(struct itimerval){ 0 }, NULL);
	assert_in_range(taken, block, 2 << 20);
	run("echo stream %u stop >fs/ctl", first_stream());
	close(fd);
}

/* Samples that come before their format have to be kept until it does. */
static void one_user_cannot_fill_memory_with_many_files(void **state)
{
	const size_t size = 7 << 20;
	char *file = test_memory(size);
	int fds[10];

	memcpy(file, "RIFF\0\0\0\0WAVEdata\0\0\177", 20);
	mount_up("");
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		fds[i] = open_in_mount("x", O_WRONLY);
	for (size_t i = 0; i < ARRAY_SIZE(fds) - 1; i++)
		write_all(fds[i], file, size);
	assert_in_range(write(fds[9], file, size), 1 << 20, 2 << 20);
	assert_int_equal(write(fds[9], file, size), -1);
	assert_int_equal(errno, ENOBUFS);
	run("grep -q 'at most 64 MiB' fs/status; head -c 100 /dev/zero >fs/y");
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		close(fds[i]);
}

static void an_idle_mount_never_wakes(void **state)
{
	char *before;
	pid_t filesystem;
	int fd;

	mount_up("");
	filesystem = drenderfs_pid();
	fd = open_in_mount("x", O_WRONLY);
	write_all(fd, (char[64]){ 0 }, 64);
	assert_int_equal(fsync(fd), 0);
	/* A child would close its copy of the descriptor, which is a request. */
	usleep(300000);
	before = read_whole_file(test_printf("/proc/%d/schedstat", filesystem),
				 NULL);
	usleep(500000);
	assert_string_equal(read_whole_file(test_printf("/proc/%d/schedstat",
							filesystem),
					    NULL),
			    before);
	close(fd);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(
			the_mount_goes_with_the_daemon_and_leaves_no_place_to_write),
		harness_test(a_failure_is_one_line_with_its_cause),
		harness_test(a_mount_needs_no_daemon_until_it_is_used),
		harness_test(writers_carry_on_after_the_daemon_is_killed),
		harness_test(the_mount_comes_back_after_drenderfs_is_killed),
		harness_test(
			a_decoder_is_sandboxed_and_its_death_harms_no_one_else),
		harness_test(too_many_files_are_refused_and_nothing_leaks),
		harness_test(signals_do_not_let_a_writer_fill_memory),
		harness_test(one_user_cannot_fill_memory_with_many_files),
		harness_test(an_idle_mount_never_wakes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
