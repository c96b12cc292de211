/* SPDX-License-Identifier: MIT */
/* Ctrl-C, for commands that have something to finish before they exit. */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <poll.h>
#include <stdbool.h>

/* The first SIGINT, SIGTERM or SIGHUP is only noted; a second one kills. */
void catch_interrupts(void);
bool interrupted(void);

/* poll(), except that it never waits once there has been an interrupt. */
int interruptible_poll(struct pollfd *fds, nfds_t count, int timeout_ms);

#endif
