// SPDX-License-Identifier: MIT
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "lib/ahi/device/unit.h"
#include "lib/ahi/device/voice.h"
#include "lib/ahi/exec/exec.h"

#define MAX_VOICES 64
#define TICK_MS 20 /* for voices that have no descriptor to wait on */

struct Unit {
	pthread_mutex_t opening; /* taken before lock */
	pthread_mutex_t lock;
	unsigned int opens;
	unsigned int stops; /* CMD_STOP nests */
	struct list_head voices;
	pthread_t thread;
	int wake_fd;
};

static struct Unit unit = {
	.opening = PTHREAD_MUTEX_INITIALIZER,
	.lock = PTHREAD_MUTEX_INITIALIZER,
	.voices = { &unit.voices, &unit.voices },
};

bool ahi_daemon_answers(void)
{
	struct drender *daemon;

	if (drender_connect(&daemon, NULL))
		return ahi_failed(false, "%s", drender_last_error());
	drender_disconnect(daemon);
	return true;
}

static void *run_voices(void *unused)
{
	pthread_mutex_lock(&unit.lock);
	while (unit.opens) {
		struct pollfd fds[1 + MAX_VOICES] = { { unit.wake_fd, POLLIN,
							0 } };
		struct voice *voice, *after;
		int timeout_ms = -1;
		nfds_t count = 1;
		eventfd_t wakes;

		list_for_each_entry_safe(voice, after, &unit.voices, node) {
			voice_run(voice);
			if (voice_has_expired(voice))
				voice_free(voice);
			else if (voice_current(voice) && !voice->blocked)
				fds[count++] = (struct pollfd){
					drender_stream_fd(voice->stream),
					POLLIN, 0
				};
			else
				timeout_ms = TICK_MS;
		}
		pthread_mutex_unlock(&unit.lock);
		if (poll(fds, count, timeout_ms) > 0 && fds[0].revents)
			eventfd_read(unit.wake_fd, &wakes);
		pthread_mutex_lock(&unit.lock);
	}
	pthread_mutex_unlock(&unit.lock);
	return NULL;
}

static bool start_thread(void)
{
	sigset_t all, before;
	int err;

	unit.wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (unit.wake_fd < 0)
		return ahi_failed(false, "cannot make a descriptor: %m");
	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &before);
	err = pthread_create(&unit.thread, NULL, run_voices, NULL);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (!err)
		return true;
	close(unit.wake_fd);
	return ahi_failed(false, "cannot start a thread: %s", strerror(err));
}

struct Unit *unit_open(void)
{
	bool running;

	if (!ahi_daemon_answers())
		return NULL;
	pthread_mutex_lock(&unit.opening);
	pthread_mutex_lock(&unit.lock);
	running = unit.opens || start_thread();
	unit.opens += running;
	pthread_mutex_unlock(&unit.lock);
	pthread_mutex_unlock(&unit.opening);
	return running ? &unit : NULL;
}

static ULONG abort_all(void)
{
	struct voice *voice;
	ULONG count = 0;

	list_for_each_entry(voice, &unit.voices, node)
		if (!list_empty(&voice->jobs))
			count += voice_fail_from(voice,
						 list_first_entry(&voice->jobs,
								  struct job,
								  node),
						 IOERR_ABORTED);
	return count;
}

static void shut_down(void)
{
	struct voice *voice, *after;

	abort_all();
	unit.stops = 0;
	eventfd_write(unit.wake_fd, 1);
	pthread_mutex_unlock(&unit.lock);
	pthread_join(unit.thread, NULL);
	pthread_mutex_lock(&unit.lock);

	close(unit.wake_fd);
	list_for_each_entry_safe(voice, after, &unit.voices, node) {
		voice_drain(voice);
		voice_free(voice);
	}
}

void unit_close(void)
{
	pthread_mutex_lock(&unit.opening);
	pthread_mutex_lock(&unit.lock);
	if (unit.opens && !--unit.opens)
		shut_down();
	pthread_mutex_unlock(&unit.lock);
	pthread_mutex_unlock(&unit.opening);
}

static struct job *find_job(const struct AHIRequest *request,
			    struct voice **owner)
{
	struct voice *voice;
	struct job *job;

	list_for_each_entry(voice, &unit.voices, node) {
		list_for_each_entry(job, &voice->jobs, node) {
			*owner = voice;
			if (job->request == request)
				return job;
		}
	}
	return NULL;
}

/*
 * A write that has been replied to is still in its voice's queue.  So a program
 * that has seen the reply, and therefore does not link its next write, means
 * that one to follow.  One that has not looked means them to sound together.
 *
 * Returns how strongly the request belongs on this voice; 0 is not at all.
 */
