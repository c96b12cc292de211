// SPDX-License-Identifier: MIT
#include <stdarg.h>

#include "common/error.h"
#include "common/text.h"
#include "fuse/report.h"

#define KEPT_FAILURES 8
#define KEPT_FOR_NS (600 * NSEC_PER_SEC)
/* A program that fails in a loop must not fill the log. */
#define MAX_LINES_A_SECOND 50

static struct failure {
	int64_t time_ns;
	uint32_t uid, pid;
	char name[100];
	char reason[ERROR_TEXT_SIZE];
} failures[KEPT_FAILURES];
static size_t failure_count;

void report_line(const char *format, ...)
{
	char text[2 * ERROR_TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	fprintf(stderr, "drenderfs: %s\n", text);
}

void report_failure(const char *name, const struct drender_user *user)
{
	struct failure *entry = &failures[failure_count++ % KEPT_FAILURES];
	static int64_t second, lines;

	entry->time_ns = monotonic_ns();
	entry->uid = user->uid;
	entry->pid = user->pid;
	text_escape(entry->name, sizeof(entry->name), name);
	strscpy(entry->reason, drender_last_error(), sizeof(entry->reason));

	lines = second == entry->time_ns / NSEC_PER_SEC ? lines + 1 : 1;
	second = entry->time_ns / NSEC_PER_SEC;
	if (lines <= MAX_LINES_A_SECOND)
		report_line("\"%s\": %s", entry->name, entry->reason);
}

void report_print(FILE *out, const struct caller *caller)
{
	for (size_t i = 0; i < KEPT_FAILURES; i++) {
		const struct failure *entry =
			&failures[(failure_count + i) % KEPT_FAILURES];
		int64_t age_ns = monotonic_ns() - entry->time_ns;

		if (entry->time_ns && age_ns < KEPT_FOR_NS &&
		    (entry->uid == caller->user.uid ||
		     caller_is_trusted(caller)))
			fprintf(out, "error name=\"%s\" pid=%u age=%llds: %s\n",
				entry->name, entry->pid, age_ns / NSEC_PER_SEC,
				entry->reason);
	}
}
