// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/decode/file.h"
#include "common/error.h"
#include "common/format.h"
#include "lib/riscos/playit/track.h"

#define CACHE_BYTES (16 << 20)
#define SKIP_FRAMES 65536

void track_rest(struct track *track)
{
	if (track->decoder)
		sound_file_close(track->decoder);
	free(track->cache);
	track->decoder = NULL;
	track->cache = NULL;
	track->cache_end = track->cache_start;
	track->caching = false;
}

void track_close(struct track *track)
{
	list_del(&track->node);
	track_rest(track);
	close(track->fd);
	free(track);
}

static ssize_t read_raw(struct track *track, int64_t position,
			size_t max_frames, const void **data)
{
	static char buffer[65536];
	int64_t frame_bytes = (int64_t)drender_frame_bytes(&track->raw.format);
	int64_t frames = clamp64(min64(track->length - position, max_frames), 0,
				 sizeof(buffer) / frame_bytes);
	ssize_t bytes;

	if (!frames)
		return 0;
	bytes = pread(track->fd, buffer, frames * frame_bytes,
		      track->raw.start + position * frame_bytes);
	*data = buffer;
	return bytes < 0 ? failed(-errno, "cannot read it: %m") :
			   bytes / frame_bytes;
}

static int restart_decoder(struct track *track)
{
	if (track->decoder)
		sound_file_close(track->decoder);
	track->decoder = NULL;
	track->decoded = 0;
	if (lseek(track->fd, 0, SEEK_SET))
		return failed(-errno, "cannot go back in it: %m");
	return sound_file_open(&track->decoder, track->fd, NULL);
}

static ssize_t decode(struct track *track, size_t max_frames,
		      struct drender_format *format, const void **data)
{
	ssize_t count = sound_file_read(track->decoder, format, data,
					max_frames);

	if (count > 0)
		track->decoded += count;
	else if (!count)
		track->length = track->decoded;
	return count;
}

static void add_to_cache(struct track *track, int64_t position, size_t count,
			 const struct drender_format *format, const void *data)
{
	size_t frame_bytes = drender_frame_bytes(format);
	size_t used = (track->cache_end - track->cache_start) * frame_bytes;

	if (!used)
		track->cache_format = *format;
	track->cache = track->cache ?: malloc(CACHE_BYTES);
	track->caching = track->cache && position == track->cache_end &&
			 used + count * frame_bytes <= CACHE_BYTES &&
			 !memcmp(format, &track->cache_format, sizeof(*format));
	if (!track->caching)
		return;
	memcpy(track->cache + used, data, count * frame_bytes);
	track->cache_end += (int64_t)count;
}

ssize_t track_read(struct track *track, int64_t position, size_t max_frames,
		   struct drender_format *format, const void **data)
{
	ssize_t count = 1;

	*format = track->raw.format;
	if (format->channels)
		return read_raw(track, position, max_frames, data);
	if (position >= track->length)
		return 0;
	if (position >= track->cache_start && position < track->cache_end) {
		*format = track->cache_format;
		*data = track->cache + (position - track->cache_start) *
					       drender_frame_bytes(format);
		return min64(track->cache_end - position, max_frames);
	}
	if (track->decoder && position < track->decoded) {
		track->cache_start = position;
		track->cache_end = position;
		track->caching = true;
	}
	if (!track->decoder || position < track->decoded)
		count = restart_decoder(track) ?: 1;
	while (count > 0 && track->decoded < position)
		count = decode(track,
			       min64(position - track->decoded, SKIP_FRAMES),
			       format, data);
	if (count > 0)
		count = decode(track, max_frames, format, data);
	if (count > 0 && track->caching)
		add_to_cache(track, position, count, format, *data);
	return count;
}

int64_t track_limit(struct track *track, int64_t position)
{
	struct drender_format format;
	const void *data;

	if (track->length == END_OF_FILE && position > track->decoded)
		track_read(track, position - 1, 1, &format, &data);
	return min64(position, track->length);
}

static int check_raw(struct track *track)
{
	struct raw_range *raw = &track->raw;
	int err = format_check(&raw->format);

	if (err)
		return err;
	if (raw->end <= raw->start || raw->end > track->file_bytes)
		raw->end = track->file_bytes;
	track->length = max64(raw->end - raw->start, 0) /
			(int64_t)drender_frame_bytes(&raw->format);
	return 0;
}

/* Reads a frame, so that a file that cannot be played is refused at once. */
static int check_file(struct track *track, bool is_raw)
{
	struct stat status;
	const void *data;
	ssize_t count;

	if (fstat(track->fd, &status) || !S_ISREG(status.st_mode))
		return failed(-EINVAL, "it is not a regular file");
	track->file_bytes = status.st_size;
	count = is_raw ? check_raw(track) : 0;
	count = count ?: track_read(track, 0, 1, &track->format, &data);
	track_rest(track);
	if (!count)
		return failed(-ENODATA, "it has no sound in it");
	return (int)min64(count, 0);
}

int track_open(struct track **result, int fd, const char *name,
	       const struct raw_range *raw)
{
	struct track *track = calloc(1, sizeof(*track));
	int err;

	if (!track) {
		close(fd);
		return failed(-ENOMEM, "out of memory");
	}
	list_init(&track->node);
	strscpy(track->name, name, sizeof(track->name));
	track->fd = fd;
	track->end = END_OF_FILE;
	track->length = END_OF_FILE;
	if (raw)
		track->raw = *raw;
	err = check_file(track, raw);
	if (err)
		track_close(track);
	else
		*result = track;
	return err;
}
