// SPDX-License-Identifier: MIT
/* drenderd: starting, saying so, and stopping cleanly. */
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/devices/discovery.h"
#include "daemon/outputs.h"
#include "daemon/server/log.h"
#include "daemon/server/mount.h"
#include "daemon/server/router.h"
#include "daemon/server/settings.h"
#include "daemon/server/socket.h"

#define EXIT_USAGE 2

static int parent_fd = -1;

/* The parent stays until we are ready, so that its exit status tells. */
static int go_to_background(void)
{
	int ready[2], null_fd;
	pid_t child;
	char byte;

	child = pipe2(ready, O_CLOEXEC) ? -1 : fork();
	if (child < 0)
		return failed(-errno, "cannot go to the background: %m");
	if (child) {
		close(ready[1]);
		if (read(ready[0], &byte, 1) != 1)
			exit(EXIT_FAILURE);
		printf("%d\n", child);
		exit(EXIT_SUCCESS);
	}
	close(ready[0]);
	parent_fd = ready[1];
	setsid();
	null_fd = open("/dev/null", O_RDWR | O_CLOEXEC);
	if (null_fd >= 0) {
		dup2(null_fd, STDIN_FILENO);
		dup2(null_fd, STDOUT_FILENO);
		close(null_fd);
	}
	return 0;
}

static void announce_ready(void)
{
	const char *path = getenv("NOTIFY_SOCKET");
	struct sockaddr_un address;
	int fd;

	if (parent_fd >= 0 && write(parent_fd, "", 1) == 1)
		close(parent_fd);
	if (!path || socket_address(&address, path))
		return;
	if (*path == '@')
		address.sun_path[0] = '\0';
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return;
	sendto(fd, "READY=1", 7, 0, (struct sockaddr *)&address,
	       offsetof(struct sockaddr_un, sun_path) + strlen(path));
	close(fd);
}

static void on_signal(struct watch *watch)
{
	loop_quit();
}

static int catch_signals(void)
{
	static struct watch watch = { .ready = on_signal };
	sigset_t stops;

	/* A closed pipe or a full file is an error to report, not to die of. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	sigemptyset(&stops);
	sigaddset(&stops, SIGTERM);
	sigaddset(&stops, SIGINT);
	sigaddset(&stops, SIGHUP);
	sigprocmask(SIG_BLOCK, &stops, NULL);
	watch.fd = signalfd(-1, &stops, SFD_CLOEXEC);
	if (watch.fd < 0)
		return failed(-errno, "cannot watch for signals: %m");
	return loop_watch(&watch);
}

static void prepare_process(void)
{
	struct rlimit files;
	char pid[16];

	/* Each stream takes two descriptors. */
	if (!getrlimit(RLIMIT_NOFILE, &files)) {
		files.rlim_cur = files.rlim_max;
		setrlimit(RLIMIT_NOFILE, &files);
	}
	/* Fixed, so that a closed device's buffers go back to the system. */
	mallopt(M_MMAP_THRESHOLD, 128 * 1024);
	/* Our ALSA plug-in looks for this, and will not connect us to ourselves. */
	snprintf(pid, sizeof(pid), "%d", getpid());
	setenv("DRENDER_DAEMON_PID", pid, 1);
}

static int logged(int err)
{
	if (err)
		log_line("%s", drender_last_error());
	return err;
}

static int serve(const struct options *options)
{
	int err = outputs_start(options);

	if (!err && options->mount)
		err = logged(mount_start(options->mount, options->socket));
	if (!err) {
		announce_ready();
		loop_run();
		discovery_stop();
	}
	router_shut_down();
	socket_close();
	if (!err && options->mount)
		mount_stop();
	return err;
}

int main(int argc, char **argv)
{
	static struct options options;

	if (logged(options_parse(&options, argc, argv)))
		return EXIT_USAGE;
	if (options.background && logged(go_to_background()))
		return EXIT_FAILURE;
	prepare_process();
	pinned_format = options.format;
	user_set_groups(options.play_group, options.record_group);

	/* The socket comes first: a second daemon must not empty a wav: file. */
	if (logged(loop_init()) || logged(catch_signals()) ||
	    logged(router_init()) || logged(socket_listen(options.socket)))
		return EXIT_FAILURE;
	settings_load(options.state);
	return serve(&options) ? EXIT_FAILURE : EXIT_SUCCESS;
}
