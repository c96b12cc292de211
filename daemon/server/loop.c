// SPDX-License-Identifier: MIT
#include <errno.h>
#include <sys/epoll.h>

#include "common/error.h"
#include "daemon/server/loop.h"

static int epoll_fd;
static bool quitting;
static LIST_HEAD(timers); /* soonest first */

int loop_init(void)
{
	epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	if (epoll_fd < 0)
		return failed(-errno, "cannot make an event loop: %m");
	return 0;
}

void loop_quit(void)
{
	quitting = true;
}

int loop_watch(struct watch *watch)
{
	struct epoll_event event = { .events = EPOLLIN, .data.ptr = watch };

	if (epoll_ctl(epoll_fd, EPOLL_CTL_ADD, watch->fd, &event))
		return failed(-errno, "drenderd cannot watch another file: %m");
	return 0;
}

void loop_unwatch(struct watch *watch)
{
	epoll_ctl(epoll_fd, EPOLL_CTL_DEL, watch->fd, NULL);
}

void timer_cancel(struct timer *timer)
{
	if (timer->node.next)
		list_del(&timer->node);
}

void timer_start(struct timer *timer, int64_t delay_ms)
{
	struct timer *later;

	timer_cancel(timer);
	timer->deadline_ns = monotonic_ns() + delay_ms * NSEC_PER_MSEC;
	list_for_each_entry(later, &timers, node)
		if (later->deadline_ns > timer->deadline_ns)
			break;
	list_add_tail(&timer->node, later ? &later->node : &timers);
}

/* Fires a timer that is due.  Returns how long the loop may sleep, in ms. */
static int run_timer(void)
{
	struct timer *first;
	int64_t left_ns;

	if (list_empty(&timers))
		return -1;
	first = list_first_entry(&timers, struct timer, node);
	left_ns = first->deadline_ns - monotonic_ns();
	if (left_ns > 0)
		return (int)scale64_up(left_ns, 1, NSEC_PER_MSEC);
	list_del(&first->node);
	first->expired(first);
	return 0;
}

/*
 * One event at a time: a handler may then free any watch, and epoll takes the
 * ready ones in turn, so a flood from one client starves no other.
 */
void loop_run(void)
{
	while (!quitting) {
		struct epoll_event event;

		if (epoll_wait(epoll_fd, &event, 1, run_timer()) == 1) {
			struct watch *watch = event.data.ptr;

			watch->ready(watch);
		}
	}
}
