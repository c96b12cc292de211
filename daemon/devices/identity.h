/* SPDX-License-Identifier: MIT */
/* What a sound card and its PCMs are called, and how they rank. */
#ifndef DAEMON_DEVICES_IDENTITY_H
#define DAEMON_DEVICES_IDENTITY_H

#include <libudev.h>
#include <sound/asound.h>

#include "daemon/controllers/controller.h"

/* Leaves room for a suffix that tells twins apart, and for the PCM's. */
#define CARD_ID_SIZE 72

struct card_identity {
	char id[CARD_ID_SIZE]; /* the same whatever its number or USB port */
	char place[32]; /* tells it from a twin: its USB port or ALSA's ID */
	bool usb;
	struct snd_ctl_card_info info;
};

/* Fills in the rest from card->info and sysfs; control may be NULL. */
void identify_card(struct card_identity *card, struct udev_device *control);

/* Sets the name and the rank, and adds the flags for USB and HDMI. */
void identify_pcm(struct controller *controller,
		  const struct card_identity *card,
		  const struct snd_pcm_info *pcm);

#endif
