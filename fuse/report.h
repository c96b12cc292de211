/* SPDX-License-Identifier: MIT */
/* A program sees only an errno, so the reasons are kept where people can look. */
#ifndef FUSE_REPORT_H
#define FUSE_REPORT_H

#include <stdio.h>

#include "fuse/caller.h"

/* One line on standard error. */
__printf(1, 2) void report_line(const char *format, ...);

/* Logs drender_last_error(), and keeps it for report_print(). */
void report_failure(const char *name, const struct drender_user *user);

/* The recent failures that the caller may see, a line each. */
void report_print(FILE *out, const struct caller *caller);

#endif
