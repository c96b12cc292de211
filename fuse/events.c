// SPDX-License-Identifier: MIT
#include <errno.h>
#include <sys/epoll.h>

#include "common/error.h"
#include "fuse/events.h"

/* How often to try a task whose descriptor the kernel refused to watch. */
#define FALLBACK_MS 10

static int epoll_fd;
static LIST_HEAD(deadlines); /* the earliest first */

int events_init(void)
{
	epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	return epoll_fd < 0 ? failed(-errno, "cannot use epoll: %m") : 0;
}

void task_init(struct task *task, void (*run)(struct task *task))
{
	task->run = run;
	list_init(&task->node);
}

void task_cancel(struct task *task)
{
	list_del(&task->node);
}

void task_run_at(struct task *task, int64_t deadline_ns)
{
	struct task *later;

	task_cancel(task);
	task->deadline_ns = deadline_ns;
	list_for_each_entry(later, &deadlines, node)
		if (later->deadline_ns > deadline_ns)
			break;
	list_add_tail(&task->node, later ? &later->node : &deadlines);
}

void trigger_set(struct trigger *trigger, struct task *task, int fd,
		 unsigned int events)
{
	struct epoll_event event = { .events = events, .data.ptr = task };

	if (trigger->armed && trigger->fd == fd)
		return;
	if (trigger->armed)
		epoll_ctl(epoll_fd, EPOLL_CTL_DEL, trigger->fd, NULL);
	trigger->fd = fd;
	trigger->armed = fd >= 0 &&
			 !epoll_ctl(epoll_fd, EPOLL_CTL_ADD, fd, &event);
	if (fd >= 0 && !trigger->armed)
		task_run_in(task, FALLBACK_MS);
}

static struct task *next_deadline(void)
{
	return list_empty(&deadlines) ?
		       NULL :
		       list_first_entry(&deadlines, struct task, node);
}

void events_dispatch(void)
{
	struct task *task = next_deadline();
	struct epoll_event event;
	int64_t wait_ms = -1;

	if (task)
		wait_ms =
			scale64_up(max64(task->deadline_ns - monotonic_ns(), 0),
				   1, NSEC_PER_MSEC);
	if (epoll_wait(epoll_fd, &event, 1, (int)wait_ms) == 1) {
		task = event.data.ptr;
		task->run(task);
	}
	task = next_deadline();
	if (task && task->deadline_ns <= monotonic_ns()) {
		task_cancel(task);
		task->run(task);
	}
}
