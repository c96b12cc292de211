/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Cue sheets: how image files make up a disc.  Nothing here touches a file. */
#ifndef CLI_CD_CUE_H
#define CLI_CD_CUE_H

#include "common/util.h"
#include "common/cd.h"

#define CUE_MAX_FILES (2 * CD_MAX_TRACKS)
#define CUE_MAX_MARKS (2 * CD_MAX_TRACKS)
#define CUE_SILENCE (-1)

enum cue_file_type {
	CUE_BINARY,
	CUE_MOTOROLA, /* big-endian */
	CUE_WAVE,
};

struct cue_file {
	const char *name; /* in the text that was parsed */
	enum cue_file_type type;
	uint64_t start; /* of its blocks, in bytes */
	uint64_t bytes;
};

/* An INDEX 00 or 01. */
struct cue_mark {
	unsigned int file;
	uint32_t block; /* in that file */
	uint32_t silence; /* blocks that go before it and are in no file */
	unsigned int block_bytes; /* in the file, from here on */
	unsigned int track; /* that starts here; 0 for an INDEX 00 */
};

/* A run of the disc's blocks that are together in one file. */
struct cue_extent {
	uint32_t start;
	uint32_t blocks;
	int file; /* or CUE_SILENCE */
	uint64_t offset; /* in bytes, from the file's start field */
};

struct cue {
	struct cd_contents contents;
	struct cue_file files[CUE_MAX_FILES];
	struct cue_mark marks[CUE_MAX_MARKS];
	struct cue_extent extents[2 * CUE_MAX_MARKS + CUE_MAX_FILES + 1];
	unsigned int file_count;
	unsigned int mark_count;
	unsigned int extent_count;
	uint32_t silence; /* a PREGAP or POSTGAP that no mark has taken yet */
};

/* Starts from a zeroed cue, and cuts up the text. */
int cue_parse(struct cue *cue, char *text);

/* Places the tracks and makes the extents, once each file's bytes are set. */
int cue_lay_out(struct cue *cue);

#endif
