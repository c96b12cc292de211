// SPDX-License-Identifier: MIT
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "fuse/caller.h"

#define SIGNAL_BIT(signal) (1ULL << ((signal)-1))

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
	char path[32], status[8192];
	uint64_t pending;
	FILE *file;

	snprintf(path, sizeof(path), "/proc/%d/status", fuse_req_ctx(req)->pid);
	file = fopen(path, "re");
	/* Out of sight, in another PID namespace: killing is the usual cause. */
	if (!file)
		return INTERRUPTED_TO_END;
	status[fread(status, 1, sizeof(status) - 1, file)] = '\0';
	fclose(file);

	pending = signal_set(status, "\nSigPnd:") |
		  signal_set(status, "\nShdPnd:");
	pending &= ~(harmless | signal_set(status, "\nSigBlk:") |
		     signal_set(status, "\nSigIgn:"));
	pending &= requests | ~signal_set(status, "\nSigCgt:");
	return pending ? INTERRUPTED_TO_END : INTERRUPTED_BRIEFLY;
}
