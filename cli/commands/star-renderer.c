// SPDX-License-Identifier: MIT
/* *DRenderStatus and *DRenderOff, over every program and every DRender: file. */
#include "cli/commands/star.h"

#define RENDERER_NAME "DigitalRenderer "

static bool is_file(const struct drender_stream_info *info)
{
	return info->flags & DRENDER_GATEWAY;
}

/* Moves on to DigitalRenderer's next stream.  Returns as drender_next_stream(). */
static int next_stream(struct drender_stream_info *info)
{
	int found;

	while ((found = drender_next_stream(daemon_connection(), info)) > 0)
		if (!(info->flags & (DRENDER_CAPTURE | DRENDER_MONITOR)) &&
		    info->state != DRENDER_STATE_STOPPED &&
		    (is_file(info) || !strncmp(info->name, RENDERER_NAME,
					       strlen(RENDERER_NAME))))
			break;
	return found;
}

/* The library puts its details in the stream's name; a file has the default. */
static unsigned long detail(const struct drender_stream_info *info,
			    const char *key, unsigned long otherwise)
{
	const char *at = is_file(info) ? NULL : strstr(info->name, key);

	return at ? strtoul(at + strlen(key), NULL, 10) : otherwise;
}

static void print_stream(const struct drender_stream_info *info,
			 const struct drender_settings *settings)
{
	unsigned long size =
		detail(info, " size=", settings->raw_buffer_frames) ?: 1;
	unsigned long rate = info->format.rate,
		      period = detail(info, " period=", 0);
	unsigned long buffers =
		detail(info, " buffers=",
		       (info->queue_ms * rate / 1000 + size / 2) / size);

	printf("Active%s%s",
	       info->state == DRENDER_STATE_PAUSED ? ", Paused" : "",
	       is_file(info) ? ", Pseudodevice" : "");
	if (buffers)
		printf(", Streaming buffers: %lu, filled: %lu", buffers,
		       (unsigned long)min64((info->queued_ms * rate / 1000 +
					     size / 2) /
						    size,
					    buffers));
	printf(" Channels: %lu. %s: %lu. Buffer size: %lu\n",
	       detail(info, " channels=", info->format.channels),
	       period ? "Period" : "Frequency", period ?: rate, size);
}

static int show_status(const struct invocation *call)
{
	struct drender_settings settings = { .size = sizeof(settings) };
	struct drender_stream_info info = { .size = sizeof(info) };
	int result = drender_get_settings(daemon_connection(), &settings);
	bool active = false;

	while (result >= 0 && (result = next_stream(&info)) > 0) {
		print_stream(&info, &settings);
		active = true;
	}
	if (!result && !active)
		puts("Inactive.");
	return library_result(result);
}

static const struct command status_command = {
	.name = "DRenderStatus",
	.group = GROUP_RISCOS,
	.summary = "Show what DigitalRenderer and DRender: are playing",
	.details =
		"Prints a line for each program and each open file, or \"Inactive.\"",
	.run = show_status,
};
REGISTER_COMMAND(status_command);

/* One stream that is another user's does not keep the rest playing. */
static int switch_off(const struct invocation *call)
{
	struct drender_stream_info info = { .size = sizeof(info) };
	int found, status = 0;
	bool active = false;

	while ((found = next_stream(&info)) > 0) {
		status = daemon_control("stream %u stop", info.id) ?: status;
		active = true;
	}
	if (!found && !active)
		return fail("Digital renderer not activated.");
	return library_result(found) ?: status;
}

static const struct command off_command = {
	.name = "DRenderOff",
	.group = GROUP_RISCOS,
	.summary = "Stop DigitalRenderer and close DRender: files",
	.details =
		"Other streams play on.  It is an error if there is nothing to stop.",
	.run = switch_off,
};
REGISTER_COMMAND(off_command);
