// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/decode/file.h"
#include "common/decode/source.h"
#include "common/error.h"
#include "common/format.h"

struct sound_file {
	struct source source;
	int fd;
	uint8_t block[32 << 10];
};

int sound_file_open(struct sound_file **file, int fd,
		    const struct drender_format *raw)
{
	int err = raw ? format_check(raw) : 0;

	if (err)
		return err;
	*file = calloc(1, sizeof(**file));
	if (!*file)
		return failed(-ENOMEM, "no memory to read a sound file");
	(*file)->fd = fd;
	source_reset(&(*file)->source, raw,
		     raw ? DETECT_HEADERS : DETECT_CUT_MPEG);
	return 0;
}

void sound_file_close(struct sound_file *file)
{
	if (file)
		source_release(&file->source);
	free(file);
}

static int read_block(struct sound_file *file)
{
	ssize_t size = read(file->fd, file->block, sizeof(file->block));

	if (size < 0)
		return failed(-errno, "cannot read the sound: %m");
	if (!size)
		file->source.state = INPUT_ENDED;
	return source_put(&file->source, file->block, size);
}

static int wait_for_decoder(const struct source *source)
{
	struct pollfd fds[2];

	source_poll(source, fds);
	if (poll(fds, ARRAY_SIZE(fds), -1) < 0)
		return failed(-errno, "cannot wait for the decoder: %m");
	return 0;
}

ssize_t sound_file_read(struct sound_file *file, struct drender_format *format,
			const void **data, size_t max_frames)
{
	struct source *source = &file->source;
	struct pcm pcm = { 0 };
	int result;

	while ((result = source_peek(source, &pcm)) != SOURCE_READY) {
		if (result == SOURCE_DECODING)
			result = wait_for_decoder(source);
		else if (result == SOURCE_HUNGRY &&
			 source->state == INPUT_ENDED)
			return source_check_complete(source);
		else if (result == SOURCE_HUNGRY)
			result = read_block(file);
		if (result < 0)
			return result;
	}
	if (pcm.frames > max_frames)
		pcm.frames = max_frames;
	source_consume(source, pcm.frames);
	*format = pcm.format;
	*data = pcm.data;
	return (ssize_t)pcm.frames;
}
