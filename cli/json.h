/* SPDX-License-Identifier: MIT */
/*
 * Writes indented JSON to standard output.  The key is NULL for the outermost
 * value and inside an array.
 */
#ifndef CLI_JSON_H
#define CLI_JSON_H

#include "common/util.h"

void json_object(const char *key);
void json_array(const char *key);
/* Closes the innermost object or array. */
void json_end(void);

/* NULL is written as null, and a byte that is not UTF-8 as U+FFFD. */
void json_string(const char *key, const char *value);
void json_integer(const char *key, int64_t value);
/* What is not finite is written as null. */
void json_number(const char *key, double value);
void json_bool(const char *key, bool value);

#endif
