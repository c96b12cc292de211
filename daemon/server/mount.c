// SPDX-License-Identifier: MIT
/*
 * "drenderfs --supervised" writes a newline to its standard output once it has
 * mounted, or else the reason why not.  It then locks its standard input, a file
 * beside the socket.  That is how the next daemon finds one that has outlived a
 * killed daemon, and takes it over with its writers.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/pidfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/error.h"
#include "common/locate.h"
#include "common/mounts.h"
#include "common/text.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"
#include "daemon/server/mount.h"

#define LEAST_RETRY_MS 100
#define MOST_RETRY_MS 10000
#define EXIT_WAIT_MS 3000

static char mount_path[PATH_MAX], socket_name[PATH_MAX], lock_path[PATH_MAX];
static int64_t started_ns, retry_ms;

static void on_death(struct watch *watch);
static void on_retry(struct timer *timer);

static struct watch process = { .fd = -1, .ready = on_death }; /* a pidfd */
static struct timer retry = { .expired = on_retry };

static int watch_process(pid_t pid)
{
	process.fd = pidfd_open(pid, 0);
	if (process.fd < 0)
		return failed(-errno, "cannot watch drenderfs: %m");
	started_ns = monotonic_ns();
	return loop_watch(&process);
}

static void forget_process(void)
{
	siginfo_t info;

	loop_unwatch(&process);
	/* This fails for one that was taken over, which is not our child. */
	waitid(P_PIDFD, process.fd, &info, WEXITED);
	close(process.fd);
	process.fd = -1;
}

static int spawn(pid_t *pid, int lock, int output)
{
	char program[PATH_MAX];
	char *const arguments[] = { program,	 "--supervised", "--socket",
				    socket_name, mount_path,	 NULL };
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	int err = locate_file(program, sizeof(program), "bin/drenderfs");

	if (err)
		return failed(
			err,
			"drenderfs is missing: install it beside drenderd");
	/* Ctrl-C is for the daemon, which then stops drenderfs in good order. */
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, lock, STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
	posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
	err = posix_spawn(pid, program, &actions, &attributes, arguments,
			  environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	return err ? failed(-err, "cannot run %s: %s", program, strerror(err)) :
		     0;
}

static int start_process(int lock)
{
	char answer[ERROR_TEXT_SIZE] = "";
	int ends[2], err;
	pid_t pid = 0;

	if (pipe2(ends, O_CLOEXEC))
		return failed(-errno, "cannot start drenderfs: %m");
	err = spawn(&pid, lock, ends[1]);
	close(ends[1]);
	if (!err &&
	    TEMP_FAILURE_RETRY(read(ends[0], answer, sizeof(answer) - 1)) <= 0)
		strscpy(answer, "drenderfs ended before it had mounted",
			sizeof(answer));
	close(ends[0]);
	if (err)
		return err;

	err = answer[0] == '\n' ? watch_process(pid) :
				  failed(-EIO, "%s", answer);
	if (err) {
		kill(pid, SIGTERM);
		TEMP_FAILURE_RETRY(waitpid(pid, NULL, 0));
	}
	return err;
}

static int start_or_take_over(void)
{
	struct flock holder = { .l_type = F_WRLCK };
	int lock = open(lock_path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC,
			0600);
	int err;

	if (lock < 0)
		return failed(-errno, "cannot make '%s': %m",
			      QUOTED(lock_path));
	if (!fcntl(lock, F_GETLK, &holder) && holder.l_type != F_UNLCK &&
	    holder.l_pid > 0 && mount_find(mount_path, NULL))
		err = watch_process(holder.l_pid);
	else
		err = start_process(lock);
	close(lock);
	return err;
}

static void schedule_retry(void)
{
	timer_start(&retry, retry_ms);
	retry_ms = clamp64(2 * retry_ms, LEAST_RETRY_MS, MOST_RETRY_MS);
}

static void on_retry(struct timer *timer)
{
	if (!start_or_take_over())
		return;
	if (retry_ms < MOST_RETRY_MS)
		log_line("%s", drender_last_error());
	schedule_retry();
}

static void on_death(struct watch *watch)
{
	forget_process();
	log_line("drenderfs has ended: mounting '%s' again",
		 QUOTED(mount_path));
	if (monotonic_ns() - started_ns > NSEC_PER_SEC)
		retry_ms = 0;
	schedule_retry();
}

int mount_start(const char *folder, const char *socket_path)
{
	int err = mount_resolve(folder, mount_path);

	if (err)
		return failed(
			err,
			"cannot mount on '%s': %s; make the folder above it first",
			QUOTED(folder), strerror(-err));
	strscpy(socket_name, socket_path, sizeof(socket_name));
	snprintf(lock_path, sizeof(lock_path), "%s.mount", socket_path);
	err = start_or_take_over();
	if (err)
		unlink(lock_path);
	return err;
}

void mount_stop(void)
{
	struct pollfd ended = { .fd = process.fd, .events = POLLIN };

	if (!lock_path[0])
		return;
	timer_cancel(&retry);
	if (process.fd >= 0) {
		pidfd_send_signal(process.fd, SIGTERM, NULL, 0);
		if (TEMP_FAILURE_RETRY(poll(&ended, 1, EXIT_WAIT_MS)) <= 0)
			pidfd_send_signal(process.fd, SIGKILL, NULL, 0);
		forget_process();
	}
	unlink(lock_path);
}
