/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A disc, wherever its blocks come from.  Failures go through failed(). */
#ifndef CLI_CD_DISC_H
#define CLI_CD_DISC_H

#include "common/error.h"
#include "common/cd.h"

struct disc {
	struct cd_contents contents;
	/* Patch over what cannot be read, as a player does, and do not fail. */
	bool conceal;
	/* The blocks are known to be audio. */
	int (*read)(struct disc *disc, uint32_t start, uint32_t blocks,
		    uint8_t *data);
	void (*close)(struct disc *disc);
};

/* From a cue sheet, or from an image that has one beside it. */
int image_open(struct disc **disc, const char *path);

/* Through libcdio: a drive, or a cdrdao or Nero image. */
bool paranoia_reads(const char *path);
int paranoia_open(struct disc **result, const char *path);

bool is_drive(const char *path);
int drive_identify(const char *path, struct drender_cd_identity *identity);
int drive_check_disc(const char *path);
/* The kernel may refuse these while anyone else has the drive open. */
int drive_set_tray(const char *path, bool open);
int drive_set_lock(const char *path, bool locked);

#endif
