// SPDX-License-Identifier: MIT
/* "record": the input, or the mix, to a WAV or raw file. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/interrupt.h"
#include "cli/progress.h"
#include "common/wav.h"

struct recorder {
	struct drender_stream *stream;
	struct drender_status status;
	const char *path;
	int fd;
	bool is_wav;
	off_t start; /* -1 if the file cannot be gone back over */
	size_t header_bytes;
	uint64_t frames; /* in the file */
	uint64_t limit;
	double seconds; /* asked for, or 0 */
};

static int write_all(struct recorder *recorder, const void *data, size_t size,
		     size_t *written)
{
	for (*written = 0; *written < size;) {
		ssize_t done = write(recorder->fd,
				     (const char *)data + *written,
				     size - *written);

		if (done < 0)
			return fail("cannot write \"%s\": %m",
				    QUOTED(recorder->path));
		*written += done;
	}
	return 0;
}

/* Until it is finished the header says "to the end", so a kill loses nothing. */
static int begin_file(struct recorder *recorder)
{
	uint8_t header[WAV_HEADER_MAX];
	struct stat file;

	recorder->fd = strcmp(recorder->path, "-") ?
			       creat(recorder->path, 0666) :
			       dup(STDOUT_FILENO);
	if (recorder->fd < 0 || fstat(recorder->fd, &file))
		return fail("cannot create \"%s\": %m", QUOTED(recorder->path));
	if (isatty(recorder->fd))
		return fail("sound does not belong on a terminal; name a file");
	if (S_ISREG(file.st_mode) && !(fcntl(recorder->fd, F_GETFL) & O_APPEND))
		recorder->start = lseek(recorder->fd, 0, SEEK_CUR);
	if (!recorder->is_wav)
		return 0;
	return write_all(recorder, header,
			 wav_header(header, &recorder->status.format,
				    WAV_UNKNOWN_LENGTH),
			 &recorder->header_bytes);
}

/* Returns 0, or -1 with errno set. */
static int finish_header(struct recorder *recorder)
{
	const struct drender_format *format = &recorder->status.format;
	uint64_t bytes = recorder->frames * drender_frame_bytes(format);
	off_t end = recorder->start + (off_t)(recorder->header_bytes + bytes);
	uint8_t header[WAV_HEADER_MAX];
	size_t size = wav_header(header, format, bytes);

	if (!recorder->header_bytes || recorder->start < 0)
		return 0;
	/* This drops a frame that a full disk split, and pads an odd length. */
	if (pwrite(recorder->fd, header, size, recorder->start) < 0 ||
	    ftruncate(recorder->fd, end))
		return -1;
	return bytes % 2 && bytes < UINT32_MAX - WAV_HEADER_MAX ?
		       ftruncate(recorder->fd, end + 1) :
		       0;
}

/* Saves what has been recorded so far. */
static int save_queue(struct recorder *recorder)
{
	size_t frame_bytes = drender_frame_bytes(&recorder->status.format);
	static char data[65536];
	size_t written;
	int status = 0;

	while (!status && recorder->frames < recorder->limit) {
		ssize_t frames = drender_stream_read(
			recorder->stream, data,
			min64(sizeof(data) / frame_bytes,
			      recorder->limit - recorder->frames));

		if (frames <= 0)
			return frames == -EAGAIN ? 0 : library_result(frames);
		status = write_all(recorder, data, frames * frame_bytes,
				   &written);
		recorder->frames += written / frame_bytes;
		if (interrupted() && written < sizeof(data) / 2)
			break;
	}
	return status;
}

