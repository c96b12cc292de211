// SPDX-License-Identifier: GPL-3.0-or-later
/* A disc read by libcdio, with paranoia to check and align what a drive gives. */
#include <endian.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include <cdio/cdio.h>
#include <cdio/logging.h>
#include <cdio/paranoia/cdda.h>
#include <cdio/paranoia/paranoia.h>

#include "cli/cd/disc.h"
#include "common/text.h"

/* The lead-out, lead-in and pregap between an Enhanced CD's two sessions. */
#define SESSION_GAP_BLOCKS 11400

struct paranoid_disc {
	struct disc disc;
	CdIo_t *cdio;
	cdrom_drive_t *drive; /* from the first read */
	cdrom_paranoia_t *paranoia;
	/* Reads often share a block, and going back would make the drive seek. */
	int64_t latest;
	uint16_t block[DRENDER_CD_BLOCK_BYTES / 2];
};

/* Neither library gives its callback a context. */
static char complaint[200];
static bool skipped;

static void note_complaint(cdio_log_level_t level, const char *message)
{
	if (level >= CDIO_LOG_WARN && !*complaint)
		text_escape(complaint, sizeof(complaint), message);
}

static void note_progress(long position, paranoia_cb_mode_t event)
{
	skipped |= event == PARANOIA_CB_SKIP;
}

static driver_id_t driver_for(const char *path)
{
	const char *extension = strrchr(path, '.') ?: "";

	if (is_drive(path))
		return DRIVER_DEVICE;
	if (text_is_one_of(extension, ".toc"))
		return DRIVER_CDRDAO;
	return text_is_one_of(extension, ".nrg") ? DRIVER_NRG : DRIVER_UNKNOWN;
}

bool paranoia_reads(const char *path)
{
	return driver_for(path) != DRIVER_UNKNOWN;
}

static int start_paranoia(struct paranoid_disc *disc)
{
	if (!disc->drive)
		disc->drive = cdio_cddap_identify_cdio(disc->cdio,
						       CDDA_MESSAGE_FORGETIT,
						       NULL);
	if (disc->drive) {
		/* MMC fixes the byte order; paranoia's guess can be wrong. */
		disc->drive->bigendianp = 0;
		if (!cdio_cddap_open(disc->drive))
			disc->paranoia = cdio_paranoia_init(disc->drive);
	}
	if (!disc->paranoia)
		return failed(-EIO,
			      "the drive cannot read audio from this disc");
	cdio_paranoia_modeset(disc->paranoia,
			      disc->disc.conceal ?
				      PARANOIA_MODE_OVERLAP :
				      PARANOIA_MODE_FULL &
					      ~PARANOIA_MODE_NEVERSKIP);
	return 0;
}

static int read_block(struct paranoid_disc *disc, uint32_t number)
{
	bool in_place = disc->latest >= 0 && number == disc->latest + 1;
	const int16_t *samples = NULL;

	disc->latest = -1;
	skipped = false;
	if (in_place ||
	    cdio_paranoia_seek(disc->paranoia, number, SEEK_SET) >= 0)
		samples = cdio_paranoia_read(disc->paranoia, note_progress);
	if (!samples || (skipped && !disc->disc.conceal))
		return failed(
			-EIO,
			"cannot read block %u; the disc may be dirty or scratched",
			number);
	for (size_t i = 0; i < ARRAY_SIZE(disc->block); i++)
		disc->block[i] = htole16(samples[i]);
	disc->latest = number;
	return 0;
}

static int read_blocks(struct disc *base, uint32_t start, uint32_t blocks,
		       uint8_t *data)
{
	struct paranoid_disc *disc = container_of(base, struct paranoid_disc,
						  disc);
	int err = disc->paranoia ? 0 : start_paranoia(disc);

	for (size_t i = 0; !err && i < blocks; i++) {
		if ((int64_t)(start + i) != disc->latest)
			err = read_block(disc, start + i);
		memcpy(data + i * sizeof(disc->block), disc->block,
		       sizeof(disc->block));
	}
	return err;
}

static void close_disc(struct disc *base)
{
	struct paranoid_disc *disc = container_of(base, struct paranoid_disc,
						  disc);

	if (disc->paranoia)
		cdio_paranoia_free(disc->paranoia);
	if (disc->drive)
		cdio_cddap_close_no_free_cdio(disc->drive);
	cdio_destroy(disc->cdio);
	free(disc);
}

