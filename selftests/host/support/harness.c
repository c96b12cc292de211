// SPDX-License-Identifier: MIT
/* Scratch folders, files, shell commands and the daemon under test. */
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/host/support/harness.h"

struct allocation {
	struct allocation *next;
	max_align_t memory[];
};

static struct allocation *allocations;
static char scratch[64];
static pid_t daemon_pid;

void *test_memory(size_t bytes)
{
	struct allocation *new = calloc(1, sizeof(*new) + bytes);

	if (!new)
		abort();
	new->next = allocations;
	allocations = new;
	return new->memory;
}

__printf(1, 0) static char *print(const char *format, va_list args)
{
	char *text, *kept;

	if (vasprintf(&text, format, args) < 0)
		abort();
	kept = test_memory(strlen(text) + 1);
	strscpy(kept, text, strlen(text) + 1);
	free(text);
	return kept;
}

char *test_printf(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = print(format, args);
	va_end(args);
	return text;
}

char *scratch_path(const char *name)
{
	return test_printf("%s/%s", scratch, name);
}

/* To the end, since the files of a mount have no size. */
static char *read_all(FILE *from, size_t *size)
{
	char piece[65536], *data, *kept;
	size_t length, got;
	FILE *to = open_memstream(&data, &length);

	while ((got = fread(piece, 1, sizeof(piece), from)))
		fwrite(piece, 1, got, to);
	fclose(to);
	kept = memcpy(test_memory(length + 1), data, length);
	free(data);
	if (size)
		*size = length;
	return kept;
}

char *read_whole_file(const char *path, size_t *size)
{
	FILE *file = fopen(path, "re");
	char *data;

	if (!file)
		fail_msg("cannot open %s: %s", path, strerror(errno));
	data = read_all(file, size);
	fclose(file);
	return data;
}

void write_whole_file(const char *path, const void *data, size_t size)
{
	FILE *file = fopen(path, "we");

	if (!file || fwrite(data, 1, size, file) != size || fclose(file))
		fail_msg("cannot write %s: %s", path, strerror(errno));
}

char *corpus_path(const char *name)
{
	const char *corpus = getenv("CORPUS");

	if (!corpus || !*corpus)
		skip();
	return test_printf("%s/%s", corpus, name);
}

int shell(char **output, const char *format, ...)
{
	char *command, *text;
	va_list args;
	FILE *pipe;
	int status;

	va_start(args, format);
	command = print(format, args);
	va_end(args);
	/* NOLINTNEXTLINE(cert-env33-c): running commands is the purpose */
	pipe = popen(test_printf("exec 2>&1\n%s", command), "re");
	assert_non_null(pipe);
	text = read_all(pipe, NULL);
	status = pclose(pipe);
	if (output)
		*output = text;
	else if (status)
		fprintf(stderr, "%s:\n%s", command, text);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

char *daemon_log(void)
{
	return read_whole_file(scratch_path("daemon.log"), NULL);
}

static int listen_for_ready(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	strscpy(address.sun_path, path, sizeof(address.sun_path));
	unlink(path);
	assert_return_code(
		bind(fd, (struct sockaddr *)&address, sizeof(address)), errno);
	return fd;
}

pid_t daemon_start(const char *options)
{
	char *command = test_printf(
		"NOTIFY_SOCKET=$SCRATCH/ready exec drenderd --no-cards --state $SCRATCH/state %s %s 2>>$SCRATCH/daemon.log",
		strstr(options, "--output") ? "" :
					      "--output wav:$SCRATCH/out.wav",
		options);
	struct pollfd events[2] = {
		{ listen_for_ready(scratch_path("ready")), POLLIN, 0 },
	};

	assert_int_equal(daemon_pid, 0);
	daemon_pid = fork();
	assert_return_code(daemon_pid, errno);
	if (!daemon_pid) {
		/* A test that crashes leaves no daemon behind. */
		prctl(PR_SET_PDEATHSIG, SIGTERM);
		execl("/bin/sh", "sh", "-c", command, NULL);
		_exit(127);
	}
	events[1].fd = (int)syscall(SYS_pidfd_open, daemon_pid, 0);
	events[1].events = POLLIN;
	TEMP_FAILURE_RETRY(poll(events, 2, -1));
	close(events[0].fd);
	close(events[1].fd);
	if (!events[0].revents) {
		daemon_kill();
		fail_msg("drenderd did not start: %s", daemon_log());
	}
	return daemon_pid;
}

static int end_daemon(int signal_number)
{
	pid_t pid = daemon_pid;
	int status = 0;

	if (!pid)
		return 0;
	daemon_pid = 0;
	/* A later SIGCONT could cancel the stop that LeakSanitizer waits for. */
	kill(pid, SIGCONT);
	kill(pid, signal_number);
	TEMP_FAILURE_RETRY(waitpid(pid, &status, 0));
	return status;
}

void daemon_stop(void)
{
	int status = end_daemon(SIGTERM);

	if (status)
		fail_msg("drenderd ended with status %#x: %s", status,
			 daemon_log());
}

void daemon_kill(void)
{
	end_daemon(SIGKILL);
}

static void find_build_tree(void)
{
	char path[PATH_MAX] = "";
	static bool found;

	if (found || readlink("/proc/self/exe", path, sizeof(path) - 1) < 0)
		return;
	/* From BUILD/tests/NAME. */
	for (int i = 0; i < 2; i++)
		*strrchr(path, '/') = '\0';
	setenv("BUILD", path, 1);
	setenv("PATH", test_printf("%s/bin:%s", path, getenv("PATH")), 1);
	found = true;
}

int harness_setup(void **state)
{
	find_build_tree();
	strscpy(scratch, "/tmp/drender-test-XXXXXX", sizeof(scratch));
	/* Tests of rights reach the socket as other users. */
	if (!mkdtemp(scratch) || chmod(scratch, 0755))
		return -1;
	setenv("SCRATCH", scratch, 1);
	setenv("DRENDER_SOCKET", scratch_path("socket"), 1);
	return 0;
}

/* The daemon outlives a drenderfs that a sanitizer has stopped. */
static bool log_has_sanitizer_report(void)
{
	return !access(scratch_path("daemon.log"), R_OK) &&
	       (strstr(daemon_log(), "Sanitizer:") ||
		strstr(daemon_log(), "runtime error:"));
}

int harness_teardown(void **state)
{
	int status = end_daemon(SIGTERM);
	bool failed = status || log_has_sanitizer_report();

	if (failed)
		fprintf(stderr, "drenderd ended with status %#x: %s", status,
			daemon_log());
	shell(NULL,
	      "for m in $(grep -o \"$SCRATCH/[^ ]*\" /proc/mounts); do umount -l \"$m\" || fusermount3 -uz \"$m\"; done; rm -rf --one-file-system \"$SCRATCH\"");
	while (allocations) {
		struct allocation *next = allocations->next;

		free(allocations);
		allocations = next;
	}
	return failed ? -1 : 0;
}
