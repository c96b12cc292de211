/* SPDX-License-Identifier: MIT */
/* The text that goes with an errno, for libdrender and drenderd alike. */
#ifndef COMMON_ERROR_H
#define COMMON_ERROR_H

#include <drender/drender.h>

#include "common/util.h"

#define ERROR_TEXT_SIZE 320

/* The arguments may include drender_last_error(), to add context to it. */
__printf(1, 2) void drender_set_error(const char *format, ...);

/* Sets the text, then gives err: "return failed(-EINVAL, ...)". */
#define failed(err, ...)                        \
	({                                      \
		int failure = (err);            \
		drender_set_error(__VA_ARGS__); \
		failure;                        \
	})

#endif
