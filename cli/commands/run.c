// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/command.h"
#include "common/locate.h"
#include "common/mounts.h"

#define PRELOAD "lib/drender/libdrender-run.so"

/* As a shell would give. */
#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127

static int export_mount(const struct invocation *call)
{
	const char *folder = option_value(call, "mount") ?:
				     getenv("DRENDER_MOUNT");
	char path[PATH_MAX];

	if (folder && folder[0]) {
		if (mount_resolve(folder, path) || !mount_find(path, NULL))
			return fail(
				"DRender: is not mounted on '%s': start 'drenderd --mount' there",
				QUOTED(folder));
	} else if (!mount_find(NULL, path)) {
		return fail(
			"DRender: is not mounted: start 'drenderd --mount FOLDER'");
	}
	return setenv("DRENDER_MOUNT", path, 1) ? fail("%m") : 0;
}

static int export_preload(void)
{
	const char *others = getenv("LD_PRELOAD");
	char library[PATH_MAX], *list;
	int err;

	if (locate_file(library, sizeof(library), PRELOAD))
		return fail("%s is missing: install DRender again", PRELOAD);
	if (strpbrk(library, " :"))
		return fail(
			"cannot preload '%s': move it to a path with no space or colon",
			QUOTED(library));
	if (asprintf(&list, "%s%s%s", others ?: "", others ? " " : "",
		     library) < 0)
		return fail("%m");
	err = setenv("LD_PRELOAD", list, 1);
	free(list);
	return err ? fail("%m") : 0;
}

static int run(const struct invocation *call)
{
	int status = export_mount(call) ?: export_preload();

	if (status)
		return status;
	execvp(call->argv[0], call->argv);
	status = errno == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
	fail("cannot run '%s': %m", QUOTED(call->argv[0]));
	return status;
}

static const struct command run_command = {
	.name = "run",
	.group = GROUP_SOUND,
	.usage = "COMMAND [ARGUMENT...]",
	.summary = "Run a program with /dev/dsp and DRender:name on the mount",
	.details =
		"OSS programs, and RISC OS programs that open \"DRender:name\", then work\n"
		"unchanged.  They must be dynamically linked, and not set-user-ID.",
	.options = OPTIONS({ "mount", 'm', "FOLDER",
			     "The mount (default: $DRENDER_MOUNT, or find one)",
			     "@files" }),
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.options_first = true,
	.complete = "@files",
	.run = run,
};
REGISTER_COMMAND(run_command);
