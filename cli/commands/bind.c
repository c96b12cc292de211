// SPDX-License-Identifier: MIT
/* drender bind and unbind: hand an HD Audio controller from driver to driver. */
#include <ctype.h>
#include <glob.h>
#include <spawn.h>
#include <sys/wait.h>

#include "cli/command.h"
#include "common/file.h"

#define PCI "/sys/bus/pci"
#define ADDRESS_SIZE 24
#define CARD_WAIT_MS 5000
#define CARD_POLL_MS 10

struct driver {
	const char *module;
	const char *name; /* on the PCI bus */
	/* Its own table has the controller, so it needs no lasting override. */
	bool native;
};

static const struct driver ours = { "snd-drender", "snd-drender", false };
static const struct driver intel = { "snd-hda-intel", "snd_hda_intel", true };

struct function {
	char address[ADDRESS_SIZE];
	char folder[64];
};

static void set_address(struct function *function, const char *domain,
			const char *address)
{
	snprintf(function->address, sizeof(function->address), "%s%.16s",
		 domain, address);
	for (char *digit = function->address; *digit; digit++)
		*digit = (char)tolower((unsigned char)*digit);
	snprintf(function->folder, sizeof(function->folder), PCI "/devices/%s",
		 function->address);
}

/* With its DSP enabled, Intel's reports the class of plain multimedia audio. */
static bool is_hd_audio(const struct function *function)
{
	char class[16], vendor[16];

	file_attribute(class, sizeof(class), function->folder, "class");
	file_attribute(vendor, sizeof(vendor), function->folder, "vendor");
	return !strncmp(class, "0x0403", 6) ||
	       (!strcmp(class, "0x040100") && !strcmp(vendor, "0x8086"));
}

/* "" if it has none.  Returns name. */
static char *driver_of(const struct function *function, char *name, size_t size)
{
	char path[PATH_MAX], target[PATH_MAX] = "/";

	snprintf(path, sizeof(path), "%s/driver", function->folder);
	if (readlink(path, target, sizeof(target) - 1) < 0)
		*name = '\0';
	else
		strscpy(name, strrchr(target, '/') + 1, size);
	return name;
}

static int find_only_controller(struct function *function)
{
	char all[256] = "";
	glob_t devices = { 0 };
	int count = 0;

	glob(PCI "/devices/*", 0, NULL, &devices);
	for (size_t i = 0; i < devices.gl_pathc; i++) {
		struct function candidate;
		size_t used = strlen(all);

		set_address(&candidate, "",
			    strrchr(devices.gl_pathv[i], '/') + 1);
		if (!is_hd_audio(&candidate))
			continue;
		*function = candidate;
		snprintf(all + used, sizeof(all) - used, " %s",
			 candidate.address);
		count++;
	}
	globfree(&devices);
	if (!count)
		return fail("this machine has no HD Audio controller on PCI");
	return count == 1 ?
		       0 :
		       usage_error("name one of these controllers:%s", all);
}

static int find_controller(struct function *function, const char *address)
{
	if (!address)
		return find_only_controller(function);
	if (!*address || address[strspn(address, "0123456789abcdefABCDEF:.")])
		return usage_error("\"%s\" is not a PCI address such as 00:1f.3",
				   QUOTED(address));
	set_address(function,
		    strchr(address, ':') == strrchr(address, ':') ? "0000:" :
								    "",
		    address);
	if (access(function->folder, F_OK))
		return fail("there is no PCI device %s", function->address);
	if (!is_hd_audio(function))
		return fail("%s is not an HD Audio controller",
			    function->address);
	return 0;
}

static int write_attribute(const char *folder, const char *name,
			   const char *text)
{
	char path[PATH_MAX];
	int fd, status = 0;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd < 0 || dprintf(fd, "%s\n", text) < 0)
		status = fail("%s: %m", path);
	if (fd >= 0)
		close(fd);
	return status;
}

