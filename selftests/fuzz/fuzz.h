/* SPDX-License-Identifier: MIT */
/* What a fuzz target defines, and helps itself to. */
#ifndef SELFTESTS_FUZZ_FUZZ_H
#define SELFTESTS_FUZZ_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Returns 0. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* For what must hold whatever the input. */
#define fuzz_assert(condition)                                            \
	do {                                                              \
		if (!(condition)) {                                       \
			fprintf(stderr, "%s:%d: %s is false\n", __FILE__, \
				__LINE__, #condition);                    \
			abort();                                          \
		}                                                         \
	} while (0)

/* The input with a terminating zero.  The caller frees it. */
static inline char *fuzz_string(const uint8_t *data, size_t size)
{
	char *text = calloc(1, size + 1);

	fuzz_assert(text);
	return size ? memcpy(text, data, size) : text;
}

#endif
