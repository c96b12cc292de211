// SPDX-License-Identifier: MIT
/*
 * Adds what snd-usb-audio has found out by asking the device: the rates of
 * classes 2 and 3, and the formats that no class descriptor gives.
 */
#include <errno.h>
#include <stdlib.h>

#include "common/error.h"
#include "lib/usb/device.h"

static struct drender_usb_setting *find_or_add(struct usb_device *device,
					       uint8_t interface,
					       uint8_t alternate)
{
	struct drender_usb_setting *setting;

	for (unsigned int i = 0; i < device->setting_count; i++) {
		setting = &device->settings[i];
		if (setting->configuration == device->public.configuration &&
		    setting->interface == interface &&
		    setting->alternate == alternate)
			return setting;
	}
	setting = usb_add_setting(device);
	if (setting) {
		setting->configuration = device->public.configuration;
		setting->interface = interface;
		setting->alternate = alternate;
	}
	return setting;
}

/* What follows key, if the line starts with it. */
static const char *after(const char *line, const char *key)
{
	return strncmp(line, key, strlen(key)) ? NULL : line + strlen(key);
}

/* "44100, 48000" or "8000 - 48000 (continuous)" */
static int merge_rates(struct drender_usb_setting *setting, const char *text)
{
	int err = 0;

	setting->flags |= DRENDER_USB_KERNEL_RATES;
	while (!err && *(text += strcspn(text, "0123456789"))) {
		char *end;

		err = usb_add_rate(setting, strtoul(text, &end, 10));
		text = end;
		if (setting->rate_count == 2 && strstr(text, "continuous"))
			setting->flags |= DRENDER_USB_RATE_RANGE;
	}
	return err;
}

/* ALSA's name for it, such as "S24_3LE". */
static void merge_format(struct drender_usb_setting *setting, const char *name)
{
	unsigned int bits = strtoul(name + strcspn(name, "0123456789"), NULL,
				    10);

	setting->format_type = 1;
	setting->formats = after(name, "FLOAT") ? BIT(2) : BIT(0);
	setting->bits = bits && bits < 32 ? bits : 32;
	if (strstr(name, "_3"))
		setting->subslot_bytes = 3;
	else
		setting->subslot_bytes = setting->bits > 16 ? 4 :
							      setting->bits / 8;
}

/* "0x81 (1 IN) (ASYNC)" */
static void merge_endpoint(struct drender_usb_setting *setting,
			   const char *text)
{
	setting->endpoint = strtoul(text, NULL, 16);
	if (strstr(text, " IN)"))
		setting->flags |= DRENDER_USB_RECORDS;
	if (strstr(text, "(ASYNC)"))
		setting->sync = DRENDER_USB_ASYNCHRONOUS;
	else if (strstr(text, "(ADAPTIVE)"))
		setting->sync = DRENDER_USB_ADAPTIVE;
	else if (strstr(text, "(SYNC)"))
		setting->sync = DRENDER_USB_SYNCHRONOUS;
}

/* The descriptors have the last word on whatever they give. */
static int merge_line(struct drender_usb_setting *setting, const char *line)
{
	const char *value = strchr(line, ':');

	if (!value)
		return 0;
	value += 1 + strspn(value + 1, " ");
	if (after(line, "Rates:") && !setting->rate_count)
		return merge_rates(setting, value);
	if (after(line, "Format:") && !setting->format_type)
		merge_format(setting, value);
	if (after(line, "Channels:") && !setting->channels)
		setting->channels = strtoul(value, NULL, 10);
	if (after(line, "Endpoint:") && !setting->endpoint)
		merge_endpoint(setting, value);
	return 0;
}

int usb_merge_stream(struct usb_device *device, int alsa_device, char *text)
{
	struct drender_usb_setting *setting = NULL;
	unsigned int interface = 0;
	char *line;
	int err = 0;

	/* The running status has "Interface = 1" and "Altset = 1". */
	while (!err && (line = strsep(&text, "\n"))) {
		const char *number = after(line, "  Interface ");

		if (number) {
			interface = strtoul(number, NULL, 10);
			continue;
		}
		number = after(line, "    Altset ");
		if (number && *number != '=') {
			setting = find_or_add(device, interface,
					      strtoul(number, NULL, 10));
			if (!setting)
				return failed(-ENOMEM,
					      "no memory for USB settings");
			setting->alsa_device = alsa_device;
		} else if (setting) {
			err = merge_line(setting, line + strspn(line, " "));
		}
	}
	return err;
}
