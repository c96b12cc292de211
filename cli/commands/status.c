// SPDX-License-Identifier: MIT
/* "status" and "top": what is playing, once or live. */
#include <math.h>
#include <poll.h>
#include <pwd.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/interrupt.h"
#include "cli/json.h"
#include "cli/progress.h"
#include "cli/table.h"

#define METER_WIDTH 12
#define METER_RANGE_DB 60.0

/* The alternate screen, with no cursor and no wrapping; and back again. */
#define SCREEN_ENTER "\033[?1049h\033[?25l\033[?7l"
#define SCREEN_LEAVE "\033[?7h\033[?25h\033[?1049l"
#define SCREEN_CLEAR "\033[H\033[J"

struct snapshot {
	struct drender_settings settings;
	struct drender_device_info output; /* its ID is "" if there is none */
	struct drender_stream_info *streams;
	size_t count;
};

static int find_output(struct drender *daemon, struct drender_device_info *info)
{
	int result;

	for (unsigned int i = 0;; i++) {
		result = drender_get_device(daemon, i, info);
		if (result <= 0)
			break;
		if (info->flags & DRENDER_DEVICE_DEFAULT_OUTPUT)
			return 0;
	}
	info->id[0] = '\0';
	return result;
}

/* The caller frees now->streams, whatever the result. */
static int take_snapshot(struct snapshot *now)
{
	struct drender_stream_info info = { .size = sizeof(info) };
	struct drender *daemon = daemon_connection();
	int result;

	*now = (struct snapshot){ .settings.size = sizeof(now->settings),
				  .output.size = sizeof(now->output) };
	result = drender_get_settings(daemon, &now->settings);
	if (!result)
		result = find_output(daemon, &now->output);
	if (result)
		return result;
	while ((result = drender_next_stream(daemon, &info)) > 0) {
		now->streams = must_allocate(reallocarray(
			now->streams, now->count + 1, sizeof(info)));
		now->streams[now->count++] = info;
	}
	return result;
}

static const char *kind_name(const struct drender_stream_info *stream)
{
	if (stream->flags & DRENDER_MONITOR)
		return "monitor";
	return stream->flags & DRENDER_CAPTURE ? "capture" : "play";
}

static const char *state_name(const struct drender_stream_info *stream)
{
	static const char *const names[] = {
		[DRENDER_STATE_IDLE] = "idle",
		[DRENDER_STATE_RUNNING] = "running",
		[DRENDER_STATE_PAUSED] = "paused",
		[DRENDER_STATE_NO_DEVICE] = "no-device",
		[DRENDER_STATE_STOPPED] = "stopped",
	};

	return stream->state < ARRAY_SIZE(names) ? names[stream->state] : "?";
}

static void json_format(const struct drender_format *format)
{
	json_string("format", drender_sample_name(format->sample));
	json_integer("rate", format->rate);
	json_integer("channels", format->channels);
}

static void json_stream(const struct drender_stream_info *stream)
{
	json_object(NULL);
	json_integer("id", stream->id);
	json_string("name", stream->name);
	json_string("kind", kind_name(stream));
	json_string("state", state_name(stream));
	json_string("process", stream->process);
	json_integer("pid", stream->pid);
	json_integer("uid", stream->uid);
	json_string("device", stream->device);
	json_format(&stream->format);
	json_integer("queued_ms", stream->queued_ms);
	json_integer("queue_ms", stream->queue_ms);
	json_integer("position", (int64_t)stream->position);
	json_integer("underruns", stream->underruns);
	json_integer("lost", (int64_t)stream->lost);
	json_number("volume_db", round(stream->volume_db * 1000.0) / 1000);
	json_array("peak");
	json_number(NULL, stream->peak[0]);
	json_number(NULL, stream->peak[1]);
	json_end();
	json_end();
}

