/* SPDX-License-Identifier: MIT */
/* Working the recording drivers from a test; see recorder.h. */
#ifndef SELFTESTS_HOST_AHI_SUPPORT_H
#define SELFTESTS_HOST_AHI_SUPPORT_H

#include "selftests/host/ahi/recorder.h"
#include "selftests/host/support/harness.h"

/* Name is "audio9", "ahi" or "ahi-incomplete". */
char *driver_path(const char *name);
/* Sets $TEST_DRIVER, and forgets what earlier drivers noted and played. */
void driver_options(const char *words);
/* For a "manual" driver that this process has loaded. */
void tick(const char *name, int way, unsigned int times);

/* The calls since the last look, each followed by a space. */
char *take_calls(void);
#define assert_calls(expected) assert_string_equal(take_calls(), expected)
/* What has been played since the last look. */
void *take_played(size_t *bytes);

/*
 * A busy machine can starve any thread, so a run may have a gap of silence and
 * be tried again.  A fault would show in every run.
 */
#define ATTEMPTS 4

/*
 * Apart from silent frames, the sound starts with exactly these stereo frames.
 * Returns whether it does so with no gap.
 */
bool starts_with(struct sound sound, const int16_t *samples, size_t frames);

void assert_contains(const char *text, const char *part);

#endif
