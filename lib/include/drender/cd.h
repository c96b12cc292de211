/* SPDX-License-Identifier: MIT */
/*
 * Audio CDs, in a drive or as a BIN/CUE image.  A separate program reads them,
 * with the caller's rights.  Errors and sized structures are as in
 * <drender/drender.h>.
 *
 * Addresses are logical blocks: block 0 is at 00:02:00 on the disc.
 *
 * -ENODEV: no drive.  -ENOMEDIUM: no disc.  -ENOENT: no such track or image.
 * -ERANGE: no such block.  -EMEDIUMTYPE: not audio.  -EBUSY: the tray is locked.
 * -EBADMSG: a faulty image.  -EPIPE: the reader has died, so open it again.
 */
#ifndef DRENDER_CD_H
#define DRENDER_CD_H

#include <drender/drender.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A block is 1/75 s of 44100 Hz stereo, as DRENDER_S16_LE. */
#define DRENDER_CD_BLOCK_BYTES 2352
#define DRENDER_CD_BLOCKS_PER_SECOND 75
#define DRENDER_CD_WAV_HEADER_BYTES 44
/* The most that one read on a non-blocking handle gives. */
#define DRENDER_CD_MAX_READ 131072

/*
 * Names a drive, counting from 0: $DRENDER_CD if that is set, then the machine's
 * own.  Returns 1, or 0 past the last.
 */
int drender_cd_drive(unsigned int index, char *source, size_t size);

struct drender_cd;

enum drender_cd_flags {
	/*
	 * A call that needs the disc returns -EAGAIN.  Poll drender_cd_fd(), then
	 * make the same call again; a different one abandons it.  The playback
	 * calls wait all the same.
	 */
	DRENDER_CD_NONBLOCK = 1 << 0,
};

/*
 * The source is a device, a cue sheet or its image; NULL is the first drive.
 * This does not wait for it: a fault in it shows in the calls that follow.
 */
int drender_cd_open(struct drender_cd **cd, const char *source,
		    unsigned int flags);

/* Playback carries on, as it does in a drive.  NULL is allowed. */
void drender_cd_close(struct drender_cd *cd);

/* Readable when a call that returned -EAGAIN should be made again. */
int drender_cd_fd(struct drender_cd *cd);

enum drender_cd_drive_flags {
	DRENDER_CD_IMAGE = 1 << 0,
	DRENDER_CD_HAS_DISC = 1 << 1,
	DRENDER_CD_TRAY_OPEN = 1 << 2,
	DRENDER_CD_NOT_READY = 1 << 3, /* as while a disc spins up */
	DRENDER_CD_LOCKED = 1 << 4, /* through this handle */
};

struct drender_cd_identity {
	uint32_t size;
	uint32_t flags; /* enum drender_cd_drive_flags */
	char vendor[12]; /* up to 8 characters */
	char model[20]; /* up to 16 */
	char revision[8]; /* up to 4 */
};

int drender_cd_identify(struct drender_cd *cd,
			struct drender_cd_identity *identity);

/* Text is UTF-8 as the disc gave it, so escape it; it is often empty. */
struct drender_cd_disc {
	uint32_t size;
	uint32_t first_track;
	uint32_t last_track;
	uint32_t blocks; /* where the lead-out starts */
	char catalogue[16];
	char title[DRENDER_NAME_SIZE];
	char performer[DRENDER_NAME_SIZE];
};

/* The control bits of the Q sub-channel. */
enum drender_cd_track_flags {
	DRENDER_CD_PRE_EMPHASIS = 1 << 0,
	DRENDER_CD_COPY_PERMITTED = 1 << 1,
	DRENDER_CD_DATA = 1 << 2,
	DRENDER_CD_FOUR_CHANNELS = 1 << 3,
};

/* A track runs from its index 1 to the next track's, so it ends with any gap. */
struct drender_cd_track {
	uint32_t size;
	uint32_t flags; /* enum drender_cd_track_flags */
	uint32_t start;
	uint32_t blocks;
	char title[DRENDER_NAME_SIZE];
	char performer[DRENDER_NAME_SIZE];
};

/* Reads the table of contents afresh, so it notices a change of disc. */
int drender_cd_contents(struct drender_cd *cd, struct drender_cd_disc *disc);

/* From the contents last read; it never waits once they have been. */
int drender_cd_track(struct drender_cd *cd, unsigned int number,
		     struct drender_cd_track *track);

/* Reads all the blocks or fails.  Returns 0. */
int drender_cd_read(struct drender_cd *cd, uint32_t start, uint32_t blocks,
		    void *data);

/*
 * Reads from a track as if from a WAV file, of DRENDER_CD_WAV_HEADER_BYTES and
 * then its blocks.  Returns the bytes read, which are 0 at the end.
 */
ssize_t drender_cd_read_wav(struct drender_cd *cd, unsigned int track,
			    uint64_t offset, void *data, size_t size);

/* An image acts as if it were in a drive of this handle's own. */
int drender_cd_set_tray(struct drender_cd *cd, int open);
int drender_cd_set_lock(struct drender_cd *cd, int locked);

/*
 * Plays through the daemon in the background, in place of whatever this source
 * was playing.  Any handle on the source can then pause, stop or watch it.
 */
int drender_cd_play(struct drender_cd *cd, uint32_t start, uint32_t blocks);
/* One track, or from it to the last audio track that follows it. */
int drender_cd_play_track(struct drender_cd *cd, unsigned int track,
			  int to_end);
/* -ESRCH: nothing is playing. */
int drender_cd_pause(struct drender_cd *cd, int paused);
int drender_cd_stop(struct drender_cd *cd);

/* The numbers are those of RISC OS's CD_AudioStatus. */
enum drender_cd_state {
	DRENDER_CD_PLAYING = 0,
	DRENDER_CD_PAUSED = 1,
	DRENDER_CD_FINISHED = 3, /* what this handle played has ended */
	DRENDER_CD_FAILED = 4, /* or has failed; see drender_last_error() */
	DRENDER_CD_IDLE = 5,
};

struct drender_cd_status {
	uint32_t size;
	uint32_t state; /* enum drender_cd_state */
	uint32_t position; /* the block being heard, if playing or paused */
	uint32_t end; /* the block at which it will stop */
};

int drender_cd_status(struct drender_cd *cd, struct drender_cd_status *status);

#ifdef __cplusplus
}
#endif

#endif
