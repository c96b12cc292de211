// SPDX-License-Identifier: MIT
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "fuse/caller.h"

#define SIGNAL_BIT(signal) (1ULL << ((signal)-1))
#define STATUS_SIZE 8192

bool caller_is_trusted(const struct caller *caller)
{
	return !caller->user.uid || caller->user.uid == geteuid();
}

void caller_init(struct caller *caller, fuse_req_t req)
{
	const struct fuse_ctx *context = fuse_req_ctx(req);
	int count = 0;

	caller->user = (struct drender_user){
		.uid = context->uid,
		.gid = context->gid,
		.pid = context->pid,
		.groups = caller->groups,
	};
	/* This reads /proc, and root needs no group. */
	if (context->uid)
		count = fuse_req_getgroups(req, CALLER_MAX_GROUPS,
					   caller->groups);
	caller->user.group_count = clamp64(count, 0, CALLER_MAX_GROUPS);
}

/* Fails for a process that is out of sight, as in another PID namespace. */
static bool read_status(fuse_req_t req, char status[STATUS_SIZE])
{
	char path[32];
	FILE *file;

	snprintf(path, sizeof(path), "/proc/%d/status", fuse_req_ctx(req)->pid);
	file = fopen(path, "re");
	if (!file)
		return false;
	status[fread(status, 1, STATUS_SIZE - 1, file)] = '\0';
	fclose(file);
	return true;
}

bool caller_is_exiting(fuse_req_t req)
{
	char status[STATUS_SIZE];

	/* Its memory goes before its files do. */
	return read_status(req, status) && !strstr(status, "\nVmSize:");
}

static uint64_t signal_set(const char *status, const char *field)
{
	const char *line = strstr(status, field);

	return line ? strtoull(line + strlen(field), NULL, 16) : 0;
}

enum interruption caller_interruption(fuse_req_t req)
{
	const uint64_t harmless = SIGNAL_BIT(SIGSTOP) | SIGNAL_BIT(SIGTSTP) |
				  SIGNAL_BIT(SIGTTIN) | SIGNAL_BIT(SIGTTOU) |
				  SIGNAL_BIT(SIGCONT) | SIGNAL_BIT(SIGCHLD) |
				  SIGNAL_BIT(SIGURG) | SIGNAL_BIT(SIGWINCH);
	const uint64_t requests = SIGNAL_BIT(SIGINT) | SIGNAL_BIT(SIGTERM);
	char status[STATUS_SIZE];
	uint64_t pending;

	/* Killing is the usual cause. */
	if (!read_status(req, status))
		return INTERRUPTED_TO_END;
	pending = signal_set(status, "\nSigPnd:") |
		  signal_set(status, "\nShdPnd:");
	pending &= ~(harmless | signal_set(status, "\nSigBlk:") |
		     signal_set(status, "\nSigIgn:"));
	pending &= requests | ~signal_set(status, "\nSigCgt:");
	return pending ? INTERRUPTED_TO_END : INTERRUPTED_BRIEFLY;
}
