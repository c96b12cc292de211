// SPDX-License-Identifier: MIT
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/locate.h"

/* The program or library that this file was linked into. */
static const char *own_file(void)
{
	static const char marker;
	struct link_map *object;
	Dl_info info;

	if (dladdr1(&marker, &info, (void **)&object, RTLD_DL_LINKMAP) &&
	    object->l_name[0])
		return object->l_name;
	return "/proc/self/exe";
}

static bool is_top_folder(const char *name)
{
	static const char *const names[] = { "bin",   "lib",	 "lib32",
					     "lib64", "libexec", "tests" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!strcmp(name, names[i]))
			return true;
	return false;
}

int locate_file(char *path, size_t size, const char *name)
{
	char prefix[PATH_MAX], *slash;

	snprintf(path, size, "%s", name);
	if (!realpath(own_file(), prefix))
		return -errno;
	do {
		slash = strrchr(prefix, '/');
		if (!slash)
			return -ENOENT;
		*slash = '\0';
	} while (!is_top_folder(slash + 1));

	if ((size_t)snprintf(path, size, "%s/%s", prefix, name) >= size)
		return -ENAMETOOLONG;
	return access(path, F_OK) ? -errno : 0;
}
