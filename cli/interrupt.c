// SPDX-License-Identifier: MIT
#include <signal.h>

#include "cli/interrupt.h"
#include "common/util.h"

static volatile sig_atomic_t caught;

static void note_interrupt(int number)
{
	caught = 1;
}

void catch_interrupts(void)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGHUP };
	struct sigaction before, action = {
		.sa_handler = note_interrupt,
		.sa_flags = SA_RESETHAND | SA_RESTART,
	};

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		sigaction(numbers[i], NULL, &before);
		/* As nohup asked. */
		if (numbers[i] != SIGHUP || before.sa_handler != SIG_IGN)
			sigaction(numbers[i], &action, NULL);
	}
}

bool interrupted(void)
{
	return caught;
}

int interruptible_poll(struct pollfd *fds, nfds_t count, int timeout_ms)
{
	struct timespec timeout = ns_to_timespec(timeout_ms * NSEC_PER_MSEC);
	sigset_t all, before;
	int ready = 0;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	if (!caught)
		ready = ppoll(fds, count, timeout_ms < 0 ? NULL : &timeout,
			      &before);
	sigprocmask(SIG_SETMASK, &before, NULL);
	return ready;
}
