// SPDX-License-Identifier: MIT
/* The USB audio devices that are connected now. */
#include <glob.h>

#include "common/error.h"
#include "common/file.h"
#include "lib/usb/device.h"

#define DEVICES "/sys/bus/usb/devices/*-*"
#define ADDRESSES_PER_BUS 128
#define MAX_DESCRIPTOR_BYTES (1 << 20)

static uint32_t read_number(const char *folder, const char *name, int base)
{
	char text[16];

	return strtoul(file_attribute(text, sizeof(text), folder, name), NULL,
		       base);
}

/* 0 for an interface, which shares the folder with the devices. */
static uint32_t number_of(const char *folder)
{
	uint32_t bus = read_number(folder, "busnum", 10);

	if (!bus)
		return 0;
	return (bus - 1) * ADDRESSES_PER_BUS +
	       read_number(folder, "devnum", 10);
}

/* Finding none is no error.  The caller calls globfree(). */
static size_t find(glob_t *found, const char *folder, const char *pattern)
{
	char path[PATH_MAX];

	*found = (glob_t){ 0 };
	snprintf(path, sizeof(path), "%s%s", folder, pattern);
	return glob(path, 0, NULL, found) ? 0 : found->gl_pathc;
}

/* -1 unless it has a card with a PCM. */
static int card_of(const char *folder)
{
	glob_t pcms;
	int card = -1;

	if (find(&pcms, folder, "/*:*/sound/card*/pcmC*"))
		card = strtol(strrchr(pcms.gl_pathv[0], 'C') + 1, NULL, 10);
	globfree(&pcms);
	return card;
}

/* A MIDI device is of the audio class too, but has no streaming interface. */
static bool carries_sound(const char *folder)
{
	glob_t interfaces;
	size_t count = find(&interfaces, folder, "/*:*");
	bool streams = false;

	for (size_t i = 0; i < count; i++) {
		const char *interface = interfaces.gl_pathv[i];

		streams |= read_number(interface, "bInterfaceClass", 16) == 1 &&
			   read_number(interface, "bInterfaceSubClass", 16) ==
				   2;
	}
	globfree(&interfaces);
	return streams || card_of(folder) >= 0;
}

int drender_usb_list(uint32_t *numbers, size_t capacity)
{
	glob_t devices;
	size_t total = find(&devices, DEVICES, ""), count = 0;

	for (size_t i = 0; i < total; i++) {
		uint32_t number = number_of(devices.gl_pathv[i]);
		size_t at;

		if (!number || !carries_sound(devices.gl_pathv[i]))
			continue;
		for (at = min64(count++, capacity);
		     at && numbers[at - 1] > number; at--)
			if (at < capacity)
				numbers[at] = numbers[at - 1];
		if (at < capacity)
			numbers[at] = number;
	}
	globfree(&devices);
	return count;
}

static int merge_streams(struct usb_device *device)
{
	int err = 0;

	for (int pcm = 0; !err; pcm++) {
		char path[64], *text;

		snprintf(path, sizeof(path), "/proc/asound/card%d/stream%d",
			 device->public.alsa_card, pcm);
		if (file_read(path, 1 << 16, &text) < 0)
			break;
		err = usb_merge_stream(device, pcm, text);
		free(text);
	}
	return err;
}

static int read_folder(const struct drender_usb **result, const char *folder,
		       uint32_t number)
{
	char path[PATH_MAX], *data;
	struct usb_device *device;
	struct drender_usb *usb;
	ssize_t size;
	int err;

	snprintf(path, sizeof(path), "%s/descriptors", folder);
	size = file_read(path, MAX_DESCRIPTOR_BYTES, &data);
	if (size < 0)
		return failed(size, "%s: %s", path, strerror(-size));
	err = usb_parse(&device, data, size);
	free(data);
	if (err)
		return failed(err, "USB%u: %s", number, drender_last_error());

	usb = &device->public;
	usb->number = number;
	usb->configuration = read_number(folder, "bConfigurationValue", 10);
	usb->alsa_card = card_of(folder);
	file_attribute(usb->manufacturer, sizeof(usb->manufacturer), folder,
		       "manufacturer");
	file_attribute(usb->product, sizeof(usb->product), folder, "product");
	strscpy(usb->port, strrchr(folder, '/') + 1, sizeof(usb->port));
	err = merge_streams(device);
	if (err)
		drender_usb_free(usb);
	else
		*result = usb;
	return err;
}

int drender_usb_read(const struct drender_usb **usb, uint32_t number)
{
	glob_t devices;
	size_t total = find(&devices, DEVICES, ""), i = 0;
	int err;

	*usb = NULL;
	while (i < total && number_of(devices.gl_pathv[i]) != number)
		i++;
	if (number && i < total && carries_sound(devices.gl_pathv[i]))
		err = read_folder(usb, devices.gl_pathv[i], number);
	else
		err = failed(-ENODEV,
			     "there is no audio device USB%u; see drender usb",
			     number);
	globfree(&devices);
	return err;
}

int drender_usb_device(struct drender *daemon, const struct drender_usb *usb,
		       const struct drender_usb_setting *setting,
		       struct drender_device_info *info)
{
	int found = setting->alsa_device >= 0;

	for (unsigned int i = 0; found > 0; i++) {
		found = drender_get_device(daemon, i, info);
		if (found > 0 && info->alsa_card == usb->alsa_card &&
		    info->alsa_device == setting->alsa_device)
			return 0;
	}
	return found ?:
		       failed(-ENODEV,
			      "the daemon has no device for USB%u; is snd-usb-audio loaded?",
			      usb->number);
}
