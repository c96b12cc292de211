// SPDX-License-Identifier: MIT
/* drenderfs: the DRender: filesystem, a client of drenderd like any other. */
#include <errno.h>
#include <getopt.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "common/error.h"
#include "common/mounts.h"
#include "common/text.h"
#include "fuse/cd.h"
#include "fuse/link.h"
#include "fuse/mountpoint.h"
#include "fuse/report.h"

#define EXIT_USAGE 2
#define MOUNT_OPTIONS "fsname=" MOUNT_SOURCE ",subtype=" MOUNT_SUBTYPE

static const char help[] =
	"Usage: drenderfs [OPTION]... FOLDER\n"
	"Mount DRender: on FOLDER, and stay until it is unmounted or SIGTERM comes.\n"
	"\n"
	"  --socket PATH   the daemon's socket\n"
	"  --cd SOURCE     the drive or cue sheet that cd/ shows\n"
	"  --allow-other   let other users in, as root's mount always does\n"
	"  --help, --version\n";

struct options {
	const char *folder, *cd;
	bool allow_other;
	bool supervised; /* see daemon/server/mount.c */
};

static struct fuse_session *session;
static struct fuse_buf request;

static void parse_options(int argc, char **argv, struct options *options)
{
	static const struct option known[] = {
		{ "socket", required_argument, NULL, 's' },
		{ "cd", required_argument, NULL, 'c' },
		{ "allow-other", no_argument, NULL, 'a' },
		{ "supervised", no_argument, NULL, 'S' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ NULL, 0, NULL, 0 },
	};
	int option;

	while ((option = getopt_long(argc, argv, ":hV", known, NULL)) != -1) {
		switch (option) {
		case 's':
			setenv("DRENDER_SOCKET", optarg, 1);
			break;
		case 'c':
			options->cd = optarg;
			break;
		case 'a':
			options->allow_other = true;
			break;
		case 'S':
			options->supervised = true;
			break;
		case 'h':
		case 'V':
			fputs(option == 'h' ? help :
					      "drenderfs " DRENDER_VERSION "\n",
			      stdout);
			exit(0);
		default:
			report_line("option '%s' %s: see 'drenderfs --help'",
				    QUOTED(argv[optind - 1]),
				    option == ':' ? "needs a value" :
						    "is unknown");
			exit(EXIT_USAGE);
		}
	}
	if (optind != argc - 1 || !argv[optind][0]) {
		report_line(
			"give one folder to mount on: see 'drenderfs --help'");
		exit(EXIT_USAGE);
	}
	options->folder = argv[optind];
}

static void serve_request(struct task *task)
{
	int size = fuse_session_receive_buf(session, &request);

	if (size > 0)
		fuse_session_process_buf(session, &request);
	else if (size != -EINTR && size != -EAGAIN)
		fuse_session_exit(session);
}

static void quit(struct task *task)
{
	fuse_session_exit(session);
}

/* libfuse's complaint becomes part of our own one line. */
__printf(2, 0) static void keep_message(enum fuse_log_level level,
					const char *format, va_list args)
{
	char text[200];

	vsnprintf(text, sizeof(text), format, args);
	text[strcspn(text, "\n")] = '\0';
	drender_set_error("%s", text);
}

static int watch_signals(void)
{
	static struct trigger trigger;
	static struct task task;
	sigset_t signals;
	int fd;

	signal(SIGPIPE, SIG_IGN);
	signal(SIGCHLD, SIG_DFL);
	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_SETMASK, &signals, NULL);
	fd = signalfd(-1, &signals, SFD_CLOEXEC);
	if (fd < 0)
		return failed(-errno, "cannot watch for signals: %m");
	task_init(&task, quit);
	trigger_set(&trigger, &task, fd, POLLIN);
	return 0;
}

/* Each stream has several descriptors. */
static void raise_file_limit(void)
{
	struct rlimit limit;

	if (!getrlimit(RLIMIT_NOFILE, &limit)) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

static int mount_session(const struct options *options)
{
	const char *option = options->allow_other || !geteuid() ?
				     "-o" MOUNT_OPTIONS ",allow_other" :
				     "-o" MOUNT_OPTIONS;
	struct fuse_args args =
		FUSE_ARGS_INIT(2, ((char *[]){ "drenderfs", (char *)option }));

	fuse_set_log_func(keep_message);
	session = fuse_session_new(&args, &filesystem_ops,
				   sizeof(filesystem_ops), NULL);
	fuse_opt_free_args(&args);
	if (!session)
		return -EINVAL;
	drender_set_error(
		"it needs /dev/fuse, fusermount3 and a folder of your own");
	return mountpoint_mount(session, options->folder);
}

/* Standard input is the lock file, and output is told that the mount is there. */
static void tell_supervisor(void)
{
	struct flock lock = { .l_type = F_WRLCK };

	fcntl(STDIN_FILENO, F_SETLK, &lock);
	if (write(STDOUT_FILENO, "\n", 1) == 1)
		dup2(STDERR_FILENO, STDOUT_FILENO);
}

static void serve(void)
{
	static struct trigger trigger;
	static struct task task;
	int fd = fuse_session_fd(session);

	/* A request may be withdrawn between the wake-up and the read. */
	fcntl(fd, F_SETFL, O_NONBLOCK);
	task_init(&task, serve_request);
	trigger_set(&trigger, &task, fd, POLLIN);
	while (!fuse_session_exited(session))
		events_dispatch();
}

int main(int argc, char **argv)
{
	struct options options = { 0 };
	int err;

	parse_options(argc, argv, &options);
	raise_file_limit();
	cd_init(options.cd);
	err = events_init() ?: watch_signals() ?: mount_session(&options);
	if (err) {
		if (options.supervised)
			fputs(drender_last_error(), stdout);
		else
			report_line("%s", drender_last_error());
		return EXIT_FAILURE;
	}
	if (options.supervised)
		tell_supervisor();
	serve();

	/* Files that are still open go with the process, and their sound stops. */
	cd_finish();
	link_disconnect();
	mountpoint_unmount(session);
	return 0;
}
