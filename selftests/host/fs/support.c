// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/pidfd.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/wav.h"
#include "selftests/host/fs/support.h"

#define PATIENCE_S 20

#define FORMAT_COMMAND(command, format)                            \
	do {                                                       \
		va_list args;                                      \
		va_start(args, format);                            \
		vsnprintf(command, sizeof(command), format, args); \
		va_end(args);                                      \
	} while (0)

pid_t mount_up(const char *options)
{
	if (access("/dev/fuse", R_OK | W_OK))
		skip();
	return daemon_start(
		test_printf("--rate %d --mount $SCRATCH/fs %s", RATE, options));
}

char *in_mount(const char *name)
{
	return scratch_path(test_printf("fs/%s", name));
}

int open_in_mount(const char *name, int flags)
{
	int fd = open(in_mount(name), flags | O_CLOEXEC, 0666);

	if (fd < 0)
		fail_msg("cannot open %s: %m\n%s", name, daemon_log());
	return fd;
}

void write_all(int fd, const void *data, size_t size)
{
	assert_int_equal(write(fd, data, size), size);
}

char *run(const char *format, ...)
{
	char command[16384], *output;

	FORMAT_COMMAND(command, format);
	if (shell(&output,
		  "cd $SCRATCH; set -e; fails() { ! (eval \"$1\"); }\n%s",
		  command))
		fail_msg("failed: %s\n%s", command, output);
	return output;
}

pid_t run_in_background(const char *format, ...)
{
	char command[16384], *line;
	pid_t pid;

	FORMAT_COMMAND(command, format);
	line = test_printf("cd $SCRATCH; exec %s", command);
	pid = fork();
	assert_true(pid >= 0);
	if (!pid) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		signal(SIGINT, SIG_DFL);
		execl("/bin/sh", "sh", "-c", line, NULL);
		_exit(127);
	}
	return pid;
}

int wait_for_exit(pid_t pid)
{
	struct pollfd ended = { .fd = pidfd_open(pid, 0), .events = POLLIN };
	int status = 0;

	assert_int_equal(poll(&ended, 1, PATIENCE_S * 1000), 1);
	close(ended.fd);
	assert_int_equal(waitpid(pid, &status, 0), pid);
	return status;
}

void wait_until(const char *format, ...)
{
	int64_t deadline_ns = monotonic_ns() + PATIENCE_S * NSEC_PER_SEC;
	char command[16384], *output;

	FORMAT_COMMAND(command, format);
	while (shell(&output, "cd $SCRATCH; %s", command)) {
		if (monotonic_ns() > deadline_ns)
			fail_msg("never came true: %s\n%s", command, output);
		usleep(10000);
	}
}

int16_t *save_noise(const char *name, size_t frames, uint32_t seed)
{
	const struct drender_format format = { DRENDER_S16_LE, RATE, 2, { 0 } };
	int16_t *noise = make_noise(2 * frames, 12000, seed);
	uint8_t *file = test_memory(WAV_HEADER_MAX + 4 * frames);
	size_t header = wav_header(file, &format, 4 * frames);

	memcpy(file + header, noise, 4 * frames);
	write_whole_file(scratch_path(test_printf("%s.raw", name)), noise,
			 4 * frames);
	write_whole_file(scratch_path(test_printf("%s.wav", name)), file,
			 header + 4 * frames);
	return noise;
}

struct sound without_gaps(struct sound sound)
{
	size_t kept = 0;

	assert_int_equal(sound.channels, 2);
	for (size_t i = 0; i < 2 * sound.frames; i += 2) {
		if (sound.samples[i] || sound.samples[i + 1]) {
			sound.samples[kept++] = sound.samples[i];
			sound.samples[kept++] = sound.samples[i + 1];
		}
	}
	sound.frames = kept / 2;
	return sound;
}

unsigned int first_stream(void)
{
	char *status = run("cat fs/status");

	assert_memory_equal(status, "stream ", strlen("stream "));
	return strtoul(status + strlen("stream "), NULL, 10);
}

pid_t drenderfs_pid(void)
{
	int fd = open(test_printf("%s.mount", getenv("DRENDER_SOCKET")),
		      O_RDWR);
	struct flock holder = { .l_type = F_WRLCK };

	assert_int_equal(fcntl(fd, F_GETLK, &holder), 0);
	close(fd);
	assert_true(holder.l_type == F_WRLCK && holder.l_pid > 0);
	return holder.l_pid;
}
