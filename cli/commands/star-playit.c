// SPDX-License-Identifier: MIT
/* PlayIt's star commands.  The sound carries on after each has exited. */
#include <inttypes.h>
#include <strings.h>

#include "cli/commands/star.h"

#define MAX_VOLUME 256
#define STATE_PLAYING 5

static int open_and_play(const char *path)
{
	int status = 0;

	if (path)
		status = swi_status(_swix(PlayIt_Open, _INR(0, 1), path, 0));
	return status ?: swi_status(_swix(PlayIt_Play, 0));
}

static int play(const struct invocation *call)
{
	return open_and_play(call->argv[0]);
}

static const struct command play_command = {
	.name = "PlayIt_Play",
	.group = GROUP_RISCOS,
	.usage = "[FILE]",
	.summary = "Play a file in the background, or resume",
	.details =
		"The file takes the place of whatever PlayIt was playing for you.",
	.max_args = 1,
	.complete = "@files",
	.run = play,
};
REGISTER_COMMAND(play_command);

static int queue(const struct invocation *call)
{
	int state = 0,
	    status = swi_status(_swix(PlayIt_Status, _OUT(0), &state));
	char *const *path = call->argv;

	if (!status && !state)
		status = swi_status(_swix(PlayIt_Open, _INR(0, 1), *path++, 0));
	if (status)
		return status;
	for (; *path; path++)
		status =
			swi_status(_swix(PlayIt_Queue, _INR(0, 1), 0, *path)) ?:
				status;
	return (state ? 0 : open_and_play(NULL)) ?: status;
}

static const struct command queue_command = {
	.name = "PlayIt_Queue",
	.group = GROUP_RISCOS,
	.usage = "FILE...",
	.summary = "Play files after PlayIt's present one, with no gap",
	.details = "If no file is open, the first starts at once.",
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.complete = "@files",
	.run = queue,
};
REGISTER_COMMAND(queue_command);

static int pause_file(const struct invocation *call)
{
	return swi_status(_swix(PlayIt_Pause, 0));
}

static const struct command pause_command = {
	.name = "PlayIt_Pause",
	.group = GROUP_RISCOS,
	.summary = "Pause PlayIt, until PlayIt_Play",
	.run = pause_file,
};
REGISTER_COMMAND(pause_command);

static int stop(const struct invocation *call)
{
	return swi_status(_swix(PlayIt_Stop, 0));
}

static const struct command stop_command = {
	.name = "PlayIt_Stop",
	.group = GROUP_RISCOS,
	.summary = "Stop PlayIt, close its file and empty its queue",
	.run = stop,
};
REGISTER_COMMAND(stop_command);

static int volume(const struct invocation *call)
{
	long wanted = -1;
	int before, status = 0;

	if (call->argc)
		status = parse_integer("the volume", call->argv[0], 0,
				       MAX_VOLUME, &wanted);
	status = status ?:
			  swi_status(_swix(PlayIt_Volume, _IN(0) | _OUT(0),
					   wanted, &before));
	if (!status && !call->argc)
		printf("%d\n", before);
	return status;
}

static const struct command volume_command = {
	.name = "PlayIt_Volume",
	.group = GROUP_RISCOS,
	.usage = "[0-256]",
	.summary = "Show or set PlayIt's volume",
	.details =
		"127 leaves sound as it is.  Every 16 less halves it, and every 16 more\n"
		"doubles it, up to 191.",
	.max_args = 1,
	.run = volume,
};
REGISTER_COMMAND(volume_command);

static void print_file(const struct drender_playit_status *now)
{
	uint64_t seconds = now->position / now->rate;

	printf("%s: %s\n", now->state == STATE_PLAYING ? "Playing" : "Paused",
	       QUOTED(now->file));
	printf("Format: %u channel%s at %u Hz\n", now->channels,
	       now->channels == 1 ? "" : "s", now->rate);
	printf("Position: %" PRIu64 ":%02" PRIu64 " (frame %" PRIu64 ")\n",
	       seconds / 60, seconds % 60, now->position);
	if (now->loops < 0)
		puts("Loops to come: endless");
	else if (now->loops)
		printf("Loops to come: %d\n", now->loops);
	if (now->queued_files)
		printf("Queued files: %u\n", now->queued_files);
}

static int show_status(const struct invocation *call)
{
	struct drender_playit_status now = { .size = sizeof(now) };
	int status = swi_status(drender_riscos_playit_status(&now));
	char text[4 * sizeof(now.failure)];

	if (status)
		return status;
	if (now.state)
		print_file(&now);
	else
		puts("No file is open.");
	if (now.failure[0])
		printf("Cut short: %s\n",
		       text_escape(text, sizeof(text), now.failure));
	printf("Volume: %u\nBalance: %d\nDriver: %s\n", now.volume, now.balance,
	       now.driver);
	return 0;
}

static const struct command status_command = {
	.name = "PlayIt_Status",
	.group = GROUP_RISCOS,
	.summary = "Show what PlayIt is doing",
	.run = show_status,
};
REGISTER_COMMAND(status_command);

static int driver(const struct invocation *call)
{
	const char *name = call->argv[0];

	if (!strncasecmp(name, "PlayIt:", strlen("PlayIt:")))
		name += strlen("PlayIt:");
	if (*name && !text_is_one_of(name, "SSound Acorn16bit Standard"))
		return usage_error(
			"there is no driver \"%s\": try PlayIt:SSound",
			QUOTED(call->argv[0]));
	return swi_status(_swix(PlayIt_LoadDriver, _IN(0), name));
}

static const struct command driver_command = {
	.name = "PlayIt_Driver",
	.group = GROUP_RISCOS,
	.usage = "DRIVER",
	.summary = "Name PlayIt's driver",
	.details =
		"PlayIt:SSound, PlayIt:Acorn16bit and PlayIt:Standard all lead to the same\n"
		"mixer, so they sound alike.",
	.min_args = 1,
	.max_args = 1,
	.complete = "PlayIt:SSound PlayIt:Acorn16bit PlayIt:Standard",
	.run = driver,
};
REGISTER_COMMAND(driver_command);
