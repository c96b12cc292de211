// SPDX-License-Identifier: MIT
/*
 * Notes where the card is, and at once does something that will be heard.
 *
 *   mark run COMMAND...   prints the card's frame, and runs the command
 *   mark write FILE       the same, and opens FILE and writes its input there
 *   mark cold FILE        writes, and prints the ms until the card started
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/util.h"

#define STATUS "/proc/asound/card0/pcm0p/sub0/status"

static char status[1024];

static void read_status(void)
{
	int fd = open(STATUS, O_RDONLY);

	if (fd < 0 || read(fd, status, sizeof(status) - 1) < 0)
		err(1, STATUS);
	close(fd);
	if (!strstr(status, "RUNNING"))
		errx(1, "the card is not running");
}

static double field(const char *name)
{
	const char *line = strstr(status, name);

	if (!line)
		errx(1, "%s has no %s", STATUS, name);
	return strtod(line + strcspn(line, ":") + 1, NULL);
}

/* The pointer moves each ms.  Reads it $PHASE_US after one such step. */
static long frame_at_phase(void)
{
	const char *phase = getenv("PHASE_US");
	double before;
	int64_t when;

	read_status();
	before = field("hw_ptr");
	while (field("hw_ptr") == before)
		read_status();
	when = monotonic_ns() + 1000 * strtol(phase ? phase : "0", NULL, 10);
	while (monotonic_ns() < when)
		continue;
	read_status();
	return (long)field("hw_ptr");
}

static void write_file(const char *path, const char *data, ssize_t size)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);

	if (fd < 0 || write(fd, data, size) != size || close(fd))
		err(1, "%s", path);
}

int main(int argc, char **argv)
{
	static char data[1 << 16];
	ssize_t size = read(STDIN_FILENO, data, sizeof(data));
	long frame;

	if (argc < 3 || size < 0)
		errx(2, "usage: mark run|write|cold ARGUMENT... <DATA");
	if (!strcmp(argv[1], "cold")) {
		double start = (double)monotonic_ns() / NSEC_PER_SEC;

		write_file(argv[2], data, size);
		read_status();
		printf("%.2f\n", 1000 * (field("trigger_time") - start));
		return 0;
	}

	/* Printing takes time, so it is done last where that can be. */
	frame = frame_at_phase();
	if (!strcmp(argv[1], "write")) {
		write_file(argv[2], data, size);
		printf("%ld\n", frame);
		return 0;
	}
	dprintf(STDOUT_FILENO, "%ld\n", frame);
	dup2(STDERR_FILENO, STDOUT_FILENO);
	execvp(argv[2], argv + 2);
	err(1, "%s", argv[2]);
}