static int record_to_file(struct recorder *recorder)
{
	struct pollfd wake = { drender_stream_fd(recorder->stream), POLLIN, 0 };
	double rate = recorder->status.format.rate;
	int status = begin_file(recorder);

	while (!status && recorder->frames < recorder->limit &&
	       !interrupted()) {
		progress_show(recorder->path, (double)recorder->frames / rate,
			      recorder->seconds);
		interruptible_poll(&wake, 1, -1);
		status = save_queue(recorder);
	}
	progress_end();
	if (recorder->fd >= 0 &&
	    (finish_header(recorder) | close(recorder->fd)) && !status)
		return fail("cannot finish \"%s\": %m", QUOTED(recorder->path));

	drender_stream_status(recorder->stream, &recorder->status);
	if (!status && recorder->status.lost)
		return fail("%" PRIu64 " frames were lost: \"%s\" is too slow",
			    recorder->status.lost, QUOTED(recorder->path));
	return status;
}

static int read_duration(const char *text, double *seconds)
{
	int64_t thousandths = 0;
	const char *unit = text ? text_to_thousandths(text, &thousandths) : "";

	if (text && (!unit || (*unit && strcmp(unit, "s")) || thousandths <= 0))
		return usage_error(
			"--time is in seconds, such as 2.5, not \"%s\"",
			QUOTED(text));
	*seconds = (double)thousandths / 1000;
	return 0;
}

static int choose_container(const struct invocation *call,
			    const struct drender_format *format, bool *is_wav)
{
	const char *dot = strrchr(call->argv[0], '.'), *ending = dot ?: "";
	uint8_t header[WAV_HEADER_MAX];

	if (text_is_one_of(ending, ".aif .aiff .au .flac .m4a .mp3 .ogg .opus"))
		return usage_error(
			"it writes WAV or raw data, not %s; pipe \"-\" to an encoder",
			ending);
	*is_wav = !option_given(call, "raw") &&
		  !text_is_one_of(ending, ".raw .pcm");
	if (*is_wav && format->sample && !wav_header(header, format, 0))
		return usage_error("WAV cannot hold %s; add --raw",
				   drender_sample_name(format->sample));
	return 0;
}

static int record(const struct invocation *call)
{
	struct recorder recorder = { .status.size = sizeof(recorder.status),
				     .path = call->argv[0],
				     .start = -1,
				     .limit = INT64_MAX };
	struct drender_params params = { .size = sizeof(params),
					 .flags = DRENDER_NONBLOCK,
					 .name = basename(recorder.path),
					 .device = option_value(call,
								"device") };
	int status;

	params.flags |= option_given(call, "monitor") ? DRENDER_MONITOR :
							DRENDER_CAPTURE;
	if (option_format(call, &params.format) ||
	    read_duration(option_value(call, "time"), &recorder.seconds) ||
	    choose_container(call, &params.format, &recorder.is_wav))
		return EXIT_USAGE;

	/* The stream comes first, so that a refusal destroys no file. */
	catch_interrupts();
	if (library_result(drender_stream_open(&recorder.stream, &params)))
		return EXIT_FAILURE;
	drender_stream_status(recorder.stream, &recorder.status);
	if (recorder.seconds > 0)
		recorder.limit =
			llround(recorder.seconds * recorder.status.format.rate);
	status = record_to_file(&recorder);
	drender_stream_close(recorder.stream);
	return status;
}

static const struct command_option record_options[] = {
	{ "time", 't', "SECONDS", "Stop after this long" },
	{ "monitor", 'm', NULL, "Record what the output plays" },
	{ "device", 'd', "ID", "Record from there, not from the default",
	  "@devices" },
	{ "rate", 'r', "HZ", "The default is the device's", COMMON_RATES },
	{ "channels", 'c', "N", "The default is the device's", "1 2" },
	{ "format", 'f', "FORMAT", "The default is s16le", SAMPLE_NAMES },
	{ "raw", 0, NULL, "Write no header, as for a name that ends in .raw" },
	{ 0 },
};

static const struct command record_command = {
	.name = "record",
	.group = GROUP_SOUND,
	.usage = "FILE",
	.summary = "Record the input, or the mix, to a WAV file",
	.details =
		"Ctrl-C ends the recording and finishes the file. \"-\" is standard output.",
	.options = record_options,
	.min_args = 1,
	.max_args = 1,
	.complete = "@files",
	.run = record,
};
REGISTER_COMMAND(record_command);
