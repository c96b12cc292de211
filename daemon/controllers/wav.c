// SPDX-License-Identifier: MIT
/*
 * An output that records to a WAV file.  The header is brought up to date after
 * every write, so the file is valid however the daemon ends.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/error.h"
#include "common/wav.h"
#include "daemon/controllers/virtual.h"

/* The daemon answers no request while it waits for a pipe's reader. */
#define PIPE_PATIENCE_MS 2000

struct wav_controller {
	struct controller controller;
	int fd;
	bool regular; /* not a pipe or a device, so its header can change */
	struct drender_format format;
	uint64_t data_bytes;
};

static struct wav_controller *to_wav(struct controller *controller)
{
	return container_of(controller, struct wav_controller, controller);
}

static bool append(int fd, const void *data, size_t bytes)
{
	while (bytes) {
		struct pollfd room = { .fd = fd, .events = POLLOUT };
		ssize_t done = write(fd, data, bytes);

		if (done < 0 && errno == EAGAIN &&
		    poll(&room, 1, PIPE_PATIENCE_MS) > 0)
			continue;
		if (done < 0)
			return false;
		data = (const char *)data + done;
		bytes -= done;
	}
	return true;
}

/* Also cuts off whatever the header does not count, and seeks to the end. */
static bool update_header(const struct wav_controller *wav)
{
	uint8_t header[WAV_HEADER_MAX];
	size_t size = wav_header(header, &wav->format, wav->data_bytes);
	off_t end = (off_t)(size + wav->data_bytes);

	return !wav->regular ||
	       (pwrite(wav->fd, header, size, 0) == (ssize_t)size &&
		!ftruncate(wav->fd, end + end % 2) &&
		lseek(wav->fd, end, SEEK_SET) == end);
}

static int cannot_write(void)
{
	if (errno == EAGAIN || errno == EPIPE)
		return failed(
			-EPIPE,
			"its reader has stopped: keep reading the pipe, or record to a file");
	return failed(
		-errno,
		"cannot write to it (%m): make room, or record somewhere else");
}

static int wav_sink(struct controller *controller, const void *data,
		    size_t bytes)
{
	struct wav_controller *wav = to_wav(controller);
	uint8_t header[WAV_HEADER_MAX];
	int err = 0;

	if (!controller->rate_is_fixed && !wav->regular &&
	    !append(wav->fd, header,
		    wav_header(header, &wav->format, WAV_UNKNOWN_LENGTH)))
		return cannot_write();
	/* The file has sound now, so its format is settled. */
	controller->rate_is_fixed = true;
	if (append(wav->fd, data, bytes))
		wav->data_bytes += bytes;
	else
		err = cannot_write();
	return update_header(wav) || err ? err : cannot_write();
}

static int wav_open(struct controller *controller, enum direction direction,
		    const struct drender_format *wanted, struct pcm **pcm)
{
	struct wav_controller *wav = to_wav(controller);

	if (!controller->rate_is_fixed) {
		wav->format = *wanted;
		if (!wav->format.sample)
			wav->format.sample = DRENDER_S16_LE;
	}
	if (!update_header(wav))
		return cannot_write();
	return virtual_open(controller, &wav->format, wav_sink, pcm);
}

static void wav_destroy(struct controller *controller)
{
	struct wav_controller *wav = to_wav(controller);

	close(wav->fd);
	free(wav);
}

static const struct controller_ops wav_ops = {
	.open = wav_open,
	.destroy = wav_destroy,
};

/* A pipe's reader may be starting alongside us, but may also never come. */
static int create(const char *path)
{
	int flags = O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NONBLOCK;
	int fd = open(path, flags, 0666);

	for (int ms = 0; fd < 0 && errno == ENXIO && ms < PIPE_PATIENCE_MS;
	     ms += 10) {
		poll(NULL, 0, 10);
		fd = open(path, flags, 0666);
	}
	return fd;
}

int wav_controller_new(const char *path, struct controller **controller)
{
	int fd = create(path);
	const char *base = strrchr(path, '/');
	struct wav_controller *wav;
	struct stat file;

	if (fd < 0 && errno == ENXIO)
		return failed(-ENXIO,
			      "nothing reads it: start the pipe's reader first");
	if (fd < 0)
		return failed(
			-errno,
			"cannot create it (%m): name a file in a folder that drenderd can write to");
	wav = calloc(1, sizeof(*wav));
	if (!wav) {
		close(fd);
		return failed(-ENOMEM, "drenderd is out of memory");
	}
	wav->fd = fd;
	wav->regular = !fstat(fd, &file) && S_ISREG(file.st_mode);
	controller_init(&wav->controller, &wav_ops, "wav",
			base ? base + 1 : path);
	wav->controller.flags = DRENDER_DEVICE_PLAYS;
	/* Someone who is recording would not want the speakers instead. */
	wav->controller.failure_is_final = true;
	*controller = &wav->controller;
	return 0;
}
