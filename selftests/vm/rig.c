// SPDX-License-Identifier: MIT
/*
 * The guest's line to the host.  A request goes into memory that the two
 * share, and a write to QEMU's pvpanic device then pauses the machine until
 * qemu.py has answered.  Neither device needs a driver.
 */
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <termios.h>
#include <unistd.h>

#define MAILBOX_DEVICE "/sys/bus/pci/devices/0000:00:18.0"
#define DOORBELL_DEVICE "/sys/bus/pci/devices/0000:00:19.0"
#define MAILBOX_SIZE (4 << 20)
#define SAVE_CHUNK (1 << 20)
#define PVPANIC_PANICKED 1

enum {
	ASKED = 1,
	ANSWERED,
	ANSWERED_IN_PART,
	REFUSED
};

struct mailbox {
	atomic_uint state;
	uint32_t size;
	char data[]; /* a request is "VERB\0ARGUMENT\0" and any bytes */
};

static struct mailbox *mailbox;
static atomic_uchar *doorbell;

static int open_attribute(const char *device, const char *name, int flags)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s/%s", device, name);
	fd = open(path, flags);
	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static void *map_bar(const char *device, int bar, size_t size)
{
	FILE *table = fdopen(open_attribute(device, "resource", O_RDONLY), "r");
	int fd = open_attribute(device, "enable", O_WRONLY);
	char text[128];
	char *page;

	if (write(fd, "1", 1) < 0)
		err(1, "cannot enable %s", device);
	close(fd);

	snprintf(text, sizeof(text), "resource%d", bar);
	fd = open_attribute(device, text, O_RDWR);
	/* Held until we exit: one request at a time. */
	flock(fd, LOCK_EX);
	page = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (page == MAP_FAILED)
		err(1, "cannot map %s", device);

	/* A small BAR may start anywhere in its page. */
	for (int line = 0; line <= bar; line++)
		if (!table || !fgets(text, sizeof(text), table))
			errx(1, "%s has no BAR %d", device, bar);
	fclose(table);
	return page + strtoull(text, NULL, 16) % getpagesize();
}

/* Copies the answer to standard output, or exits with the host's refusal. */
static void ask(const char *verb, const char *argument, const void *data,
		size_t size)
{
	unsigned int state;

	do {
		char *end = stpcpy(mailbox->data, verb) + 1;

		end = stpcpy(end, argument) + 1;
		memcpy(end, data, size);
		mailbox->size = end + size - mailbox->data;
		atomic_store(&mailbox->state, ASKED);
		atomic_store_explicit(doorbell, PVPANIC_PANICKED,
				      memory_order_release);
		do {
			state = atomic_load(&mailbox->state);
		} while (state == ASKED);

		if (state == REFUSED)
			errx(1, "%.*s", (int)mailbox->size, mailbox->data);
		if (fwrite(mailbox->data, 1, mailbox->size, stdout) !=
		    mailbox->size)
			err(1, "standard output");
		verb = "more";
	} while (state == ANSWERED_IN_PART);
}

static void save(const char *path)
{
	static char chunk[SAVE_CHUNK];
	const char *verb = "create";
	FILE *file = fopen(path, "rb");
	size_t size;

	if (!file)
		err(1, "%s", path);
	do {
		size = fread(chunk, 1, sizeof(chunk), file);
		if (ferror(file))
			err(1, "%s", path);
		ask(verb, path, chunk, size);
		verb = "append";
	} while (size == sizeof(chunk));
	fclose(file);
}

static int usage(void)
{
	fputs("usage: rig record [AUDIODEV]     start recording an output afresh\n"
	      "       rig recording [AUDIODEV]  print its samples since the last call\n"
	      "       rig monitor 'COMMAND'     run a command of QEMU's monitor\n"
	      "       rig save FILE...          copy files to the host\n"
	      "       rig exit STATUS           stop the guest\n",
	      stderr);
	return 2;
}

int main(int argc, char **argv)
{
	const char *verb = argc > 1 ? argv[1] : "";

	mailbox = map_bar(MAILBOX_DEVICE, 2, MAILBOX_SIZE);
	doorbell = map_bar(DOORBELL_DEVICE, 0, 1);

	if (argc <= 3 &&
	    (!strcmp(verb, "record") || !strcmp(verb, "recording"))) {
		ask(verb, argc == 3 ? argv[2] : "hda", "", 0);
	} else if (argc == 3 && !strcmp(verb, "monitor")) {
		ask(verb, argv[2], "", 0);
	} else if (argc == 3 && !strcmp(verb, "exit")) {
		tcdrain(STDERR_FILENO);
		ask(verb, argv[2], "", 0);
	} else if (argc >= 3 && !strcmp(verb, "save")) {
		for (int i = 2; i < argc; i++)
			save(argv[i]);
	} else {
		return usage();
	}
	if (fflush(stdout))
		err(1, "standard output");
	return 0;
}
