/* SPDX-License-Identifier: MIT */
/* Finding our own files, in the build tree or wherever they were installed. */
#ifndef COMMON_LOCATE_H
#define COMMON_LOCATE_H

#include "common/util.h"

/*
 * Turns a name such as "bin/drenderfs" or "libexec/drender/NAME" into a path in
 * the tree that holds the calling program or library.  Returns 0, or a negative
 * errno value if there is no such file.
 */
int locate_file(char *path, size_t size, const char *name);

#endif
