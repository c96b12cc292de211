// SPDX-License-Identifier: GPL-3.0-or-later
/*
 * drender-cd reads and plays one source for libdrender.  It is a program of its
 * own so that libcdio's licence, and a drive's long waits, stay out of its
 * callers.
 */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "cli/cd/disc.h"

/* After this long the drive is closed, so that others can eject the disc. */
#define IDLE_MS 2000
#define PLAY_BLOCKS 15
#define PLAY_QUEUE_SECONDS 3

static const char *source;
static struct disc *disc;
static struct cd_contents told; /* what the caller takes the disc to be */
static bool locked, image_tray_open;
static uint8_t buffer[DRENDER_CD_MAX_READ + 2 * DRENDER_CD_BLOCK_BYTES];

static void reply(int32_t result, const void *data, size_t size)
{
	const char *text = drender_last_error();
	struct iovec parts[] = {
		{ &result, sizeof(result) },
		{ (void *)(result ? text : data),
		  result ? strlen(text) : size },
	};
	struct msghdr message = { .msg_iov = parts, .msg_iovlen = 2 };

	/* A player's caller has often gone.  Any other must not be left waiting. */
	if (sendmsg(STDIN_FILENO, &message, MSG_NOSIGNAL) < 0)
		shutdown(STDIN_FILENO, SHUT_RDWR);
}

static void release_disc(void)
{
	if (disc)
		disc->close(disc);
	disc = NULL;
}

static int load_disc(void)
{
	if (image_tray_open)
		return failed(-ENOMEDIUM, "there is no disc: the tray is open");
	if (disc)
		return 0;
	return paranoia_reads(source) ? paranoia_open(&disc, source) :
					image_open(&disc, source);
}

static int read_contents(void)
{
	int err;

	release_disc();
	err = load_disc();
	if (!err)
		told = disc->contents;
	return err;
}

/* Sound before the first track belongs to it, and a gap to the track before. */
static int check_audio(uint64_t start, uint64_t end)
{
	const struct drender_cd_disc *whole = &told.disc;
	int err = whole->blocks ? load_disc() : read_contents();

	if (err)
		return err;
	if (disc->contents.disc.blocks != whole->blocks ||
	    disc->contents.disc.last_track != whole->last_track)
		return failed(-ESTALE, "the disc has been changed");
	if (start >= end || end > whole->blocks)
		return failed(-ERANGE,
			      "there is no such block; the disc has 0 to %u",
			      whole->blocks - 1);
	for (uint32_t number = whole->first_track; number <= whole->last_track;
	     number++) {
		const struct drender_cd_track *track = &told.tracks[number];

		if (track->flags & DRENDER_CD_DATA &&
		    start < track->start + track->blocks &&
		    (end > track->start || number == whole->first_track))
			return failed(-EMEDIUMTYPE,
				      "track %u holds data, not audio", number);
	}
	return 0;
}

static void answer_read(uint64_t offset, uint32_t size)
{
	uint64_t start = offset / DRENDER_CD_BLOCK_BYTES;
	uint32_t skip = offset % DRENDER_CD_BLOCK_BYTES, blocks;
	int err;

	size = min64(size, DRENDER_CD_MAX_READ);
	blocks = scale64_up(skip + size, 1, DRENDER_CD_BLOCK_BYTES);
	err = check_audio(start, start + blocks) ?:
		      disc->read(disc, start, blocks, buffer);
	reply(err, buffer + skip, size);
}

static void answer_identify(void)
{
	struct drender_cd_identity identity = {
		.flags = locked ? DRENDER_CD_LOCKED : 0,
		.vendor = "DRender",
		.model = "CD image",
		.revision = "1.00",
	};
	int err;

	if (is_drive(source)) {
		err = drive_identify(source, &identity);
	} else {
		err = image_tray_open ? 0 : load_disc();
		identity.flags |= DRENDER_CD_IMAGE |
				  (image_tray_open ? DRENDER_CD_TRAY_OPEN :
						     DRENDER_CD_HAS_DISC);
	}
	reply(err, &identity, sizeof(identity));
}

