/* SPDX-License-Identifier: MIT */
/* What a name in the mount asks for, as in "capture.wav,rate=16k". */
#ifndef FUSE_NAME_H
#define FUSE_NAME_H

#include <drender/drender.h>

#include "common/util.h"

#define MAX_LATENCY_MS 10000

enum file_kind {
	FILE_PLAY,
	FILE_DSP,
	FILE_CAPTURE,
	FILE_MONITOR,
	FILE_CTL,
	FILE_STATUS,
	FILE_DEVICES,
	FILE_CALLERS,
	FILE_CD_TRACK,
};

/* What the name does not give is 0. */
struct name_options {
	struct drender_format format;
	float volume_db;
	unsigned int latency_ms;
	bool wav; /* a recording starts with a header */
	bool mpeg; /* the ending promises MP3 */
	char device[DRENDER_NAME_SIZE];
};

/* The names that a listing shows, counting from 0; NULL after the last. */
const char *name_listed(size_t index);

enum file_kind name_kind(const char *name);
int name_parse(const char *name, struct name_options *options);

/* Replaces the fields of format that the name gave. */
void name_apply_format(const struct name_options *options,
		       struct drender_format *format);

#endif
