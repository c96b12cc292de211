// SPDX-License-Identifier: MIT
/* "play": files, one after another, through one stream so that no gap opens. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/progress.h"
#include "common/decode/file.h"

#define CHUNK_FRAMES 4096
#define PROGRESS_MS 100

struct player {
	struct drender_params params; /* its format is the latest written */
	struct drender_stream *stream;
	const struct drender_format *raw; /* NULL refuses data with no header */
	const char *name;
	double seconds; /* of this file, written so far */
	bool broken; /* the stream has failed, so no later file can play */
};

static void show_progress(const struct player *player)
{
	struct drender_status status = { .size = sizeof(status) };
	double ahead;

	if (drender_stream_status(player->stream, &status))
		return;
	ahead = (double)status.delay / player->params.format.rate;
	progress_show(player->name, fmax(player->seconds - ahead, 0), 0);
}

static int use_format(struct player *player,
		      const struct drender_format *format)
{
	if (player->stream &&
	    !memcmp(format, &player->params.format, sizeof(*format)))
		return 0;
	player->params.format = *format;
	if (player->stream)
		return drender_stream_set_format(player->stream, format, 0);
	player->params.name = player->name;
	return drender_stream_open(&player->stream, &player->params);
}

static int send_frames(struct player *player,
		       const struct drender_format *format, const char *data,
		       size_t frames)
{
	int error = use_format(player, format);

	while (!error && frames) {
		ssize_t sent = drender_stream_write(player->stream, data,
						    frames);

		if (sent < 0) {
			error = (int)sent;
			break;
		}
		data += sent * drender_frame_bytes(format);
		frames -= sent;
		player->seconds += (double)sent / format->rate;
		show_progress(player);
	}
	player->broken = error;
	return error;
}

static int play_descriptor(struct player *player, int fd)
{
	struct drender_format format;
	struct sound_file *file;
	const void *data;
	ssize_t frames;
	int error = sound_file_open(&file, fd, player->raw);

	if (error)
		return error;
	do {
		frames = sound_file_read(file, &format, &data, CHUNK_FRAMES);
		error = frames > 0 ?
				send_frames(player, &format, data, frames) :
				(int)frames;
	} while (frames && !error);
	sound_file_close(file);
	return error;
}

static int play_path(struct player *player, const char *path)
{
	bool is_stdin = !strcmp(path, "-");
	int fd = is_stdin ? dup(STDIN_FILENO) :
			    open(path, O_RDONLY | O_CLOEXEC);
	int error;

	if (fd < 0)
		return fail("cannot open \"%s\": %m", QUOTED(path));
	player->name = is_stdin ? "standard input" : basename(path);
	player->seconds = 0;
	error = play_descriptor(player, fd);
	close(fd);
	if (error && !player->broken)
		return fail("%s: %s", QUOTED(is_stdin ? player->name : path),
			    drender_last_error());
	return library_result(error);
}

static int drain(struct player *player)
{
	struct pollfd wake = { drender_stream_fd(player->stream), POLLIN, 0 };
	int error;

	drender_stream_set_nonblock(player->stream, true);
	while ((error = drender_stream_drain(player->stream)) == -EAGAIN) {
		show_progress(player);
		poll(&wake, 1, PROGRESS_MS);
	}
	return library_result(error);
}

static int read_volume(const char *text, float *db)
{
	int64_t thousandths = 0;
	const char *unit = text ? text_to_thousandths(text, &thousandths) : "";

	if (!unit || (*unit && !text_is_one_of(unit, "dB")))
		return usage_error("--volume is in dB, such as -6, not \"%s\"",
				   QUOTED(text));
	*db = (float)thousandths / 1000;
	return 0;
}

static int play(const struct invocation *call)
{
	struct drender_settings settings = { .size = sizeof(settings) };
	struct player player = { .params.size = sizeof(player.params) };
	int status;

	player.params.device = option_value(call, "device");
	status = read_volume(option_value(call, "volume"),
			     &player.params.volume_db);
	if (!status &&
	    (option_given(call, "raw") || option_given(call, "rate") ||
	     option_given(call, "channels") || option_given(call, "format"))) {
		status = library_result(
			drender_get_settings(daemon_connection(), &settings));
		status = status ?: option_format(call, &settings.raw);
		player.raw = &settings.raw;
	}
	if (status)
		return status;

	for (int i = 0; i < call->argc && !player.broken; i++)
		status |= play_path(&player, call->argv[i]);
	if (player.stream && !player.broken)
		status |= drain(&player);
	progress_end();
	drender_stream_close(player.stream);
	return status;
}

static const struct command_option play_options[] = {
	{ "device", 'd', "ID", "Play there instead of on the default output",
	  "@devices" },
	{ "volume", 'v', "DB", "The level, such as -6" },
	{ "raw", 0, NULL, "Play data without a header, as \"defaults\" says" },
	{ "rate", 'r', "HZ", "The same, at this rate", COMMON_RATES },
	{ "channels", 'c', "N", "The same, with this many channels", "1 2" },
	{ "format", 'f', "FORMAT", "The same, in this format", SAMPLE_NAMES },
	{ 0 },
};

static const struct command play_command = {
	.name = "play",
	.group = GROUP_SOUND,
	.usage = "FILE...",
	.summary = "Play sound files, with no gaps between them",
	.details =
		"It plays whatever the mount plays: WAV, AIFF, AU, 8SVX, FLAC, Ogg Vorbis,\n"
		"Opus and MP3. \"-\" is standard input. A file that cannot be played is\n"
		"reported and passed over.",
	.options = play_options,
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.complete = "@files",
	.run = play,
};
REGISTER_COMMAND(play_command);
