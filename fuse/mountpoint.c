// SPDX-License-Identifier: MIT
#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/fs.h>

#include "common/error.h"
#include "common/mounts.h"
#include "common/text.h"
#include "fuse/mountpoint.h"

static char path[PATH_MAX];
static bool made_folder;

static int unmount_dead(void)
{
	char *const arguments[] = { "fusermount3", "-uzq", "--", path, NULL };
	int status = 1;
	pid_t pid;

	if (!umount2(path, MNT_DETACH | UMOUNT_NOFOLLOW))
		return 0;
	if (!posix_spawnp(&pid, arguments[0], NULL, NULL, arguments, environ))
		TEMP_FAILURE_RETRY(waitpid(pid, &status, 0));
	if (status)
		return failed(
			-EPERM,
			"cannot clear the dead mount on '%s': unmount it as its owner or root",
			QUOTED(path));
	return 0;
}

static void set_immutable(int fd, bool immutable)
{
	int flags;

	if (fd >= 0 && !ioctl(fd, FS_IOC_GETFLAGS, &flags)) {
		flags = immutable ? flags | FS_IMMUTABLE_FL :
				    flags & ~FS_IMMUTABLE_FL;
		ioctl(fd, FS_IOC_SETFLAGS, &flags);
	}
}

/* Through a copy of the parent's mount that has nothing on it.  Only root can. */
static int open_beneath(void)
{
	char parent[PATH_MAX];
	int tree, fd;

	strscpy(parent, path, sizeof(parent));
	tree = open_tree(AT_FDCWD, dirname(parent),
			 OPEN_TREE_CLONE | OPEN_TREE_CLOEXEC);
	if (tree < 0)
		return -1;
	fd = openat(tree, strrchr(path, '/') + 1,
		    O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	close(tree);
	return fd;
}

static bool is_empty(void)
{
	DIR *folder = opendir(path);
	int entries = 0;

	if (!folder)
		return false;
	while (entries <= 2 && readdir(folder))
		entries++;
	closedir(folder);
	return entries <= 2;
}

static int mount_on_folder(struct fuse_session *session)
{
	struct stat status;
	bool guard;
	int fd, err = 0;

	made_folder = !mkdir(path, 0755);
	if (!made_folder && errno != EEXIST)
		return failed(
			-errno,
			"cannot make the folder '%s': %m; choose one that you can write to",
			QUOTED(path));
	fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0 || fstat(fd, &status))
		return failed(
			-errno,
			"cannot mount on '%s': %m; choose a folder of your own",
			QUOTED(path));
	/* One with files in it is somebody's, so its mode is left alone. */
	guard = is_empty() && !(status.st_mode & S_ISVTX);
	/* fusermount3 insists on a folder that its user can write to. */
	if (guard && geteuid())
		fchmod(fd, (status.st_mode & 07777) | 0200);
	if (fuse_session_mount(session, path))
		err = failed(-EIO, "cannot mount on '%s': %s", QUOTED(path),
			     drender_last_error());
	if (guard)
		fchmod(fd, status.st_mode & (err ? 07777 : 07555));
	close(fd);
	if (err && made_folder)
		rmdir(path);
	return err;
}

int mountpoint_mount(struct fuse_session *session, const char *folder)
{
	struct statvfs status;
	int beneath = -1, err;

	/* libfuse's name for a mount that another program has made. */
	if (!strncmp(folder, "/dev/fd/", strlen("/dev/fd/")))
		return fuse_session_mount(session, folder) ? -EBADF : 0;
	err = mount_resolve(folder, path);
	if (err)
		return failed(
			err,
			"cannot mount on '%s': %s; make the folder above it first",
			QUOTED(folder), strerror(-err));
	if (mount_find(path, NULL)) {
		if (!statvfs(path, &status) ||
		    (errno != ENOTCONN && errno != ECONNABORTED))
			return failed(
				-EBUSY,
				"DRender: is on '%s' already: use it, or run 'fusermount3 -u' on it",
				QUOTED(path));
		/* Modes do not stop root, and its writers may be retrying. */
		beneath = open_beneath();
		set_immutable(beneath, true);
		err = unmount_dead();
	}
	err = err ?: mount_on_folder(session);
	set_immutable(beneath, false);
	if (beneath >= 0)
		close(beneath);
	return err;
}

void mountpoint_unmount(struct fuse_session *session)
{
	fuse_session_unmount(session);
	if (made_folder)
		rmdir(path);
}
