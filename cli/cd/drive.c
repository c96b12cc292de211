// SPDX-License-Identifier: GPL-3.0-or-later
/* A drive's name, tray and lock, all of which work with no disc in it. */
#include <linux/cdrom.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "cli/cd/disc.h"
#include "common/file.h"
#include "common/text.h"

#define BUSY_TRIES 10
#define BUSY_WAIT_US 50000

bool is_drive(const char *path)
{
	struct stat status;

	return !stat(path, &status) && S_ISBLK(status.st_mode);
}

static int request(const char *path, unsigned long code, long argument,
		   const char *what)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC), result;

	if (fd < 0)
		return failed(-errno, "%s: %m%s", QUOTED(path),
			      errno == EACCES ? "; the cdrom group has access" :
						"");
	if (ioctl(fd, CDROM_GET_CAPABILITY, 0) < 0) {
		close(fd);
		return failed(-ENODEV, "%s is not a CD drive", QUOTED(path));
	}
	result = ioctl(fd, code, argument);
	if (result < 0)
		result = failed(-errno, "cannot %s: %m", what);
	close(fd);
	return result;
}

static int drive_status(const char *path)
{
	return request(path, CDROM_DRIVE_STATUS, CDSL_CURRENT, "ask the drive");
}

static void read_name(char *name, size_t size, const char *folder,
		      const char *attribute)
{
	size_t length = strlen(file_attribute(name, size, folder, attribute));

	while (length && name[length - 1] == ' ')
		name[--length] = '\0';
}

int drive_identify(const char *path, struct drender_cd_identity *identity)
{
	int state = drive_status(path);
	struct stat status;
	char folder[64];

	if (state < 0)
		return state;
	if (stat(path, &status))
		return failed(-errno, "%s: %m", QUOTED(path));
	snprintf(folder, sizeof(folder), "/sys/dev/block/%u:%u/device",
		 major(status.st_rdev), minor(status.st_rdev));
	read_name(identity->vendor, sizeof(identity->vendor), folder, "vendor");
	read_name(identity->model, sizeof(identity->model), folder, "model");
	read_name(identity->revision, sizeof(identity->revision), folder,
		  "rev");
	if (state == CDS_DISC_OK)
		identity->flags |= DRENDER_CD_HAS_DISC;
	else if (state == CDS_TRAY_OPEN)
		identity->flags |= DRENDER_CD_TRAY_OPEN;
	else if (state == CDS_DRIVE_NOT_READY)
		identity->flags |= DRENDER_CD_NOT_READY;
	return 0;
}

int drive_check_disc(const char *path)
{
	int state = drive_status(path);

	if (state == CDS_NO_DISC || state == CDS_TRAY_OPEN)
		return failed(-ENOMEDIUM, "there is no disc in %s",
			      QUOTED(path));
	if (state == CDS_DRIVE_NOT_READY)
		return failed(-ENOMEDIUM, "%s is not ready; try again",
			      QUOTED(path));
	return min64(state, 0);
}

/* The SCSI layer passes a drive's refusal on as a positive status. */
static int move_tray(const char *path, bool open)
{
	int result = request(path, open ? CDROMEJECT : CDROMCLOSETRAY, 0,
			     open ? "open the tray" : "close the tray");

	if (open && (result > 0 || result == -EBUSY))
		return failed(-EBUSY,
			      "the tray is locked, or the drive is in use");
	if (result > 0)
		return failed(-EIO,
			      "the drive cannot close its tray; push it in");
	return result;
}

int drive_set_tray(const char *path, bool open)
{
	int err = move_tray(path, open);

	/* A player that has just been stopped takes a moment to let go. */
	for (int try = 0; err == -EBUSY && try < BUSY_TRIES; try++) {
		usleep(BUSY_WAIT_US);
		err = move_tray(path, open);
	}
	return err;
}

int drive_set_lock(const char *path, bool locked)
{
	return min64(0, request(path, CDROM_LOCKDOOR, locked,
				locked ? "lock the tray" : "unlock the tray"));
}
