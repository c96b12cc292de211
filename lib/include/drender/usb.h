/* SPDX-License-Identifier: MIT */
/*
 * USB Audio class devices, as their descriptors describe them.  Errors are as in
 * <drender/drender.h>.
 *
 * The library allocates every structure here and may add fields at the end of
 * it, so use them only through the pointers that it returns.
 */
#ifndef DRENDER_USB_H
#define DRENDER_USB_H

#include <drender/drender.h>

#ifdef __cplusplus
extern "C" {
#endif

struct drender_usb {
	uint32_t number; /* the n of USB<n>; 0 if parsed from memory */
	uint16_t vendor_id;
	uint16_t product_id;
	uint16_t usb_version; /* BCD: 0x0200 is 2.0 */
	uint16_t configuration; /* the one in use; 0 if that is not known */
	int32_t alsa_card; /* -1 unless a sound driver is bound */
	char manufacturer[DRENDER_NAME_SIZE];
	char product[DRENDER_NAME_SIZE];
	char port[32]; /* as in /sys/bus/usb/devices */
	/* The first thing in its descriptors that cannot be right, or "". */
	char warning[DRENDER_NAME_SIZE];
};

enum drender_usb_kind {
	DRENDER_USB_INPUT_TERMINAL = 1,
	DRENDER_USB_OUTPUT_TERMINAL,
	DRENDER_USB_MIXER_UNIT,
	DRENDER_USB_SELECTOR_UNIT,
	DRENDER_USB_FEATURE_UNIT,
	DRENDER_USB_EFFECT_UNIT,
	DRENDER_USB_PROCESSING_UNIT,
	DRENDER_USB_EXTENSION_UNIT,
	DRENDER_USB_CLOCK_SOURCE,
	DRENDER_USB_CLOCK_SELECTOR,
	DRENDER_USB_CLOCK_MULTIPLIER,
	DRENDER_USB_RATE_CONVERTER,
};

/* A terminal, a unit or a clock.  Fields that its kind lacks are 0. */
struct drender_usb_unit {
	uint8_t configuration;
	uint8_t interface;
	uint8_t audio_class; /* 1 or 2 */
	uint8_t kind; /* enum drender_usb_kind */
	uint8_t id;
	uint8_t clock; /* the ID of a terminal's clock */
	uint16_t type; /* wTerminalType, or a clock source's bmAttributes */
	uint32_t channels;
	/* Bit n: some channel of a feature unit has control selector n + 1. */
	uint32_t controls;
	uint32_t source_count;
	const uint8_t *sources; /* IDs */
};

enum drender_usb_sync {
	DRENDER_USB_SYNC_NONE,
	DRENDER_USB_ASYNCHRONOUS,
	DRENDER_USB_ADAPTIVE,
	DRENDER_USB_SYNCHRONOUS,
};

enum drender_usb_setting_flags {
	DRENDER_USB_RECORDS = 1 << 0, /* otherwise it plays */
	DRENDER_USB_RATE_RANGE = 1 << 1, /* any from rates[0] to rates[1] */
	DRENDER_USB_KERNEL_RATES = 1 << 2, /* the bound driver gave the rates */
	DRENDER_USB_FEEDBACK = 1 << 3, /* it has a synchronisation endpoint */
};

/* An alternate setting that carries sound. */
struct drender_usb_setting {
	uint8_t configuration;
	uint8_t interface;
	uint8_t alternate;
	uint8_t audio_class; /* 1, 2 or 3; 0 for a vendor's own protocol */
	uint8_t terminal;
	uint8_t endpoint;
	uint8_t sync; /* enum drender_usb_sync */
	uint8_t format_type; /* 1 plain, 2 compressed, 3 IEC 61937 */
	uint32_t flags; /* enum drender_usb_setting_flags */
	uint32_t formats; /* as class 2's bmFormats: bit 0 is PCM */
	uint32_t channels;
	uint32_t bits;
	uint32_t subslot_bytes;
	uint32_t max_packet_bytes;
	int32_t alsa_device; /* -1 unless the bound driver offers it */
	uint32_t rate_count; /* 0 in classes 2 and 3 without a driver */
	const uint32_t *rates; /* Hz */
};

/*
 * Stores up to capacity numbers of connected audio devices, ascending, and
 * returns how many there are.  A device that is replugged gets a new number.
 */
int drender_usb_list(uint32_t *numbers, size_t capacity);

/* -ENODEV: no such device.  -EBADMSG: its descriptors are faulty. */
int drender_usb_read(const struct drender_usb **usb, uint32_t number);

/*
 * Takes a device descriptor and its configurations, as in sysfs's "descriptors"
 * file, or configurations alone.
 */
int drender_usb_parse(const struct drender_usb **usb, const void *data,
		      size_t size);

/* NULL is allowed. */
void drender_usb_free(const struct drender_usb *usb);

/* Each counts from 0 through all configurations, and gives NULL past the end. */
const struct drender_usb_unit *drender_usb_unit(const struct drender_usb *usb,
						unsigned int index);
const struct drender_usb_setting *
drender_usb_setting(const struct drender_usb *usb, unsigned int index);

/*
 * Finds the daemon's device for a setting.  To play or record through it, give
 * info->id to drender_stream_open().  -ENODEV: no driver offers the setting.
 */
int drender_usb_device(struct drender *daemon, const struct drender_usb *usb,
		       const struct drender_usb_setting *setting,
		       struct drender_device_info *info);

#ifdef __cplusplus
}
#endif

#endif