static void json_snapshot(const struct snapshot *now)
{
	json_object(NULL);
	json_integer("volume", now->settings.volume);
	json_bool("sound", now->settings.sound_on);
	json_bool("mono", now->settings.mono);
	if (now->output.id[0]) {
		json_object("output");
		json_string("id", now->output.id);
		json_string("name", now->output.name);
		json_bool("open", now->output.flags & DRENDER_DEVICE_OPEN);
		if (now->output.flags & DRENDER_DEVICE_OPEN)
			json_format(&now->output.format);
		json_end();
	} else {
		json_string("output", NULL);
	}
	json_array("streams");
	for (size_t i = 0; i < now->count; i++)
		json_stream(&now->streams[i]);
	json_end();
	json_end();
}

static void print_heading(const struct snapshot *now)
{
	const struct drender_format *format = &now->output.format;

	if (!now->output.id[0])
		puts("Output: none; sound waits until a device appears");
	else if (now->output.flags & DRENDER_DEVICE_OPEN)
		printf("Output: %s, %s %u Hz %u ch\n", QUOTED(now->output.name),
		       drender_sample_name(format->sample), format->rate,
		       format->channels);
	else
		printf("Output: %s, closed\n", QUOTED(now->output.name));
	printf("Volume: %u%s%s\n\n", now->settings.volume,
	       now->settings.sound_on ? "" : ", sound off",
	       now->settings.mono ? ", mono" : "");
	if (!now->count)
		puts("No streams.");
}

static void user_cell(struct table *table, uint32_t uid)
{
	const struct passwd *user = getpwuid(uid);

	if (user)
		table_cell(table, "%s", user->pw_name);
	else
		table_cell(table, "%u", uid);
}

static void print_streams(const struct snapshot *now)
{
	struct table *table = table_new(
		">ID\tKIND\tSTATE\tUSER\tPROCESS\tFORMAT\t>QUEUE\t>XRUNS\t>DB\tNAME");

	for (size_t i = 0; i < now->count; i++) {
		const struct drender_stream_info *stream = &now->streams[i];

		table_cell(table, "%u", stream->id);
		table_cell(table, "%s", kind_name(stream));
		table_cell(table, "%s", state_name(stream));
		user_cell(table, stream->uid);
		table_cell(table, "%s[%u]", stream->process, stream->pid);
		table_cell(table, "%s %u Hz %u ch",
			   drender_sample_name(stream->format.sample),
			   stream->format.rate, stream->format.channels);
		table_cell(table, "%u ms", stream->queued_ms);
		table_cell(table, "%u", stream->underruns);
		table_cell(table, "%.1f", stream->volume_db);
		table_cell(table, "%s", stream->name);
	}
	table_print(table);
}

static int status(const struct invocation *call)
{
	struct snapshot now;
	int result = take_snapshot(&now);

	if (!result && option_given(call, "json")) {
		json_snapshot(&now);
	} else if (!result) {
		print_heading(&now);
		if (now.count)
			print_streams(&now);
	}
	free(now.streams);
	return library_result(result);
}

static const struct command status_command = {
	.name = "status",
	.group = GROUP_SOUND,
	.summary = "List the streams that are open",
	.details =
		"XRUNS counts the gaps in a stream that plays, and the times that a reader\n"
		"fell behind.",
	.options = OPTIONS(JSON_OPTION),
	.run = status,
};
REGISTER_COMMAND(status_command);

/* It ends in "!" at full scale. */
static void meter_cell(struct table *table, float peak)
{
	double level = peak > 0 ? 1 + 20 * log10(peak) / METER_RANGE_DB : 0;
	char meter[METER_WIDTH + 1] = { 0 };

	for (int i = 0; i < METER_WIDTH; i++)
		meter[i] = i + 0.5 < level * METER_WIDTH ? '#' : '.';
	if (peak >= 0.9999F)
		meter[METER_WIDTH - 1] = '!';
	table_cell(table, "%s", meter);
}