static int load_module(const struct driver *driver)
{
	char *const arguments[] = { "modprobe", (char *)driver->module, NULL };
	char path[PATH_MAX];
	pid_t pid;

	snprintf(path, sizeof(path), PCI "/drivers/%s", driver->name);
	if (!access(path, F_OK))
		return 0;
	if (!posix_spawnp(&pid, "modprobe", NULL, NULL, arguments, environ) ||
	    !posix_spawn(&pid, "/sbin/modprobe", NULL, NULL, arguments,
			 environ))
		waitpid(pid, NULL, 0);
	if (access(path, F_OK))
		return fail("cannot load %s; is it installed for this kernel?",
			    driver->module);
	return 0;
}

/* Unbinding waits for every program to close the card. */
static int probe_with(const struct function *function, const char *override)
{
	char name[64];

	if (write_attribute(function->folder, "driver_override", override))
		return EXIT_FAILURE;
	if (*driver_of(function, name, sizeof(name)) &&
	    write_attribute(function->folder, "driver/unbind",
			    function->address))
		return EXIT_FAILURE;
	return write_attribute(PCI, "drivers_probe", function->address);
}

/* snd-hda-intel makes its card after its probe has returned.  -1: none came. */
static int wait_for_card(const struct function *function,
			 const struct driver *driver)
{
	char pattern[PATH_MAX], name[64];
	int card = -1;

	snprintf(pattern, sizeof(pattern), "%s/sound/card*/controlC*",
		 function->folder);
	for (int waited = 0; card < 0 && waited < CARD_WAIT_MS;
	     waited += CARD_POLL_MS) {
		glob_t controls = { 0 };

		if (strcmp(driver_of(function, name, sizeof(name)),
			   driver->name) != 0)
			break;
		if (!glob(pattern, 0, NULL, &controls))
			card = strtol(strrchr(controls.gl_pathv[0], 'C') + 1,
				      NULL, 10);
		else
			usleep(CARD_POLL_MS * 1000);
		globfree(&controls);
	}
	return card;
}

static int move_to(const struct function *function, const struct driver *driver)
{
	char before[64], override[64];
	int card = -1;

	driver_of(function, before, sizeof(before));
	file_attribute(override, sizeof(override), function->folder,
		       "driver_override");
	if (!strcmp(before, driver->name) ||
	    !probe_with(function, driver->name))
		card = wait_for_card(function, driver);
	if (card < 0) {
		probe_with(function, *before ? before : "none");
		write_attribute(function->folder, "driver_override",
				strcmp(override, "(null)") ? override : "");
		return fail(
			"%s made no card of %s, which is as it was; see dmesg",
			driver->module, function->address);
	}
	printf("%s is card %d, with %s\n", function->address, card,
	       driver->module);
	return driver->native ? write_attribute(function->folder,
						"driver_override", "") :
				0;
}

static int hand_over(const struct invocation *call)
{
	const struct driver *driver = call->command->data;
	struct function function;
	int status = find_controller(&function, call->argv[0]);

	if (status)
		return status;
	if (access(PCI "/drivers_probe", W_OK))
		return fail("only root can change a device's driver: %m");
	return load_module(driver) ?: move_to(&function, driver);
}

static const struct command bind_command = {
	.name = "bind",
	.group = GROUP_DEVICES,
	.usage = "[PCI-ADDRESS]",
	.summary = "Give an HD Audio controller to snd-drender",
	.details =
		"Takes it from its present driver, once programs have closed the card, until\n"
		"\"drender unbind\" or the next boot.  If snd-drender cannot drive it, it goes\n"
		"back.  The address may be left out if there is one controller.  Needs root.",
	.max_args = 1,
	.data = &ours,
	.run = hand_over,
};
REGISTER_COMMAND(bind_command);

static const struct command unbind_command = {
	.name = "unbind",
	.group = GROUP_DEVICES,
	.usage = "[PCI-ADDRESS]",
	.summary = "Give an HD Audio controller back to snd-hda-intel",
	.details =
		"The address may be left out if there is one controller.  Needs root.",
	.max_args = 1,
	.data = &intel,
	.run = hand_over,
};
REGISTER_COMMAND(unbind_command);
