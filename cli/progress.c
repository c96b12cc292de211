// SPDX-License-Identifier: MIT
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/progress.h"
#include "common/text.h"

#define REDRAW_NS (100 * NSEC_PER_MSEC)
#define BAR_WIDTH 24

static int64_t drawn_at; /* 0 while there is no line */

void terminal_size(int fd, int *columns, int *rows)
{
	struct winsize size = { 0 };

	ioctl(fd, TIOCGWINSZ, &size);
	*columns = size.ws_col ?: 80;
	*rows = size.ws_row ?: 24;
}

static int print_time(char *text, size_t size, const char *prefix,
		      double seconds)
{
	long whole = (long)seconds;

	return snprintf(text, size, "%s%ld:%02ld", prefix, whole / 60,
			whole % 60);
}

void progress_show(const char *label, double done, double total)
{
	char figures[128], name[256];
	int64_t now = monotonic_ns();
	int length, columns, rows;

	if (drawn_at && now - drawn_at < REDRAW_NS)
		return;
	/* A job in the background must not draw over the prompt. */
	if (tcgetpgrp(STDERR_FILENO) != getpgrp())
		return;
	drawn_at = now;

	length = print_time(figures, 32, "  ", done);
	if (total > 0) {
		char bar[BAR_WIDTH + 1] = { 0 };

		for (int i = 0; i < BAR_WIDTH; i++)
			bar[i] = (i + 0.5) * total < done * BAR_WIDTH ? '#' :
									'-';
		length += print_time(figures + length, 32, " / ", total);
		length += snprintf(figures + length, 32, "  [%s]", bar);
	}
	terminal_size(STDERR_FILENO, &columns, &rows);
	text_escape(name, clamp64(columns - length, 1, sizeof(name)), label);
	fprintf(stderr, "\r%s%.*s\033[K", name, columns - 1, figures);
}

void progress_end(void)
{
	if (drawn_at)
		fputs("\r\033[K", stderr);
	drawn_at = 0;
}
