// SPDX-License-Identifier: MIT
/* Preloaded by "drender run": sends /dev/dsp and DRender:name to the mount. */
#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "common/mounts.h"

static char mount[PATH_MAX];

/* Read once, since the program may clear its environment. */
__attribute__((constructor)) static void find_mount(void)
{
	strscpy(mount, getenv("DRENDER_MOUNT") ?: "", sizeof(mount));
}

static const char *name_in_mount(const char *path)
{
	static const char *const devices[][2] = {
		{ "/dev/dsp", "dsp" },
		{ "/dev/dsp0", "dsp" },
		{ "/dev/sound/dsp", "dsp" },
		{ "/dev/dspW", "dsp,format=s16le" },
		{ "/dev/audio", SUN_AUDIO_NAME },
	};

	if (!strncasecmp(path, MOUNT_SOURCE, strlen(MOUNT_SOURCE)))
		return path + strlen(MOUNT_SOURCE);
	for (size_t i = 0; i < ARRAY_SIZE(devices); i++)
		if (!strcmp(path, devices[i][0]))
			return devices[i][1];
	return NULL;
}

/* Enough for any name, and little enough for a signal handler's stack. */
#define MAPPED_SIZE 1024

static const char *map_path(const char *path, char mapped[MAPPED_SIZE])
{
	const char *name = path && mount[0] ? name_in_mount(path) : NULL;

	if (!name)
		return path;
	/* An empty path fails, where the original would make a real file. */
	if (strlen(mount) + strlen(name) + 2 > MAPPED_SIZE)
		return "";
	stpcpy(stpcpy(stpcpy(mapped, mount), "/"), name);
	return mapped;
}

static bool takes_mode(int flags)
{
	return flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE;
}

/*
 * Defines the C library's symbol under another C name, which keeps its headers
 * from renaming it to a 64-bit or fortified variant.
 */
#define WRAP(type, symbol, parameters, arguments, preparation)  \
	type wrap_##symbol parameters __asm__(#symbol);         \
	type wrap_##symbol parameters                           \
	{                                                       \
		static __typeof__(wrap_##symbol) *_Atomic next; \
		char mapped[MAPPED_SIZE];                       \
		preparation;                                    \
		if (!next)                                      \
			next = dlsym(RTLD_NEXT, #symbol);       \
		path = map_path(path, mapped);                  \
		return next arguments;                          \
	}

#define GET_MODE                                                    \
	va_list more;                                               \
	va_start(more, flags);                                      \
	mode_t mode = takes_mode(flags) ? va_arg(more, mode_t) : 0; \
	va_end(more)

/* clang-format off */
WRAP(int, open, (const char *path, int flags, ...), (path, flags, mode), GET_MODE)
WRAP(int, open64, (const char *path, int flags, ...), (path, flags, mode), GET_MODE)
WRAP(int, openat, (int at, const char *path, int flags, ...), (at, path, flags, mode), GET_MODE)
WRAP(int, openat64, (int at, const char *path, int flags, ...), (at, path, flags, mode), GET_MODE)
WRAP(int, __open_2, (const char *path, int flags), (path, flags),)
WRAP(int, __open64_2, (const char *path, int flags), (path, flags),)
WRAP(int, __openat_2, (int at, const char *path, int flags), (at, path, flags),)
WRAP(int, __openat64_2, (int at, const char *path, int flags), (at, path, flags),)
WRAP(int, creat, (const char *path, mode_t mode), (path, mode),)
WRAP(int, creat64, (const char *path, mode_t mode), (path, mode),)
WRAP(FILE *, fopen, (const char *path, const char *mode), (path, mode),)
WRAP(FILE *, fopen64, (const char *path, const char *mode), (path, mode),)
WRAP(FILE *, freopen, (const char *path, const char *mode, FILE *file), (path, mode, file),)
WRAP(FILE *, freopen64, (const char *path, const char *mode, FILE *file), (path, mode, file),)
WRAP(void *, opendir, (const char *path), (path),)
WRAP(int, unlink, (const char *path), (path),)
WRAP(int, access, (const char *path, int mode), (path, mode),)
WRAP(int, eaccess, (const char *path, int mode), (path, mode),)
WRAP(int, faccessat, (int at, const char *path, int mode, int flags), (at, path, mode, flags),)
WRAP(int, stat, (const char *path, void *status), (path, status),)
WRAP(int, stat64, (const char *path, void *status), (path, status),)
WRAP(int, lstat, (const char *path, void *status), (path, status),)
WRAP(int, lstat64, (const char *path, void *status), (path, status),)
WRAP(int, fstatat, (int at, const char *path, void *status, int flags), (at, path, status, flags),)
WRAP(int, fstatat64, (int at, const char *path, void *status, int flags), (at, path, status, flags),)
WRAP(int, statx, (int at, const char *path, int flags, unsigned int mask, void *status),
     (at, path, flags, mask, status),)
/* clang-format on */
