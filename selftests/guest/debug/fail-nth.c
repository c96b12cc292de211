// SPDX-License-Identifier: MIT
/*
 * fail-nth N TEXT FILE: writes TEXT to FILE, with the Nth allocation that the
 * kernel makes for that write() failing.  Exits with 0 if there was an Nth.
 */
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

static int open_or_exit(const char *path, int flags)
{
	int fd = open(path, flags);

	if (fd < 0)
		err(2, "%s", path);
	return fd;
}

int main(int argc, char **argv)
{
	int countdown, target;
	char remaining[16];
	bool refused;

	if (argc != 4)
		errx(2, "usage: fail-nth N TEXT FILE");
	countdown = open_or_exit("/proc/thread-self/fail-nth", O_RDWR);
	target = open_or_exit(argv[3], O_WRONLY);

	if (write(countdown, argv[1], strlen(argv[1])) < 0)
		err(2, "fail-nth");
	refused = write(target, argv[2], strlen(argv[2])) < 0;
	if (pread(countdown, remaining, sizeof(remaining), 0) < 1 ||
	    write(countdown, "0", 1) < 0)
		err(2, "fail-nth");

	if (remaining[0] == '0')
		return 0;
	if (refused)
		errx(2, "%s refuses '%s' with no fault", argv[3], argv[2]);
	return 1;
}
