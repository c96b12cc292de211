/* SPDX-License-Identifier: MIT */
/* The main thread's event loop. */
#ifndef DAEMON_SERVER_LOOP_H
#define DAEMON_SERVER_LOOP_H

#include "common/list.h"

/* Called while fd is readable or hung up.  It may remove and free any watch. */
struct watch {
	int fd;
	void (*ready)(struct watch *watch);
};

/* Fires once.  Start with it zeroed but for expired. */
struct timer {
	void (*expired)(struct timer *timer);
	int64_t deadline_ns;
	struct list_head node;
};

int loop_init(void);
void loop_run(void);
void loop_quit(void);

int loop_watch(struct watch *watch);
void loop_unwatch(struct watch *watch);

/* Starting a timer that is pending moves it. */
void timer_start(struct timer *timer, int64_t delay_ms);
void timer_cancel(struct timer *timer);

#endif
