// SPDX-License-Identifier: MIT
/* USB descriptors: what is read from them, and what is said of faulty ones. */
#include <errno.h>

#include "lib/usb/device.h"
#include "selftests/host/support/harness.h"

/* clang-format off */
static const uint8_t speaker[] = {
	18, 1, 0x10, 1, 0, 0, 0, 64, 0x34, 0x12, 0x78, 0x56, 0, 1, 0, 0, 0, 1,
	9, 2, 88, 0, 2, 1, 0, 0x80, 50,
	9, 4, 0, 0, 0, 1, 1, 0, 0,
	12, 0x24, 2, 1, 0x01, 1, 0, 2, 3, 0, 0, 0,
	10, 0x24, 6, 2, 1, 1, 0x01, 0x02, 0x02, 0,
	9, 0x24, 3, 3, 0x01, 3, 0, 2, 0,
	9, 4, 1, 1, 1, 1, 2, 0, 0,
	7, 0x24, 1, 1, 1, 1, 0,
	14, 0x24, 2, 1, 2, 3, 24, 2, 0x44, 0xac, 0, 0x00, 0x77, 0x01,
	9, 5, 0x01, 0x09, 0x40, 2, 1, 0, 0,
};

/* A basic class 3 device has no class descriptors at all. */
static const uint8_t class3_microphone[] = {
	9, 2, 34, 0, 2, 1, 0, 0x80, 50,
	9, 4, 0, 0, 0, 1, 1, 0x30, 0,
	9, 4, 1, 1, 1, 1, 2, 0x30, 0,
	7, 5, 0x82, 0x0d, 96, 0, 4,
};
/* clang-format on */

enum offsets {
	CONFIGURATION = 18,
	INPUT_TERMINAL = 36,
	FEATURE_UNIT = 48,
	GENERAL = 76,
	FORMAT = 83,
	ENDPOINT = 97,
};

static int parse_changed(const struct drender_usb **usb, size_t at,
			 uint8_t value)
{
	uint8_t data[sizeof(speaker)];

	memcpy(data, speaker, sizeof(data));
	data[at] = value;
	return drender_usb_parse(usb, data, sizeof(data));
}

static void class1_is_read(void **state)
{
	const struct drender_usb_setting *setting;
	const struct drender_usb *usb;

	assert_int_equal(drender_usb_parse(&usb, speaker, sizeof(speaker)), 0);
	assert_int_equal(usb->vendor_id, 0x1234);
	assert_string_equal(usb->warning, "");
	assert_int_equal(drender_usb_unit(usb, 1)->kind,
			 DRENDER_USB_FEATURE_UNIT);
	assert_int_equal(drender_usb_unit(usb, 1)->controls, 3);
	assert_int_equal(drender_usb_unit(usb, 2)->sources[0], 2);
	assert_null(drender_usb_unit(usb, 3));
	setting = drender_usb_setting(usb, 0);
	assert_int_equal(setting->flags, 0);
	assert_int_equal(setting->sync, DRENDER_USB_ADAPTIVE);
	assert_int_equal(setting->bits, 24);
	assert_int_equal(setting->subslot_bytes, 3);
	assert_int_equal(setting->max_packet_bytes, 576);
	assert_int_equal(setting->rate_count, 2);
	assert_int_equal(setting->rates[1], 96000);
	assert_null(drender_usb_setting(usb, 1));
	drender_usb_free(usb);
}

static void every_truncation_is_named(void **state)
{
	const struct drender_usb *usb;

	for (size_t size = 0; size < sizeof(speaker); size++) {
		assert_int_equal(drender_usb_parse(&usb, speaker, size),
				 -EBADMSG);
		assert_non_null(strstr(drender_last_error(), "truncated"));
	}
}

static void bad_lengths_are_named(void **state)
{
	static const struct {
		size_t at;
		uint8_t value;
		const char *text;
	} faults[] = {
		{ 1, 'x', "not binary USB descriptors" },
		{ CONFIGURATION + 1, 4,
		  "no configuration descriptor at byte 18" },
		{ CONFIGURATION + 2, 4, "wTotalLength is 4" },
		{ CONFIGURATION + 2, 79, "wTotalLength is wrong" },
		{ INPUT_TERMINAL, 0, "byte 36 has an impossible bLength of 0" },
		{ INPUT_TERMINAL, 8, "byte 36 is too short" },
		{ FEATURE_UNIT + 5, 9, "feature unit descriptor at byte 48" },
		{ FORMAT + 7, 3, "too short for its 3 sample rates" },
		{ ENDPOINT, 10, "byte 97 is truncated" },
	};
	const struct drender_usb *usb;

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		assert_int_equal(parse_changed(&usb, faults[i].at,
					       faults[i].value),
				 -EBADMSG);
		if (!strstr(drender_last_error(), faults[i].text))
			fail_msg("%s", drender_last_error());
	}
}

