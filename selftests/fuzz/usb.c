// SPDX-License-Identifier: MIT
/* USB descriptors, and snd-usb-audio's account of a stream. */
#include "lib/usb/device.h"
#include "selftests/fuzz/fuzz.h"

static void walk(const struct usb_device *device, size_t size)
{
	for (unsigned int i = 0; i < device->unit_count; i++) {
		const struct drender_usb_unit *unit = &device->units[i];

		fuzz_assert(unit->sources + unit->source_count <=
			    device->descriptors + size);
	}
	for (unsigned int i = 0; i < device->setting_count; i++)
		fuzz_assert(!device->settings[i].rate_count ||
			    device->settings[i].rates);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const uint8_t empty[] = { 9, 2, 9, 0, 0, 1, 0, 0, 0 };
	char *text = fuzz_string(data, size);
	struct usb_device *device;

	if (usb_parse(&device, data, size)) {
		fuzz_assert(*drender_last_error());
		fuzz_assert(!usb_parse(&device, empty, sizeof(empty)));
	}
	fuzz_assert(!usb_merge_stream(device, 0, text));
	walk(device, size);
	drender_usb_free(&device->public);
	free(text);
	return 0;
}
