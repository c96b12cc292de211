// SPDX-License-Identifier: MIT
/* Drives, their contents and their sound. */
#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/text.h"
#include "common/wav.h"
#include "lib/cd/reader.h"

static int give_name(char *source, size_t size, const char *name)
{
	if ((size_t)snprintf(source, size, "%s", name) >= size)
		return failed(-ENOBUFS, "no room for the name %s",
			      QUOTED(name));
	return 1;
}

int drender_cd_drive(unsigned int index, char *source, size_t size)
{
	const char *chosen = secure_getenv("DRENDER_CD");
	glob_t drives;
	int result = 0;

	if (chosen && *chosen && !index--)
		return give_name(source, size, chosen);
	if (glob("/dev/sr[0-9]*", 0, NULL, &drives))
		return 0;
	if (index < drives.gl_pathc)
		result = give_name(source, size, drives.gl_pathv[index]);
	globfree(&drives);
	return result;
}

/* Every name for one source must find the same stream. */
static int resolve(char *path, const char *source)
{
	char first[PATH_MAX];

	if (!source) {
		int found = drender_cd_drive(0, first, sizeof(first));

		if (found <= 0)
			return found ?:
				       failed(-ENODEV,
					      "there is no CD drive; name a device or a cue sheet");
		source = first;
	}
	/* The reader reports a missing file, which may be there by then. */
	if (!realpath(source, path))
		strscpy(path, source, PATH_MAX);
	return 0;
}

int drender_cd_open(struct drender_cd **cd, const char *source,
		    unsigned int flags)
{
	struct drender_cd *handle;
	int err;

	*cd = NULL;
	if (flags & ~DRENDER_CD_NONBLOCK)
		return failed(-EINVAL, "unknown CD flags %#x", flags);
	handle = calloc(1, sizeof(*handle));
	if (!handle)
		return failed(-ENOMEM, "no memory for a CD");
	err = resolve(handle->source, source);
	if (!err)
		err = reader_start(&handle->reader, handle->source);
	if (err) {
		free(handle);
		return err;
	}
	pthread_mutex_init(&handle->lock, NULL);
	handle->reader.nonblock = flags & DRENDER_CD_NONBLOCK;
	handle->player_fd = -1;
	handle->outcome = DRENDER_CD_IDLE;
	*cd = handle;
	return 0;
}

void drender_cd_close(struct drender_cd *cd)
{
	if (!cd)
		return;
	reader_stop(&cd->reader);
	if (cd->player_fd >= 0)
		close(cd->player_fd);
	if (cd->daemon)
		drender_disconnect(cd->daemon);
	pthread_mutex_destroy(&cd->lock);
	free(cd);
}

int drender_cd_fd(struct drender_cd *cd)
{
	return cd->reader.fd;
}

int cd_copy_out(void *to, const void *from, size_t size)
{
	uint32_t room = *(uint32_t *)to;

	if (room <= sizeof(room))
		return failed(-EINVAL, "set the structure's size first");
	memcpy(to, from, min64(room, size));
	*(uint32_t *)to = room;
	return 0;
}

int drender_cd_identify(struct drender_cd *cd,
			struct drender_cd_identity *identity)
{
	struct drender_cd_identity answer;
	int err;

	pthread_mutex_lock(&cd->lock);
	err = reader_call(&cd->reader,
			  (struct cd_request){ .operation = CD_IDENTIFY },
			  &answer, sizeof(answer));
	pthread_mutex_unlock(&cd->lock);
	return err ?: cd_copy_out(identity, &answer, sizeof(answer));
}

static int read_contents(struct drender_cd *cd)
{
	int err = reader_call(&cd->reader,
			      (struct cd_request){ .operation = CD_CONTENTS },
			      &cd->contents, sizeof(cd->contents));

	if (err != -EAGAIN)
		cd->has_contents = !err;
	return err;
}

int drender_cd_contents(struct drender_cd *cd, struct drender_cd_disc *disc)
{
	int err;

	pthread_mutex_lock(&cd->lock);
	err = read_contents(cd) ?:
		      cd_copy_out(disc, &cd->contents.disc, sizeof(*disc));
	pthread_mutex_unlock(&cd->lock);
	return err;
}

int cd_find_track(struct drender_cd *cd, unsigned int number,
		  const struct drender_cd_track **track)
{
	const struct drender_cd_disc *disc = &cd->contents.disc;
	int err = cd->has_contents ? 0 : read_contents(cd);

	if (err)
		return err;
	if (number < disc->first_track || number > disc->last_track)
		return failed(-ENOENT,
			      "there is no track %u; the disc has %u to %u",
			      number, disc->first_track, disc->last_track);
	*track = &cd->contents.tracks[number];
	return 0;
}

