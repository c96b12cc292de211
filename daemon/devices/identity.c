// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <stdio.h>

#include "common/text.h"
#include "daemon/devices/identity.h"

/* Leaves only what needs no quoting in a file name or a shell. */
static void make_plain(char *text)
{
	for (; *text; text++)
		if (!isascii(*text) ||
		    (!isalnum(*text) && !strchr("._", *text)))
			*text = '-';
}

static const char *attribute(struct udev_device *device, const char *name)
{
	const char *value = udev_device_get_sysattr_value(device, name);

	return value ? value : "";
}

static void identify_usb(struct card_identity *card, struct udev_device *usb)
{
	const char *serial = attribute(usb, "serial");

	/* Emulators make one from the bus address, so it changes with the port. */
	if (strchr(serial, ':'))
		serial = "";
	snprintf(card->id, sizeof(card->id), "usb-%.4s-%.4s%s%.48s",
		 attribute(usb, "idVendor"), attribute(usb, "idProduct"),
		 *serial ? "-" : "", serial);
	snprintf(card->place, sizeof(card->place), "port%s",
		 udev_device_get_sysname(usb));
	card->usb = true;
}

/*
 * The device on a bus that the card belongs to.  A PCI function wins over what
 * its driver put in between, so the ID is the same under every driver.
 */
static struct udev_device *find_hardware(struct udev_device *control)
{
	struct udev_device *device = control, *nearest = NULL;

	while (device && (device = udev_device_get_parent(device))) {
		const char *bus = udev_device_get_subsystem(device);

		if (!bus || !strcmp(bus, "sound"))
			continue;
		if (!strcmp(bus, "pci"))
			return device;
		if (!nearest)
			nearest = device;
	}
	return nearest;
}

void identify_card(struct card_identity *card, struct udev_device *control)
{
	const char *alsa_id = (const char *)card->info.id;
	struct udev_device *hardware = find_hardware(control), *usb = NULL;

	if (control)
		usb = udev_device_get_parent_with_subsystem_devtype(
			control, "usb", "usb_device");
	strscpy(card->place, alsa_id, sizeof(card->info.id));
	if (usb)
		identify_usb(card, usb);
	else if (hardware)
		snprintf(card->id, sizeof(card->id), "%s-%s",
			 udev_device_get_subsystem(hardware),
			 udev_device_get_sysname(hardware));
	else
		snprintf(card->id, sizeof(card->id), "card-%s", alsa_id);
	make_plain(card->id);
	make_plain(card->place);
}

static bool mentions(const struct snd_pcm_info *pcm, const char *word)
{
	return strcasestr((const char *)pcm->id, word) ||
	       strcasestr((const char *)pcm->name, word);
}

static bool is_display(const struct card_identity *card,
		       const struct snd_pcm_info *pcm)
{
	return mentions(pcm, "HDMI") || mentions(pcm, "DisplayPort") ||
	       strcasestr((const char *)card->info.driver, "hdmi");
}

static enum controller_rank rank(const struct card_identity *card,
				 const struct snd_pcm_info *pcm)
{
	const char *driver = (const char *)card->info.driver;

	if (pcm->dev_class == SNDRV_PCM_CLASS_MODEM)
		return RANK_NEVER;
	if (text_is_one_of(driver, "Dummy PC-Speaker"))
		return RANK_LAST_RESORT;
	if (text_is_one_of(driver, "Loopback"))
		return RANK_LOOPBACK;
	if (card->usb)
		return RANK_USB;
	if (is_display(card, pcm) || mentions(pcm, "Digital") ||
	    mentions(pcm, "IEC958") || mentions(pcm, "SPDIF") ||
	    mentions(pcm, "S/PDIF"))
		return RANK_DIGITAL;
	return RANK_BUILT_IN;
}

void identify_pcm(struct controller *controller,
		  const struct card_identity *card,
		  const struct snd_pcm_info *pcm)
{
	const char *card_name = (const char *)card->info.name;
	/* ASoC leaves the name empty. */
	const char *name = (const char *)(*pcm->name ? pcm->name : pcm->id);
	bool adds_nothing = strstr(card_name, name) ||
			    !strcmp(name, "USB Audio");

	snprintf(controller->name, sizeof(controller->name), "%s%s%s",
		 card_name, adds_nothing ? "" : ", ", adds_nothing ? "" : name);
	controller->rank = rank(card, pcm);
	if (card->usb)
		controller->flags |= DRENDER_DEVICE_USB;
	else if (is_display(card, pcm))
		controller->flags |= DRENDER_DEVICE_HDMI;
}
