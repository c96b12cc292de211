// SPDX-License-Identifier: MIT
/* The thread that calls a driver, and waiting for it no longer than is safe. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/controllers/plugin/plugin.h"

#define CALL_SECONDS 2
#define EXIT_SECONDS 10

static _Thread_local struct plugin *self;
static bool any_abandoned;

struct plugin *plugin_self(void)
{
	return self;
}

void plugin_wake(struct plugin *plugin)
{
	sem_post(&plugin->wake);
}

static void start_wanted_pcms(struct plugin *plugin)
{
	for (enum direction way = PLAYBACK; way < DIRECTIONS; way++) {
		struct plugin_pcm *pcm = &plugin->pcms[way];
		int err;

		if (!pcm->ring || !pcm->start_wanted || pcm->started)
			continue;
		pcm->started = true;
		err = plugin->ops->start(plugin, way);
		if (err)
			plugin_pcm_fail(pcm, err);
	}
}

static void *serve(void *argument)
{
	struct plugin *plugin = argument;
	struct plugin_call *call = &plugin->call;

	self = plugin;
	pthread_setname_np(pthread_self(), "plug-in");
	while (!plugin->quitting) {
		if (sem_wait(&plugin->wake))
			continue;
		start_wanted_pcms(plugin);
		if (plugin->ops->woken)
			plugin->ops->woken(plugin);
		if (!atomic_exchange(&plugin->call_pending, false))
			continue;
		call->result = call->function(plugin);
		strscpy(call->error_text, drender_last_error(),
			sizeof(call->error_text));
		sem_post(&plugin->answered);
	}
	return NULL;
}

/*
 * What is left of exit() runs the drivers' destructors, under a lock that a
 * driver stuck in its constructor still holds.
 */
static void bound_exit(int status, void *unused)
{
	if (any_abandoned)
		_exit(status);
	alarm(EXIT_SECONDS);
}

int plugin_thread_start(struct plugin *plugin)
{
	static bool exit_is_bound;
	sigset_t all, before;
	int err;

	if (!exit_is_bound)
		exit_is_bound = !on_exit(bound_exit, NULL);
	sem_init(&plugin->wake, 0, 0);
	sem_init(&plugin->answered, 0, 0);

	/* The driver's threads inherit this, and leave signals to the daemon. */
	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &before);
	err = pthread_create(&plugin->thread, NULL, serve, plugin);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return err ? failed(-err, "cannot start a thread: %s", strerror(err)) :
		     0;
}

static bool await_answer(struct plugin *plugin)
{
	struct timespec deadline;

	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_sec += CALL_SECONDS;
	while (sem_timedwait(&plugin->answered, &deadline))
		if (errno != EINTR)
			return false;
	return true;
}

int plugin_call(struct plugin *plugin, const char *what,
		int (*function)(struct plugin *plugin))
{
	if (plugin->abandoned)
		return failed(
			-ETIMEDOUT,
			"the driver hung earlier; restart drenderd to try it again");

	plugin->call.function = function;
	plugin->call_pending = true;
	plugin_wake(plugin);
	if (!await_answer(plugin)) {
		plugin->abandoned = true;
		any_abandoned = true;
		pthread_detach(plugin->thread);
		return failed(
			-ETIMEDOUT,
			"the driver hung: no answer in %d s when asked to %s; restart drenderd to try it again",
			CALL_SECONDS, what);
	}
	if (plugin->call.result < 0)
		drender_set_error("%s", plugin->call.error_text);
	return plugin->call.result;
}
