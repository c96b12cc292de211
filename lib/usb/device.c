// SPDX-License-Identifier: MIT
/* The public calls on a device that has been parsed. */
#include <stdlib.h>

#include "lib/usb/device.h"

static struct usb_device *device_of(const struct drender_usb *usb)
{
	return container_of(usb, struct usb_device, public);
}

int drender_usb_parse(const struct drender_usb **usb, const void *data,
		      size_t size)
{
	struct usb_device *device;
	int err = usb_parse(&device, data, size);

	*usb = err ? NULL : &device->public;
	return err;
}

void usb_free(struct usb_device *device)
{
	for (unsigned int i = 0; i < device->setting_count; i++)
		free((void *)device->settings[i].rates);
	free(device->settings);
	free(device->units);
	free(device);
}

void drender_usb_free(const struct drender_usb *usb)
{
	if (usb)
		usb_free(device_of(usb));
}

const struct drender_usb_unit *drender_usb_unit(const struct drender_usb *usb,
						unsigned int index)
{
	const struct usb_device *device = device_of(usb);

	return index < device->unit_count ? &device->units[index] : NULL;
}

const struct drender_usb_setting *
drender_usb_setting(const struct drender_usb *usb, unsigned int index)
{
	const struct usb_device *device = device_of(usb);

	return index < device->setting_count ? &device->settings[index] : NULL;
}
