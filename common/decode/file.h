/* SPDX-License-Identifier: MIT */
/* Reads any sound file, or pipe, as PCM.  These calls block. */
#ifndef COMMON_DECODE_FILE_H
#define COMMON_DECODE_FILE_H

#include <drender/drender.h>

struct sound_file;

/*
 * Data without a header has the format raw, or is refused if that is NULL.  The
 * descriptor stays the caller's.
 */
int sound_file_open(struct sound_file **file, int fd,
		    const struct drender_format *raw);
void sound_file_close(struct sound_file *file);

/*
 * Returns a number of frames, 0 at the end, or an error; -EINTR may be tried
 * again.  The data lasts until the next call, which may give another format.
 */
ssize_t sound_file_read(struct sound_file *file, struct drender_format *format,
			const void **data, size_t max_frames);

#endif