static int set_tray(bool open)
{
	if (open && locked)
		return failed(-EBUSY, "the tray is locked");
	release_disc();
	told.disc.blocks = 0;
	if (is_drive(source))
		return drive_set_tray(source, open);
	image_tray_open = open;
	return 0;
}

static int set_lock(bool lock)
{
	int err;

	release_disc();
	err = is_drive(source) ? drive_set_lock(source, lock) : 0;
	if (!err)
		locked = lock;
	return err;
}

static int open_stream(struct drender_stream **stream, uint32_t start,
		       uint32_t blocks)
{
	char name[DRENDER_NAME_SIZE];
	struct drender_params params = {
		.size = sizeof(params),
		.format = { DRENDER_S16_LE, CD_RATE, 2, { 0 } },
		.queue_frames = PLAY_QUEUE_SECONDS * CD_RATE,
		/* A drive delivers in bursts, with seeks between them. */
		.start_frames = CD_RATE,
		.name = name,
	};

	cd_stream_name(name, start, blocks, source);
	return drender_stream_open(stream, &params);
}

static int feed(struct drender_stream *stream, uint32_t start, uint32_t end)
{
	disc->conceal = true;
	for (; start < end; start += PLAY_BLOCKS) {
		size_t blocks = min64(end - start, PLAY_BLOCKS);
		ssize_t result = disc->read(disc, start, blocks, buffer);

		if (!result)
			result = drender_stream_write(
				stream, buffer, blocks * CD_FRAMES_PER_BLOCK);
		if (result < 0)
			return result;
	}
	return drender_stream_drain(stream);
}

static void answer_play(uint32_t start, uint32_t blocks)
{
	struct drender_stream *stream = NULL;
	int err;

	if (daemon(true, true))
		err = failed(-errno, "cannot play in the background: %m");
	else
		err = check_audio(start, (uint64_t)start + blocks) ?:
			      open_stream(&stream, start, blocks);
	/* So as not to keep the caller's folder from being unmounted. */
	if (!err && chdir("/"))
		err = failed(-errno, "/: %m");
	reply(err, NULL, 0);
	if (!err)
		reply(feed(stream, start, start + blocks), NULL, 0);
	drender_stream_close(stream);
}

/* Returns whether there may be more. */
static bool answer(const struct cd_request *request)
{
	switch (request->operation) {
	case CD_IDENTIFY:
		answer_identify();
		return true;
	case CD_CONTENTS:
		reply(read_contents(), &told, sizeof(told));
		return true;
	case CD_READ:
		answer_read(request->start, request->count);
		return true;
	case CD_CHECK:
		reply(check_audio(request->start,
				  request->start + request->count),
		      NULL, 0);
		return true;
	case CD_TRAY:
		reply(set_tray(request->count), NULL, 0);
		return true;
	case CD_LOCK:
		reply(set_lock(request->count), NULL, 0);
		return true;
	case CD_PLAY:
		answer_play(request->start, request->count);
		return false;
	default:
		return false;
	}
}

int main(int argc, char **argv)
{
	struct pollfd caller = { .fd = STDIN_FILENO, .events = POLLIN };
	int room = 2 * sizeof(buffer);
	struct cd_request request;

	if (argc != 2 || setsockopt(STDIN_FILENO, SOL_SOCKET, SO_SNDBUF, &room,
				    sizeof(room))) {
		fputs("drender-cd is run by libdrender; see drender help cd\n",
		      stderr);
		return EXIT_FAILURE;
	}
	source = argv[1];
	closefrom(STDERR_FILENO + 1);
	do {
		if (disc && is_drive(source) && !poll(&caller, 1, IDLE_MS))
			release_disc();
	} while (recv(STDIN_FILENO, &request, sizeof(request), 0) ==
			 sizeof(request) &&
		 answer(&request));
	release_disc();
	return EXIT_SUCCESS;
}