int drender_cd_track(struct drender_cd *cd, unsigned int number,
		     struct drender_cd_track *track)
{
	const struct drender_cd_track *found;
	int err;

	pthread_mutex_lock(&cd->lock);
	err = cd_find_track(cd, number, &found) ?:
		      cd_copy_out(track, found, sizeof(*found));
	pthread_mutex_unlock(&cd->lock);
	return err;
}

static int read_bytes(struct drender_cd *cd, uint64_t start, char *data,
		      uint64_t size)
{
	int err = 0;

	if (cd->reader.nonblock && size > DRENDER_CD_MAX_READ)
		return failed(-EINVAL,
			      "a non-blocking CD read takes at most %d bytes",
			      DRENDER_CD_MAX_READ);
	for (uint64_t done = 0; !err && done < size;
	     done += DRENDER_CD_MAX_READ) {
		uint32_t count = min64(size - done, DRENDER_CD_MAX_READ);

		err = reader_call(&cd->reader,
				  (struct cd_request){ CD_READ, count,
						       start + done },
				  data + done, count);
	}
	return err;
}

int drender_cd_read(struct drender_cd *cd, uint32_t start, uint32_t blocks,
		    void *data)
{
	int err;

	pthread_mutex_lock(&cd->lock);
	err = read_bytes(cd, (uint64_t)start * DRENDER_CD_BLOCK_BYTES, data,
			 (uint64_t)blocks * DRENDER_CD_BLOCK_BYTES);
	pthread_mutex_unlock(&cd->lock);
	return err;
}

static void copy_wav_header(void *data, size_t offset, size_t size,
			    uint32_t sound_bytes)
{
	const struct drender_format format = {
		DRENDER_S16_LE, CD_RATE, 2, { 0 }
	};
	uint8_t header[WAV_HEADER_MAX];

	wav_header(header, &format, sound_bytes);
	memcpy(data, header + offset, size);
}

static ssize_t read_wav(struct drender_cd *cd, unsigned int number,
			uint64_t offset, char *data, size_t size)
{
	const uint64_t header = DRENDER_CD_WAV_HEADER_BYTES;
	const struct drender_cd_track *track;
	int err = cd_find_track(cd, number, &track);
	uint64_t start, bytes, in_header = 0;

	if (err)
		return err;
	if (track->flags & DRENDER_CD_DATA)
		return failed(-EMEDIUMTYPE, "track %u holds data, not audio",
			      number);
	start = (uint64_t)track->start * DRENDER_CD_BLOCK_BYTES;
	bytes = (uint64_t)track->blocks * DRENDER_CD_BLOCK_BYTES;
	if (offset >= header + bytes)
		return 0;
	if (size > header + bytes - offset)
		size = header + bytes - offset;
	if (cd->reader.nonblock)
		size = min64(size, DRENDER_CD_MAX_READ);
	if (offset < header) {
		in_header = min64(size, header - offset);
		copy_wav_header(data, offset, in_header, bytes);
	}
	err = read_bytes(cd, start + offset + in_header - header,
			 data + in_header, size - in_header);
	return err ?: (ssize_t)size;
}

ssize_t drender_cd_read_wav(struct drender_cd *cd, unsigned int track,
			    uint64_t offset, void *data, size_t size)
{
	ssize_t result;

	pthread_mutex_lock(&cd->lock);
	result = read_wav(cd, track, offset, data, size);
	pthread_mutex_unlock(&cd->lock);
	return result;
}

int drender_cd_set_tray(struct drender_cd *cd, int open)
{
	bool stops;
	int err;

	pthread_mutex_lock(&cd->lock);
	stops = open && !cd->locked;
	pthread_mutex_unlock(&cd->lock);
	/* A player keeps the drive open, and the kernel then keeps the tray shut. */
	if (stops)
		drender_cd_stop(cd);
	pthread_mutex_lock(&cd->lock);
	err = reader_call(&cd->reader,
			  (struct cd_request){ CD_TRAY, !!open, 0 }, NULL, 0);
	if (!err)
		cd->has_contents = false;
	pthread_mutex_unlock(&cd->lock);
	return err;
}

int drender_cd_set_lock(struct drender_cd *cd, int locked)
{
	int err;

	pthread_mutex_lock(&cd->lock);
	err = reader_call(&cd->reader,
			  (struct cd_request){ CD_LOCK, !!locked, 0 }, NULL, 0);
	if (!err)
		cd->locked = locked;
	pthread_mutex_unlock(&cd->lock);
	return err;
}
