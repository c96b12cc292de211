// SPDX-License-Identifier: MIT
/*
 * USBAudio_OpenIn.  QEMU has no USB device that records, so these stand in for
 * libdrender's USB calls, and lead to the daemon's default input.
 */
#include <drender/usb.h>

#include "selftests/host/riscos/support.h"

#define FRAMES 4000

static const uint32_t rates[] = { 8000, 96000 };
static const struct drender_usb microphone = { .number = 12 };
static const struct drender_usb_setting recording = {
	.flags = DRENDER_USB_RECORDS | DRENDER_USB_RATE_RANGE,
	.formats = 1,
	.channels = 2,
	.bits = 16,
	.subslot_bytes = 2,
	.rate_count = 2,
	.rates = rates,
};

int drender_usb_list(uint32_t *numbers, size_t capacity)
{
	numbers[0] = microphone.number;
	numbers[1] = 15;
	return 2;
}

int drender_usb_read(const struct drender_usb **usb, uint32_t number)
{
	*usb = number == microphone.number ? &microphone : NULL;
	return *usb ? 0 : -ENODEV;
}

void drender_usb_free(const struct drender_usb *usb)
{
}

const struct drender_usb_setting *
drender_usb_setting(const struct drender_usb *usb, unsigned int index)
{
	return index ? NULL : &recording;
}

int drender_usb_device(struct drender *daemon, const struct drender_usb *usb,
		       const struct drender_usb_setting *setting,
		       struct drender_device_info *info)
{
	info->id[0] = '\0';
	return 0;
}

static void reads_that_split_frames_lose_nothing(void **state)
{
	int32_t block[4] = { RATE, 0x01020210, 0, 10 * RATE * 4 };
	int16_t *noise = make_noise(2 * FRAMES, 30000, 1);
	int16_t *recorded = test_memory(4 * FRAMES);
	intptr_t handle, player;
	char list[16];

	daemon_start("--rate 48000 --format s16 --input monitor");
	call_swi(USBAudio_EnumerateDevices, address_of(list), sizeof(list));
	assert_string_equal(list, "USB12,USB15");
	assert_swi_fails(0x81F901, USBAudio_OpenOut, address_of("USB12"),
			 address_of(block));
	handle = call_swi(USBAudio_OpenIn, address_of("USB12"),
			  address_of(block))
			 .r[0];
	assert_swi_fails(0xC1, OS_GBPB, 2, handle, address_of(noise), 4);

	player = call_swi(SharedSoundBuffer_OpenStream, 0).r[0];
	call_swi(SharedSoundBuffer_SampleRate, player, RATE * 1024);
	call_swi(StreamManager_AddBlock, player, address_of(noise), 4 * FRAMES);
	for (int samples = 0; !recorded[0]; samples++) {
		assert_true(samples < 60 * RATE);
		call_swi(OS_GBPB, 4, handle, address_of(recorded), 2);
	}
	for (int done = 2; done < 4 * FRAMES; done += 1001) {
		intptr_t at = address_of(recorded) + done,
			 size = min64(1001, 4 * FRAMES - done);

		assert_int_equal(call_swi(OS_GBPB, 4, handle, at, size).r[2],
				 at + size);
	}
	assert_memory_equal(recorded, noise, 4 * FRAMES);
	call_swi(SharedSoundBuffer_CloseStream, player);

	daemon_kill();
	poll_until(_swix(OS_GBPB, _INR(0, 3), 4, handle, recorded, 4 * FRAMES));
	call_swi(USBAudio_Close, handle);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(reads_that_split_frames_lose_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
