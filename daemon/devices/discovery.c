// SPDX-License-Identifier: MIT
/*
 * Events only say when to look; each look compares /dev/snd with the cards that
 * are known, so a lost or repeated event does no harm.  The kernel's own uevents
 * arrive with or without udevd.  inotify adds what they cannot tell: that udevd
 * has granted access, or that a container has been given a node.
 *
 * Cards are asked by ioctl, so that an idle daemon never loads alsa-lib's
 * configuration.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/error.h"
#include "daemon/devices/discovery.h"
#include "daemon/devices/identity.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

#define NODES "/dev/snd"
#define MAX_CARDS 32 /* alsa-lib opens no more */
#define MAX_PCMS 64

struct card {
	ino_t node; /* of its control device; new each time it is plugged in */
	struct card_identity identity;
	char id[CARD_ID_SIZE + 40]; /* the identity's, made unique */
	struct controller *pcms[MAX_PCMS];
};

static const struct discovery_listener *listener;
static struct card *cards[MAX_CARDS];
static uint32_t refused; /* cards whose failure to open has been logged */
static struct udev *udev;
static struct udev_monitor *monitor;
static struct watch uevents = { .fd = -1 }, nodes = { .fd = -1 };
static int dev_watch = -1;

static bool id_is_taken(const char *id)
{
	for (int number = 0; number < MAX_CARDS; number++)
		if (cards[number] && !strcmp(cards[number]->id, id))
			return true;
	return false;
}

static void choose_id(struct card *card)
{
	const struct card_identity *identity = &card->identity;

	strscpy(card->id, identity->id, sizeof(identity->id));
	if (id_is_taken(card->id))
		snprintf(card->id, sizeof(card->id), "%s-%s", identity->id,
			 identity->place);
	if (id_is_taken(card->id))
		snprintf(card->id, sizeof(card->id), "%s-card%d", identity->id,
			 identity->info.card);
}

/* Returns the directions that it has, as device flags. */
static uint32_t ask_pcm(int control, int device, struct snd_pcm_info *info)
{
	struct snd_pcm_info capture = { .device = device,
					.stream = SNDRV_PCM_STREAM_CAPTURE };
	struct snd_pcm_info playback = { .device = device,
					 .stream = SNDRV_PCM_STREAM_PLAYBACK };
	bool records = !ioctl(control, SNDRV_CTL_IOCTL_PCM_INFO, &capture);
	bool plays = !ioctl(control, SNDRV_CTL_IOCTL_PCM_INFO, &playback);

	*info = plays ? playback : capture;
	return (plays ? DRENDER_DEVICE_PLAYS : 0) |
	       (records ? DRENDER_DEVICE_RECORDS : 0);
}

static void add_pcm(struct card *card, int control, int device)
{
	const struct card_identity *identity = &card->identity;
	struct controller *controller;
	struct snd_pcm_info info;
	uint32_t directions = ask_pcm(control, device, &info);
	char name[32];

	if (!directions)
		return;
	snprintf(name, sizeof(name), "hw:%d,%d", identity->info.card, device);
	if (alsa_controller_new(name, &controller)) {
		log_line("%s", drender_last_error());
		return;
	}
	if (device)
		snprintf(controller->id, sizeof(controller->id), "%s-pcm%d",
			 card->id, device);
	else
		strscpy(controller->id, card->id, sizeof(card->id));
	controller->flags = directions;
	controller->alsa_card = identity->info.card;
	controller->alsa_device = device;
	identify_pcm(controller, identity, &info);
	card->pcms[device] = controller;
	listener->added(controller);
}

/* snd-usb-audio may register a card before it has probed every interface. */
static void add_new_pcms(struct card *card, int control)
{
	int device = -1;

	while (!ioctl(control, SNDRV_CTL_IOCTL_PCM_NEXT_DEVICE, &device) &&
	       device >= 0 && device < MAX_PCMS)
		if (!card->pcms[device])
			add_pcm(card, control, device);
}

/* NULL if it has gone again. */
static struct card *card_new(int control, const struct stat *node)
{
	struct card *card = calloc(1, sizeof(*card));
	struct udev_device *sysfs;

	if (!card ||
	    ioctl(control, SNDRV_CTL_IOCTL_CARD_INFO, &card->identity.info)) {
		free(card);
		return NULL;
	}
	sysfs = udev_device_new_from_devnum(udev, 'c', node->st_rdev);
	identify_card(&card->identity, sysfs);
	udev_device_unref(sysfs);
	card->node = node->st_ino;
	choose_id(card);
	return card;
}

