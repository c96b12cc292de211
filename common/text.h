/* SPDX-License-Identifier: MIT */
/* Reading what people type, and showing what they cannot be trusted with. */
#ifndef COMMON_TEXT_H
#define COMMON_TEXT_H

#include "common/util.h"

/* Whether word is in the space-separated list, in any letter case. */
bool text_is_one_of(const char *word, const char *list);

/*
 * Reads a signed decimal such as "-44.1", whatever the locale.  Returns what
 * follows it and any spaces, or NULL if there is no number or it is above 10^9.
 */
const char *text_to_thousandths(const char *text, int64_t *thousandths);

/* The length of the well-formed UTF-8 character at text, or 0. */
size_t text_utf8_length(const char *text);

/*
 * Makes text safe for one line of a terminal or log: control characters, stray
 * bytes, quotes and backslashes become C escapes.  Cuts to fit; returns buffer.
 */
char *text_escape(char *buffer, size_t size, const char *text);

/* Escaped and kept short, for a message.  Lasts until the end of the block. */
#define QUOTED(text) text_escape((char[100]){ 0 }, 100, text)

#endif
