// SPDX-License-Identifier: MIT
#include <errno.h>
#include <limits.h>
#include <sys/stat.h>

#include "common/util.h"
#include "daemon/server/folder.h"

int make_folders_for(const char *path)
{
	char folder[PATH_MAX];

	strscpy(folder, path, sizeof(folder));
	for (char *slash = folder;
	     *slash && (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		if (mkdir(folder, 0755) && errno != EEXIST)
			return -1;
		*slash = '/';
	}
	return 0;
}