/* Track 0 is the disc. */
static void read_text(CdIo_t *cdio, track_t track, char *title, char *performer)
{
	const cdtext_t *text = cdio_get_cdtext(cdio);

	if (!text)
		return;
	snprintf(title, DRENDER_NAME_SIZE, "%s",
		 cdtext_get_const(text, CDTEXT_FIELD_TITLE, track) ?: "");
	snprintf(performer, DRENDER_NAME_SIZE, "%s",
		 cdtext_get_const(text, CDTEXT_FIELD_PERFORMER, track) ?: "");
}

static uint32_t track_flags(CdIo_t *cdio, track_t number)
{
	uint32_t flags = 0;

	if (cdio_get_track_copy_permit(cdio, number) == CDIO_TRACK_FLAG_TRUE)
		flags |= DRENDER_CD_COPY_PERMITTED;
	if (cdio_get_track_format(cdio, number) != TRACK_FORMAT_AUDIO)
		return flags | DRENDER_CD_DATA;
	if (cdio_get_track_preemphasis(cdio, number) == CDIO_TRACK_FLAG_TRUE)
		flags |= DRENDER_CD_PRE_EMPHASIS;
	if (cdio_get_track_channels(cdio, number) == 4)
		flags |= DRENDER_CD_FOUR_CHANNELS;
	return flags;
}

static int read_tracks(CdIo_t *cdio, struct cd_contents *contents)
{
	lsn_t end = contents->disc.blocks, session = 0;

	cdio_get_last_session(cdio, &session);
	for (track_t number = contents->disc.last_track;
	     number >= contents->disc.first_track; number--) {
		struct drender_cd_track *track = &contents->tracks[number];
		lsn_t start = cdio_get_track_lsn(cdio, number);

		if (start < 0 || start >= end)
			return failed(
				-EBADMSG,
				"the table of contents has track %u out of order",
				number);
		track->flags = track_flags(cdio, number);
		track->start = start;
		track->blocks = end - start;
		if (end == session && track->blocks > SESSION_GAP_BLOCKS)
			track->blocks -= SESSION_GAP_BLOCKS;
		read_text(cdio, number, track->title, track->performer);
		end = start;
	}
	return 0;
}

static int read_contents(CdIo_t *cdio, struct cd_contents *contents)
{
	struct drender_cd_disc *disc = &contents->disc;
	unsigned int first = cdio_get_first_track_num(cdio);
	unsigned int count = cdio_get_num_tracks(cdio);
	lsn_t end = cdio_get_track_lsn(cdio, CDIO_CDROM_LEADOUT_TRACK);
	char *catalogue;

	if (!first || !count || first + count - 1 > CD_MAX_TRACKS || end <= 0)
		return failed(-EMEDIUMTYPE,
			      "the disc has no table of contents");
	disc->first_track = first;
	disc->last_track = first + count - 1;
	disc->blocks = end;
	catalogue = cdio_get_mcn(cdio);
	if (catalogue && catalogue[strspn(catalogue, "0")])
		snprintf(disc->catalogue, sizeof(disc->catalogue), "%s",
			 catalogue);
	cdio_free(catalogue);
	read_text(cdio, 0, disc->title, disc->performer);
	return read_tracks(cdio, contents);
}

int paranoia_open(struct disc **result, const char *path)
{
	int err = is_drive(path) ? drive_check_disc(path) : 0;
	struct paranoid_disc *disc;

	if (err)
		return err;
	disc = calloc(1, sizeof(*disc));
	if (!disc)
		return failed(-ENOMEM, "no memory for a disc");
	*complaint = '\0';
	cdio_log_set_handler(note_complaint);
	disc->disc.read = read_blocks;
	disc->disc.close = close_disc;
	disc->latest = -1;
	disc->cdio = cdio_open(path, driver_for(path));
	if (disc->cdio)
		err = read_contents(disc->cdio, &disc->disc.contents);
	else
		err = failed(-EBADMSG, "cannot read %s%s%s", QUOTED(path),
			     *complaint ? ": " : "", complaint);
	if (err)
		close_disc(&disc->disc);
	else
		*result = &disc->disc;
	return err;
}
