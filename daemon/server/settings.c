// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/error.h"
#include "daemon/server/folder.h"
#include "daemon/server/log.h"
#include "daemon/server/settings.h"

#define MAX_FILE_BYTES 65536

struct drender_settings settings;

static const char *overrides[DIRECTIONS];
static const char *state_folder;
static char path[PATH_MAX];

const char *settings_choice(enum direction direction)
{
	if (overrides[direction])
		return overrides[direction];
	return direction == PLAYBACK ? settings.device : settings.input;
}

struct drender_settings settings_in_force(void)
{
	struct drender_settings in_force = settings;

	strscpy(in_force.device, settings_choice(PLAYBACK), DRENDER_NAME_SIZE);
	strscpy(in_force.input, settings_choice(CAPTURE), DRENDER_NAME_SIZE);
	return in_force;
}

void settings_override(enum direction direction, const char *choice)
{
	overrides[direction] = choice;
}

/* A file that is not there reads as an empty one. */
static int read_script(struct script *script)
{
	char *bytes = malloc(MAX_FILE_BYTES + 1);
	FILE *file = fopen(path, "re");
	int err = 0, open_errno = errno;
	size_t size = 0;

	script_init(script, &default_settings);
	if (!bytes)
		err = failed(-ENOMEM, "out of memory");
	else if (!file && open_errno != ENOENT)
		err = failed(-open_errno, "%s", strerror(open_errno));
	else if (file)
		size = fread(bytes, 1, MAX_FILE_BYTES + 1, file);

	if (!err && file && ferror(file))
		err = failed(-errno, "%m");
	if (!err && size > MAX_FILE_BYTES)
		err = failed(-EFBIG, "it is too large to be a settings file");
	if (!err)
		err = script_parse(script, bytes, size, FROM_FILE);
	if (file)
		fclose(file);
	free(bytes);
	return err;
}

void settings_load(const char *folder)
{
	struct script script;

	state_folder = folder;
	snprintf(path, sizeof(path), "%s/settings", folder);
	settings = default_settings;
	if (read_script(&script))
		log_line(
			"%s: %s; it is kept as it is, and the defaults are in use",
			path, drender_last_error());
	else
		settings = script.settings;
	script_destroy(&script);
}

static bool write_file(const char *name, const char *comments,
		       const struct drender_settings *to_save)
{
	FILE *file = fopen(name, "we");
	bool written;

	if (!file)
		return false;
	fprintf(file, "%sversion %d\n", comments, SETTINGS_VERSION);
	settings_print(file, to_save);
	written = !fflush(file) && !fsync(fileno(file));
	return !fclose(file) && written;
}

static void sync_folder(void)
{
	int fd = open(state_folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return;
	fsync(fd);
	close(fd);
}

static int replace_file(const char *comments,
			const struct drender_settings *to_save)
{
	char draft[PATH_MAX + 8];
	int err;

	snprintf(draft, sizeof(draft), "%s.new", path);
	if (!make_folders_for(path) && write_file(draft, comments, to_save) &&
	    !rename(draft, path)) {
		sync_folder();
		return 0;
	}
	err = failed(
		-errno,
		"cannot save %s (%m), so the old settings stand: make room, or give drenderd another --state folder",
		path);
	unlink(draft);
	return err;
}

int settings_save(const struct drender_settings *to_save)
{
	struct script old;
	int err = read_script(&old);

	if (err)
		err = failed(err,
			     "will not save over %s, so mend or remove it: %s",
			     path, drender_last_error());
	else if (old.comments)
		err = replace_file(old.comments, to_save);
	else
		err = replace_file(
			"# Written by \"drender save\", and read when drenderd starts.\n",
			to_save);
	script_destroy(&old);
	return err;
}
