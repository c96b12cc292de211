/* SPDX-License-Identifier: MIT */
/* What an independent decoder makes of a file. */
#ifndef SELFTESTS_HOST_FS_ORACLE_H
#define SELFTESTS_HOST_FS_ORACLE_H

#include "selftests/host/fs/support.h"

struct expected {
	const char *path;
	struct sound sound; /* with its channels in the order of a WAV file */
	double tolerance; /* 0 for a lossless file */
};

/* Each list ends with a NULL path. */
struct expected *oracle_decode(char *const *paths);
/* For the corpus's audio files.  Skips the test without them. */
struct expected *oracle_decode_corpus(void);

/* Whether two samples agree.  A lossy file may overshoot, which some clip. */
bool is_as_expected(const struct expected *expected, size_t index,
		    double sample);
void assert_as_expected(const struct expected *expected, const double *samples,
			size_t count);

#endif
