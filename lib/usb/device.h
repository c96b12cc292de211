/* SPDX-License-Identifier: MIT */
/* What stands behind a struct drender_usb. */
#ifndef LIB_USB_DEVICE_H
#define LIB_USB_DEVICE_H

#include <drender/usb.h>

#include "common/util.h"

struct usb_device {
	struct drender_usb public;
	struct drender_usb_unit *units;
	struct drender_usb_setting *settings; /* each owns its rates */
	unsigned int unit_count;
	unsigned int setting_count;
	uint8_t descriptors[]; /* the units' sources point into these */
};

int usb_parse(struct usb_device **result, const void *data, size_t size);
void usb_free(struct usb_device *device);

/* Appends a zeroed one, and moves the others.  NULL: no memory. */
struct drender_usb_setting *usb_add_setting(struct usb_device *device);
int usb_add_rate(struct drender_usb_setting *setting, uint32_t rate);

/* Takes in the text of /proc/asound/cardN/streamM, which it cuts up. */
int usb_merge_stream(struct usb_device *device, int alsa_device, char *text);

#endif