static void print_meters(const struct snapshot *now, size_t room)
{
	struct table *table =
		table_new(">ID\tSTATE\tLEFT\tRIGHT\t>QUEUE\t>XRUNS\tNAME");
	size_t shown = now->count < room ? now->count : room;

	for (size_t i = 0; i < shown; i++) {
		const struct drender_stream_info *stream = &now->streams[i];

		table_cell(table, "%u", stream->id);
		table_cell(table, "%s", state_name(stream));
		meter_cell(table, stream->peak[0]);
		meter_cell(table, stream->peak[1]);
		table_cell(table, "%4u ms", stream->queued_ms);
		table_cell(table, "%u", stream->underruns);
		table_cell(table, "%s (%s)", stream->name, stream->process);
	}
	table_print(table);
	if (shown < now->count)
		printf("and %zu more", now->count - shown);
}

static int draw_top(bool full_screen)
{
	struct snapshot now;
	int result = take_snapshot(&now), columns, rows;

	terminal_size(STDOUT_FILENO, &columns, &rows);
	if (full_screen)
		fputs(SCREEN_CLEAR, stdout);
	if (result && full_screen)
		puts(drender_last_error());
	if (!result)
		print_heading(&now);
	if (!result && now.count)
		print_meters(&now, full_screen ? max64(rows - 5, 1) : INT_MAX);
	fflush(stdout);
	free(now.streams);
	return result;
}

/* Returns whether the user asked to leave. */
static bool wait_for_key(int keyboard, long ms)
{
	struct pollfd input = { keyboard, POLLIN, 0 };
	char key;

	if (interruptible_poll(&input, 1, (int)ms) > 0 &&
	    (read(keyboard, &key, 1) != 1 || key == 'q' || key == 'Q'))
		return true;
	return interrupted();
}

/* It outlasts a restart of the daemon, showing the error meanwhile. */
static void top_on_terminal(long interval, long count)
{
	struct termios saved, raw;
	int keyboard = tcgetattr(STDIN_FILENO, &saved) ? -1 : STDIN_FILENO;

	if (keyboard >= 0) {
		raw = saved;
		raw.c_lflag &= ~(ICANON | ECHO);
		raw.c_cc[VSUSP] = _POSIX_VDISABLE;
		tcsetattr(keyboard, TCSANOW, &raw);
	}
	/* One write for each screen, so that it does not flicker. */
	setvbuf(stdout, NULL, _IOFBF, 0);
	fputs(SCREEN_ENTER, stdout);
	do {
		draw_top(true);
	} while (!wait_for_key(keyboard, interval) && --count);
	fputs(SCREEN_LEAVE, stdout);
	if (keyboard >= 0)
		tcsetattr(keyboard, TCSANOW, &saved);
}

static int top(const struct invocation *call)
{
	bool on_terminal = isatty(STDOUT_FILENO);
	long interval = 100, count = on_terminal ? LONG_MAX : 1;

	if (option_integer(call, "interval", 10, 60000, &interval) ||
	    option_integer(call, "count", 1, INT_MAX, &count))
		return EXIT_USAGE;
	daemon_connection();
	catch_interrupts();
	if (on_terminal) {
		top_on_terminal(interval, count);
		return 0;
	}
	while (!library_result(draw_top(false))) {
		if (!--count || wait_for_key(-1, interval))
			return 0;
		putchar('\n');
	}
	return EXIT_FAILURE;
}

static const struct command_option top_options[] = {
	{ "interval", 'i', "MS", "The time between updates (default 100)" },
	{ "count", 'n', "N", "Stop after this many updates" },
	{ 0 },
};

static const struct command top_command = {
	.name = "top",
	.group = GROUP_SOUND,
	.summary = "Watch the streams, with level meters",
	.details =
		"The meters run from -60 dB to full scale. Press q to leave. When the output\n"
		"is not a terminal it prints one update.",
	.options = top_options,
	.run = top,
};
REGISTER_COMMAND(top_command);
