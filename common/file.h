/* SPDX-License-Identifier: MIT */
/* Reading small files whole, and the numbers in binary ones. */
#ifndef COMMON_FILE_H
#define COMMON_FILE_H

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/util.h"

/*
 * Returns the length, or a negative errno: -EFBIG if it is limit or more.  The
 * data has a NUL after it, and the caller frees it; after a failure it is NULL.
 */
static inline ssize_t file_read(const char *path, size_t limit, char **data)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY), err = 0;
	size_t length = 0;
	ssize_t got = 1;

	*data = NULL;
	if (fd < 0)
		return -errno;
	*data = malloc(limit);
	if (!*data)
		err = -ENOMEM;
	while (!err && got) {
		got = read(fd, *data + length, limit - length);
		if (got >= 0)
			length += got;
		else if (errno != EINTR)
			err = -errno;
		if (length == limit)
			err = -EFBIG;
	}
	close(fd);
	if (err) {
		free(*data);
		*data = NULL;
		return err;
	}
	(*data)[length] = '\0';
	return length;
}

/* The first line of a sysfs attribute, or "".  Returns buffer. */
static inline char *file_attribute(char *buffer, size_t size,
				   const char *folder, const char *name)
{
	char path[PATH_MAX], *text;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	file_read(path, 4097, &text);
	snprintf(buffer, size, "%.*s", text ? (int)strcspn(text, "\n") : 0,
		 text ? text : "");
	free(text);
	return buffer;
}

static inline uint32_t get_le(const uint8_t *bytes, unsigned int count)
{
	uint32_t value = 0;

	while (count--)
		value = value << 8 | bytes[count];
	return value;
}

#endif
