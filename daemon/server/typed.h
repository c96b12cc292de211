/* SPDX-License-Identifier: MIT */
#ifndef DAEMON_SERVER_TYPED_H
#define DAEMON_SERVER_TYPED_H

#include <stddef.h>

/*
 * Turns text as editors save it into UTF-8 with "\n" line ends.  It takes UTF-16
 * and byte-order marks, and makes typographic spaces, dashes and quotes plain.
 * The caller frees the result.
 */
int typed_text_decode(const char *bytes, size_t size, char **result);

#endif
