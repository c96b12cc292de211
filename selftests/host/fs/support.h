/* SPDX-License-Identifier: MIT */
/* What the filesystem's tests share, on top of the harness. */
#ifndef SELFTESTS_HOST_FS_SUPPORT_H
#define SELFTESTS_HOST_FS_SUPPORT_H

#include <drender/drender.h>

#include "selftests/host/support/harness.h"

#define RATE 48000
#define STEREO "rate=48000,channels=2,format=s16le"
#define FFMPEG "ffmpeg -nostdin -v error -y"

/*
 * Starts a daemon pinned at RATE, unless the options say otherwise, mounted on
 * "fs" in the scratch folder.  Skips the test where FUSE cannot be used.
 */
pid_t mount_up(const char *options);
char *in_mount(const char *name);
int open_in_mount(const char *name, int flags);
void write_all(int fd, const void *data, size_t size);

/*
 * Runs shell commands in the scratch folder, and gives their output.  Each must
 * succeed; "fails 'COMMAND'" is for one that must not.
 */
__printf(1, 2) char *run(const char *format, ...);
/* Starts "exec COMMAND" there. */
__printf(1, 2) pid_t run_in_background(const char *format, ...);
/* Returns as waitpid() does; the test fails if it takes 20 s. */
int wait_for_exit(pid_t pid);
/* Waits until shell commands succeed. */
__printf(1, 2) void wait_until(const char *format, ...);

/* Stereo noise at RATE, saved as NAME.raw and NAME.wav. */
int16_t *save_noise(const char *name, size_t frames, uint32_t seed);

/* Takes out the silent frames, which a busy machine may add to. */
struct sound without_gaps(struct sound sound);
#define recording_without_gaps() without_gaps(daemon_recording())

/* The id in the first line of "status". */
unsigned int first_stream(void);
pid_t drenderfs_pid(void);

#endif
