// SPDX-License-Identifier: MIT
/* The few calls to the kernel that sound code makes. */
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/locate.h"
#include "common/text.h"
#include "lib/riscos/swi.h"

#define ERROR_BAD_COMMAND 0xFE
#define ERROR_NO_MODULE 0x102
#define MAX_WORDS 16

enum {
	MODULE_LOAD = 1,
	MODULE_LOOK_UP = 18
};

/* An emulator's guest must not reach the rest of drender, such as "run". */
static const char star_commands[] =
	"Audio Configure DRenderDefaults DRenderOff DRenderStatus HDMIOff HDMIOn "
	"MixVolume PlayIt_Driver PlayIt_Pause PlayIt_Play PlayIt_Queue "
	"PlayIt_Status PlayIt_Stop PlayIt_Volume ReadEDID Sound Speaker Voices "
	"Volume";

/* By its title, or by the path of its file. */
static _kernel_oserror *require_module(const char *path)
{
	const char *leaf = path;

	for (const char *at = path; *at; at++)
		if (strchr(".:/>", *at))
			leaf = at + 1;
	if (module_find(leaf) ||
	    text_is_one_of(leaf, "DRenderer SSound SSBuffer StreamMan"))
		return NULL;
	return swi_error(ERROR_NO_MODULE, "Module %s not found", QUOTED(leaf));
}

static _kernel_oserror *os_module_call(struct swi_call *call)
{
	char name[256];

	if (swi_word(call, 0) != MODULE_LOAD &&
	    swi_word(call, 0) != MODULE_LOOK_UP)
		return swi_bad_reason(call);
	if (!swi_string(call, 1, name, sizeof(name), ' '))
		return call->fault;
	return require_module(name);
}

/* In place.  A word in double quotes may have spaces.  Returns -1 if too many. */
static int split_words(char *line, char **words)
{
	int count = 0;

	for (line += strspn(line, " *"); line && *line;) {
		bool quoted = *line == '"';

		if (count == MAX_WORDS)
			return -1;
		line += quoted;
		words[count++] = strsep(&line, quoted ? "\"" : " ");
		if (line)
			line += strspn(line, " ");
	}
	words[count] = NULL;
	return count;
}

static int spawn_drender(pid_t *child, char **argv, int error_fd)
{
	posix_spawn_file_actions_t actions;
	char path[PATH_MAX];
	int err = -locate_file(path, sizeof(path), "bin/drender");

	if (err)
		return err;
	fflush(stdout);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, error_fd, STDERR_FILENO);
	err = posix_spawn(child, path, &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	return err;
}

/* Reads to the end, or the writer would die of SIGPIPE.  Keeps the first line. */
static void read_first_line(int fd, char *text, size_t size)
{
	size_t length = 0;
	char next;

	while (TEMP_FAILURE_RETRY(read(fd, &next, 1)) > 0)
		if (length < size - 1)
			text[length++] = next;
	text[length] = '\0';
	text[strcspn(text, "\n")] = '\0';
}

static _kernel_oserror *run_drender(char **argv)
{
	char complaint[252];
	int ends[2], err, status;
	pid_t child;

	if (pipe2(ends, O_CLOEXEC))
		return swi_error(DRENDER_RISCOS_ERRNO + errno, "%m");
	err = spawn_drender(&child, argv, ends[1]);
	close(ends[1]);
	read_first_line(ends[0], complaint, sizeof(complaint));
	close(ends[0]);
	if (err)
		return swi_error(DRENDER_RISCOS_ERRNO + err,
				 "Cannot run drender: %s", strerror(err));
	/* A program that reaps every child leaves only the complaint to go by. */
	if (TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) < 0)
		status = *complaint != '\0';
	if (!status)
		return NULL;
	return swi_error(ERROR_BAD_COMMAND, "%s",
			 *complaint ? complaint : "drender has died");
}

static _kernel_oserror *os_cli(struct swi_call *call)
{
	char *argv[MAX_WORDS + 2] = { "drender" }, **words = argv + 1;
	char line[1024];
	int count;

	if (!swi_string(call, 0, line, sizeof(line), 31))
		return call->fault;
	count = split_words(line, words);
	if (count < 0)
		return swi_error(ERROR_BAD_COMMAND, "Too many parameters");
	if (!count)
		return NULL;
	if (count > 1 && text_is_one_of(words[0], "RMEnsure RMLoad"))
		return require_module(words[1]);
	if (!text_is_one_of(words[0], star_commands))
		return swi_error(ERROR_BAD_COMMAND, "Bad command %s",
				 QUOTED(words[0]));
	return run_drender(argv);
}

static _kernel_oserror *number_to_string(struct swi_call *call)
{
	const struct swi *swi = swi_find(swi_word(call, 0));
	char name[64];

	snprintf(name, sizeof(name), "%s%s",
		 swi_word(call, 0) & XOS_Bit ? "X" : "",
		 swi ? swi->name : "User");
	return swi_give(call, 1, name, strlen(name) + 1);
}

static _kernel_oserror *number_from_string(struct swi_call *call)
{
	_kernel_oserror *error;
	uint32_t number = 0;
	char name[64];

	if (!swi_string(call, 1, name, sizeof(name), ' '))
		return call->fault;
	error = swi_number(name, &number);
	swi_set(call, 0, number);
	return error;
}

static _kernel_oserror *read_monotonic_time(struct swi_call *call)
{
	swi_set(call, 0, monotonic_ns() / (10 * NSEC_PER_MSEC));
	return NULL;
}

static const struct swi swis[] = {
	SWI(OS_CLI, os_cli),
	SWI(OS_GBPB, usb_transfer),
	SWI(OS_Module, os_module_call),
	SWI(OS_SWINumberToString, number_to_string),
	SWI(OS_SWINumberFromString, number_from_string),
	SWI(OS_ReadMonotonicTime, read_monotonic_time),
	{ 0 },
};

const struct module os_module = {
	.title = "UtilityModule",
	.swis = swis,
};