static void remove_card(int number)
{
	struct card *card = cards[number];

	cards[number] = NULL;
	/* Last first, so that no stream falls back to a PCM of the same card. */
	for (int device = MAX_PCMS - 1; device >= 0; device--)
		if (card->pcms[device])
			listener->removed(card->pcms[device]);
	free(card);
}

/* The kernel makes a card's control node after those of its PCMs. */
static int open_control(int number, struct stat *node)
{
	char path[32];
	int fd;

	snprintf(path, sizeof(path), NODES "/controlC%d", number);
	fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	if (fd >= 0) {
		refused &= ~BIT(number);
		fstat(fd, node);
	} else if ((errno == EACCES || errno == EPERM) &&
		   !(refused & BIT(number))) {
		refused |= BIT(number);
		log_line("%s: waiting for access, which the audio group has",
			 path);
	}
	return fd;
}

static void look(void)
{
	struct stat node[MAX_CARDS];
	int control[MAX_CARDS];

	/* Removals come first: a card that has moved takes its old ID again. */
	for (int number = 0; number < MAX_CARDS; number++) {
		control[number] = open_control(number, &node[number]);
		if (!cards[number])
			continue;
		if (control[number] < 0 ?
			    errno != EMFILE && errno != ENFILE :
			    node[number].st_ino != cards[number]->node)
			remove_card(number);
	}
	for (int number = 0; number < MAX_CARDS; number++) {
		if (control[number] < 0)
			continue;
		if (!cards[number])
			cards[number] = card_new(control[number],
						 &node[number]);
		if (cards[number])
			add_new_pcms(cards[number], control[number]);
		close(control[number]);
	}
}

/* The folder exists only while it has nodes; until then, watch its parent. */
static void watch_nodes(void)
{
	const uint32_t changes = IN_CREATE | IN_DELETE | IN_ATTRIB | IN_MOVE;

	if (nodes.fd < 0)
		return;
	if (dev_watch < 0 && inotify_add_watch(nodes.fd, NODES, changes) < 0)
		dev_watch = inotify_add_watch(nodes.fd, "/dev", IN_CREATE);
	if (dev_watch >= 0 &&
	    inotify_add_watch(nodes.fd, NODES, changes) >= 0) {
		inotify_rm_watch(nodes.fd, dev_watch);
		dev_watch = -1;
	}
}

static void nodes_changed(struct watch *watch)
{
	char events[1024];

	while (read(watch->fd, events, sizeof(events)) > 0)
		continue;
	watch_nodes();
	look();
}

static void uevent_arrived(struct watch *watch)
{
	struct udev_device *device = udev_monitor_receive_device(monitor);

	/* The filter hides other subsystems; ENOBUFS means that some were lost. */
	if (device || errno == ENOBUFS)
		look();
	udev_device_unref(device);
}

static void follow_uevents(void)
{
	monitor = udev_monitor_new_from_netlink(udev, "kernel");
	if (!monitor ||
	    udev_monitor_filter_add_match_subsystem_devtype(monitor, "sound",
							    NULL) < 0 ||
	    udev_monitor_enable_receiving(monitor) < 0)
		return;
	uevents = (struct watch){ udev_monitor_get_fd(monitor),
				  uevent_arrived };
	if (loop_watch(&uevents))
		uevents.fd = -1;
}

static void follow_nodes(void)
{
	nodes = (struct watch){ inotify_init1(IN_CLOEXEC | IN_NONBLOCK),
				nodes_changed };
	if (nodes.fd >= 0 && loop_watch(&nodes)) {
		close(nodes.fd);
		nodes.fd = -1;
	}
	watch_nodes();
}

int discovery_start(const struct discovery_listener *new_listener)
{
	udev = udev_new();
	if (!udev)
		return failed(-ENOMEM, "no memory to look for sound cards");
	listener = new_listener;
	follow_uevents();
	follow_nodes();
	if (uevents.fd < 0 && nodes.fd < 0)
		log_line(
			"cannot watch for sound cards; restart to find new ones");
	look();
	return 0;
}

void discovery_stop(void)
{
	if (uevents.fd >= 0)
		loop_unwatch(&uevents);
	if (nodes.fd >= 0) {
		loop_unwatch(&nodes);
		close(nodes.fd);
	}
	uevents.fd = -1;
	nodes.fd = -1;
	dev_watch = -1;
	monitor = udev_monitor_unref(monitor);
	udev_unref(udev);
	udev = NULL;
	for (int number = 0; number < MAX_CARDS; number++) {
		free(cards[number]);
		cards[number] = NULL;
	}
}
