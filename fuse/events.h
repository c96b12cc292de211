/* SPDX-License-Identifier: MIT */
/* drenderfs has one thread, which waits only here. */
#ifndef FUSE_EVENTS_H
#define FUSE_EVENTS_H

#include "common/list.h"

/* Work that is run when a descriptor is ready or a time has come. */
struct task {
	void (*run)(struct task *task);
	int64_t deadline_ns;
	struct list_head node;
};

/* Start with it zeroed. */
struct trigger {
	int fd;
	bool armed;
};

int events_init(void);
/* Waits for one event and runs its task, which may free anything. */
void events_dispatch(void);

void task_init(struct task *task, void (*run)(struct task *task));
/* Replaces any earlier deadline. */
void task_run_at(struct task *task, int64_t deadline_ns);
void task_cancel(struct task *task);

static inline void task_run_in(struct task *task, int64_t delay_ms)
{
	task_run_at(task, monotonic_ns() + delay_ms * NSEC_PER_MSEC);
}

/*
 * Runs the task while fd has these poll events.  An fd of -1 disarms it, as must
 * be done before closing one.  No change costs no system call.
 */
void trigger_set(struct trigger *trigger, struct task *task, int fd,
		 unsigned int events);

static inline void trigger_clear(struct trigger *trigger)
{
	trigger_set(trigger, NULL, -1, 0);
}

#endif
