// SPDX-License-Identifier: MIT
/*
 * load NAME SECONDS [PID]: what every task but this one and PID did meanwhile,
 * from the scheduler's own counts.  The figures are for each second.
 */
#include <err.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/util.h"

struct work {
	int64_t instructions;
	int64_t wakeups;
	int64_t program_wakeups; /* not the kernel's threads */
};

static bool is_program(long pid)
{
	char path[64], byte;

	snprintf(path, sizeof(path), "/proc/%ld/exe", pid);
	return readlink(path, &byte, 1) > 0;
}

static void add_task(struct work *work, const char *path, long pid)
{
	FILE *file = fopen(path, "r");
	char line[128];

	if (!file)
		return;
	/* The fields are time run, time waited and turns. */
	if (fgets(line, sizeof(line), file)) {
		int64_t turns = strtoll(strrchr(line, ' '), NULL, 10);

		work->instructions += strtoll(line, NULL, 10);
		work->wakeups += turns;
		work->program_wakeups += is_program(pid) ? turns : 0;
	}
	fclose(file);
}

static struct work work_so_far(long ignored)
{
	struct work work = { 0 };
	glob_t tasks;

	if (glob("/proc/[0-9]*/task/*/schedstat", 0, NULL, &tasks))
		errx(1, "this kernel has no schedstat");
	for (size_t i = 0; i < tasks.gl_pathc; i++) {
		long pid = strtol(tasks.gl_pathv[i] + strlen("/proc/"), NULL,
				  10);

		if (pid != getpid() && pid != ignored)
			add_task(&work, tasks.gl_pathv[i], pid);
	}
	globfree(&tasks);
	return work;
}

int main(int argc, char **argv)
{
	long ignored = argc > 3 ? strtol(argv[3], NULL, 10) : 0;
	struct work before, after;
	struct timespec end;
	double seconds;

	if (argc < 3)
		errx(2, "usage: load NAME SECONDS [PID]");
	seconds = strtod(argv[2], NULL);

	/* Lets the shell that started this settle into waiting. */
	usleep(10000);
	end = ns_to_timespec(monotonic_ns() +
			     (int64_t)(seconds * NSEC_PER_SEC));
	before = work_so_far(ignored);
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL);
	after = work_so_far(ignored);

	printf("%s_instructions %.3f\n", argv[1],
	       (double)(after.instructions - before.instructions) / seconds /
		       1e6);
	printf("%s_wakeups %.2f\n", argv[1],
	       (double)(after.wakeups - before.wakeups) / seconds);
	printf("%s_program_wakeups %.2f\n", argv[1],
	       (double)(after.program_wakeups - before.program_wakeups) /
		       seconds);
	return 0;
}
