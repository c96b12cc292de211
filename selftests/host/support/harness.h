/* SPDX-License-Identifier: MIT */
/*
 * Runs a private drenderd for a test and reads back what it played.  Anything
 * that goes wrong here fails the test.
 */
#ifndef SELFTESTS_HOST_SUPPORT_HARNESS_H
#define SELFTESTS_HOST_SUPPORT_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>
#include <sys/types.h>

#include "common/util.h"

/*
 * Each test gets an empty scratch folder, $SCRATCH, with $DRENDER_SOCKET in it.
 * $BUILD is the build tree, whose programs lead $PATH.  Afterwards the daemon
 * is stopped and the folder removed.
 */
#define harness_test(test) \
	cmocka_unit_test_setup_teardown(test, harness_setup, harness_teardown)
int harness_setup(void **state);
int harness_teardown(void **state);

/* Strings and samples that the harness returns last until the test ends. */
void *test_memory(size_t bytes);
__printf(1, 2) char *test_printf(const char *format, ...);
char *scratch_path(const char *name);
char *read_whole_file(const char *path, size_t *size);
void write_whole_file(const char *path, const void *data, size_t size);

/* Skips the test if $CORPUS is not set. */
char *corpus_path(const char *name);

/* Runs sh; returns its exit status.  output, if any, gets stdout and stderr. */
__printf(2, 3) int shell(char **output, const char *format, ...);

/*
 * Returns the daemon's pid once it is ready.  Options are shell words, such as
 * "--rate 48000 --mount $SCRATCH/fs".  It finds no sound cards, its state is in
 * $SCRATCH/state, and without --output it records to $SCRATCH/out.wav.
 */
pid_t daemon_start(const char *options);
/* Stops it with SIGTERM and checks that it exits cleanly. */
void daemon_stop(void);
void daemon_kill(void);
char *daemon_log(void);

/* Interleaved, with full scale 1.0. */
struct sound {
	unsigned int rate;
	unsigned int channels;
	size_t frames;
	double *samples;
};

struct sound sound_read_wav(const char *path);
/* Stops the daemon and reads out.wav. */
struct sound daemon_recording(void);
/* Without the frames of exact silence at each end. */
struct sound sound_trim(struct sound sound);
struct sound sound_slice(struct sound sound, size_t first, size_t frames);
/* The amplitude of one frequency in one channel, through a Hann window. */
double sound_amplitude(struct sound sound, unsigned int channel, double hz);
double sound_peak(struct sound sound, unsigned int channel);
/* The whole sound is exactly these interleaved samples. */
void assert_sound_s16(struct sound sound, const int16_t *samples,
		      size_t frames);

/* Seeded noise within +-peak, with no zero in it. */
int16_t *make_noise(size_t samples, int peak, uint32_t seed);
/* A sine, the same on every channel. */
int16_t *make_tone(size_t frames, unsigned int channels, unsigned int rate,
		   double hz, int peak);

#endif