static int kinship(const struct voice *voice, const struct AHIRequest *request)
{
	if (voice->broken ||
	    voice->records != (request->ahir_Std.io_Command == CMD_READ))
		return 0;
	if (voice->records)
		return 1;
	if (!list_empty(&voice->jobs))
		return 0;
	if (request->ahir_Link == voice->latest)
		return 3;
	if (voice->looks_at_reply == exec_looks())
		return 0;
	return request == voice->latest || request == voice->previous ? 2 : 1;
}

static BYTE choose_voice(const struct job *job, struct voice **chosen)
{
	const struct AHIRequest *request = job->request;
	struct job *leader = find_job(request->ahir_Link, chosen);
	int closest = 0, count = 0;
	struct voice *voice;
	BYTE error;

	if (leader && !(*chosen)->records &&
	    request->ahir_Std.io_Command == CMD_WRITE)
		return leader->node.next == &(*chosen)->jobs ?
			       0 :
			       ahi_failed(
				       AHIE_UNKNOWN,
				       "another write already follows ahir_Link");

	list_for_each_entry(voice, &unit.voices, node) {
		int closeness = kinship(voice, request);

		count++;
		if (closeness > closest) {
			closest = closeness;
			*chosen = voice;
		}
	}
	if (closest)
		return 0;
	if (count == MAX_VOICES)
		return ahi_failed(IOERR_UNITBUSY,
				  "%d writes are playing already", MAX_VOICES);
	error = voice_new(job, chosen);
	if (!error)
		list_add_tail(&(*chosen)->node, &unit.voices);
	return error;
}

static BYTE queue(struct AHIRequest *request)
{
	struct voice *voice;
	struct job *job;
	BYTE error = job_new(request, &job);

	if (error)
		return error;
	error = choose_voice(job, &voice);
	if (error) {
		free(job);
		return error;
	}
	job->held = unit.stops && !voice->records;
	voice_add(voice, job);
	return 0;
}

/* The voices are filled while paused, so that they start on the same frame. */
static void release_held(void)
{
	char lines[MAX_VOICES * sizeof("stream 4294967295 resume\n")];
	struct drender *daemon;
	struct voice *voice;
	size_t length = 0;

	list_for_each_entry(voice, &unit.voices, node)
		if (voice_release(voice))
			length += sprintf(lines + length, "stream %u resume\n",
					  voice_id(voice));
	if (length && !drender_connect(&daemon, NULL)) {
		drender_control(daemon, lines, length);
		drender_disconnect(daemon);
	}
	/* Should that have failed, they still start, if not together. */
	list_for_each_entry(voice, &unit.voices, node)
		if (!voice->records)
			drender_stream_pause(voice->stream, false);
}

/* Returns true if the request is now in a voice, which will reply to it. */
static bool perform(struct AHIRequest *request)
{
	struct IOStdReq *std = &request->ahir_Std;

	if (!unit.opens) {
		std->io_Error = ahi_failed(IOERR_OPENFAIL,
					   "the device has been closed");
		return false;
	}
	switch (std->io_Command) {
	case CMD_READ:
	case CMD_WRITE:
		std->io_Error = queue(request);
		return !std->io_Error;
	case CMD_STOP:
		unit.stops++;
		break;
	case CMD_START:
		if (!unit.stops)
			std->io_Error = ahi_failed(AHIE_UNKNOWN,
						   "the unit is not stopped");
		else if (!--unit.stops)
			release_held();
		break;
	case CMD_RESET:
		unit.stops = 0;
		std->io_Actual = abort_all();
		break;
	case CMD_FLUSH:
		std->io_Actual = abort_all();
		break;
	default:
		std->io_Error = ahi_failed(IOERR_NOCMD,
					   "command %u is not supported",
					   std->io_Command);
	}
	return false;
}

void unit_begin(struct AHIRequest *request)
{
	struct IOStdReq *std = &request->ahir_Std;
	struct voice *voice;

	pthread_mutex_lock(&unit.lock);
	if (find_job(request, &voice)) {
		ahi_set_error("the request is in flight already");
	} else {
		message_send(&std->io_Message);
		std->io_Flags &= ~IOF_QUICK;
		std->io_Error = 0;
		std->io_Actual = 0;
		if (!perform(request))
			ReplyMsg(&std->io_Message);
		if (unit.opens)
			eventfd_write(unit.wake_fd, 1);
	}
	pthread_mutex_unlock(&unit.lock);
}

void unit_abort(struct AHIRequest *request)
{
	struct voice *voice;
	struct job *job;

	pthread_mutex_lock(&unit.lock);
	job = find_job(request, &voice);
	if (job && voice->records)
		voice_reply(voice, job, IOERR_ABORTED);
	else if (job)
		voice_fail_from(voice, job, IOERR_ABORTED);
	pthread_mutex_unlock(&unit.lock);
}
