/* SPDX-License-Identifier: MIT */
/* What an independent decoder makes of a file. */
#ifndef SELFTESTS_HOST_FS_ORACLE_H
#define SELFTESTS_HOST_FS_ORACLE_H

#include "selftests/host/fs/support.h"

struct expected {
	double *samples; /* interleaved in the order of a WAV file */
	size_t count;
	double tolerance; /* 0 for a lossless file */
};

struct expected oracle_decode(const char *path);
void assert_as_expected(const char *path, const struct expected *expected,
			const double *samples, size_t count);

/* The corpus's audio files, ending with NULL.  Skips the test without them. */
char **corpus_audio(void);

#endif