static void expect_warning(size_t at, uint8_t value, const char *text)
{
	const struct drender_usb *usb;

	assert_int_equal(parse_changed(&usb, at, value), 0);
	assert_non_null(strstr(usb->warning, text));
	drender_usb_free(usb);
}

static void contradictions_are_named(void **state)
{
	expect_warning(GENERAL + 3, 9, "terminal that does not exist");
	expect_warning(FORMAT + 6, 32, "more bits than its subslot");
	expect_warning(FEATURE_UNIT + 4, 9, "fed by unit 9");
}

static void kernel_fills_in_class3_and_vendor_settings(void **state)
{
	char stream[] =
		"Capture:\n  Status: Running\n    Interface = 1\n    Altset = 1\n"
		"  Interface 1\n    Altset 1\n    Format: S24_3LE\n    Channels: 1\n"
		"    Endpoint: 0x82 (2 IN) (SYNC)\n    Rates: 48000\n"
		"  Interface 4\n    Altset 2\n    Format: S32_LE\n    Channels: 8\n"
		"    Endpoint: 0x03 (3 OUT) (ASYNC)\n    Rates: 8000 - 96000 (continuous)\n";
	const struct drender_usb_setting *setting;
	struct usb_device *device;

	assert_int_equal(usb_parse(&device, class3_microphone,
				   sizeof(class3_microphone)),
			 0);
	device->public.configuration = 1;
	assert_int_equal(usb_merge_stream(device, 0, stream), 0);
	assert_int_equal(device->setting_count, 2);
	setting = &device->settings[0];
	assert_int_equal(setting->audio_class, 3);
	assert_int_equal(setting->flags,
			 DRENDER_USB_RECORDS | DRENDER_USB_KERNEL_RATES);
	assert_int_equal(setting->channels, 1);
	assert_int_equal(setting->subslot_bytes, 3);
	assert_int_equal(setting->rates[0], 48000);
	setting = &device->settings[1];
	assert_int_equal(setting->audio_class, 0);
	assert_int_equal(setting->flags,
			 DRENDER_USB_RATE_RANGE | DRENDER_USB_KERNEL_RATES);
	assert_int_equal(setting->sync, DRENDER_USB_ASYNCHRONOUS);
	assert_int_equal(setting->bits, 32);
	assert_int_equal(setting->rates[1], 96000);
	drender_usb_free(&device->public);
}

static void command_refuses_a_contradiction(void **state)
{
	uint8_t data[sizeof(speaker)];
	char *output;

	memcpy(data, speaker, sizeof(data));
	data[GENERAL + 3] = 9;
	write_whole_file(scratch_path("bad"), data, sizeof(data));
	assert_int_equal(
		shell(&output, "drender usb --descriptors $SCRATCH/bad"), 1);
	assert_non_null(strstr(output, "terminal that does not exist"));
}

static void command_prints_and_refuses(void **state)
{
	char *output;

	write_whole_file(scratch_path("whole"), speaker, sizeof(speaker));
	assert_int_equal(
		shell(&output, "drender usb --descriptors $SCRATCH/whole"), 0);
	assert_non_null(strstr(
		output,
		"playback, PCM, 2 channels, 24 bits in 3 bytes, adaptive\n"
		"      rates: 44100 96000 Hz\n"));
	write_whole_file(scratch_path("cut"), speaker, 60);
	assert_int_equal(
		shell(&output, "drender usb --descriptors $SCRATCH/cut"), 1);
	assert_non_null(strstr(output, "wTotalLength is 88, but there are 42"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(class1_is_read),
		cmocka_unit_test(every_truncation_is_named),
		cmocka_unit_test(bad_lengths_are_named),
		cmocka_unit_test(contradictions_are_named),
		cmocka_unit_test(kernel_fills_in_class3_and_vendor_settings),
		harness_test(command_prints_and_refuses),
		harness_test(command_refuses_a_contradiction),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
