// SPDX-License-Identifier: MIT
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <mntent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/mounts.h"

int mount_resolve(const char *folder, char *path)
{
	char above[PATH_MAX], last[PATH_MAX];
	const char *name;
	size_t length;

	if (!strscpy(above, folder, sizeof(above)))
		return -ENAMETOOLONG;
	strscpy(last, folder, sizeof(last));
	name = basename(last);
	if (!realpath(dirname(above), path))
		return -errno;
	length = path[1] ? strlen(path) : 0;
	path[length++] = '/';
	if (!strscpy(path + length, name, PATH_MAX - length))
		return -ENAMETOOLONG;
	/* The last part may yet be a link, or "..". */
	if (!mount_find(path, NULL) && realpath(path, above))
		strscpy(path, above, PATH_MAX);
	return 0;
}

/* 0 for a mount that will not do. */
static int preference(const struct mntent *entry, const char *path)
{
	const char *owner = hasmntopt(entry, "user_id");

	if (strcmp(entry->mnt_type, "fuse." MOUNT_SUBTYPE) != 0)
		return 0;
	if (path)
		return !strcmp(entry->mnt_dir, path);
	if (owner && strtoul(owner + strlen("user_id="), NULL, 10) == getuid())
		return 2;
	return hasmntopt(entry, "allow_other") ? 1 : 0;
}

bool mount_find(const char *path, char *found)
{
	FILE *table = setmntent("/proc/self/mounts", "re");
	char line[2 * PATH_MAX];
	struct mntent entry;
	int best = 0;

	if (!table)
		return false;
	while (getmntent_r(table, &entry, line, sizeof(line))) {
		int rank = preference(&entry, path);

		if (!rank || rank < best)
			continue;
		best = rank;
		if (found)
			strscpy(found, entry.mnt_dir, PATH_MAX);
	}
	endmntent(table);
	return best;
}
