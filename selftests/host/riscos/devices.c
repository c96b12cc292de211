// SPDX-License-Identifier: MIT
/* The CD and ScreenModes calls, on a disc image and an EDID made here. */
#include "selftests/host/riscos/support.h"

#define BLOCK_BYTES 2352
#define DISC_BLOCKS 520
#define LAST_TRACK 500

static const int32_t drive[5] = { 1 };

#define on_drive(...) __VA_ARGS__, [7] = address_of(drive)

static int16_t *insert_disc(void)
{
	static const char cue[] = "FILE \"disc.bin\" BINARY\n"
				  "  TRACK 01 AUDIO\n    INDEX 01 00:00:00\n"
				  "  TRACK 02 AUDIO\n    INDEX 01 00:06:50\n";
	int16_t *samples = make_noise(DISC_BLOCKS * BLOCK_BYTES / 2, 30000, 1);

	write_whole_file(scratch_path("disc.bin"), samples,
			 DISC_BLOCKS * BLOCK_BYTES);
	write_whole_file(scratch_path("disc.cue"), cue, strlen(cue));
	setenv("DRENDER_CD", scratch_path("disc.cue"), true);
	return samples;
}

static void the_documents_scan_finds_the_drive(void **state)
{
	char inquiry[37] = "";

	insert_disc();
	for (int32_t address = 0; address < 8 * 4 * 8; address++) {
		int32_t block[5] = { address / 32, address / 8 % 4,
				     address % 8 };
		intptr_t type =
			call_swi(CD_Identify, [7] = address_of(block)).r[2];

		/* Devices from 2 up are the machine's own drives, if it has any. */
		if (block[0] < 2 || block[1] || block[2])
			assert_int_equal(type, address == 32 ? 0 : -1);
	}
	call_swi(CD_Inquiry, on_drive(address_of(inquiry)));
	assert_int_equal(inquiry[0], 5);
	assert_int_equal(strlen(inquiry + 8), 28);
	assert_int_equal(*(int32_t *)call_swi(CD_Version, 0).r[0], 240);
	assert_swi_fails(0x803407,
			 CD_OpenDrawer, [7] = address_of((int32_t[5]){ 0 }));
	assert_swi_fails(0x803418, CD_ReadData, on_drive(0));
}

static void the_documents_contents_and_read(void **state)
{
	char *samples = (char *)insert_disc(), *buffer = test_memory(883200);
	uint8_t bytes[8];
	int32_t words[2];

	call_swi(CD_DiscUsed, on_drive(1, address_of(bytes)));
	assert_int_equal(bytes[0] + 75 * (bytes[1] + 60 * bytes[2]) - 151,
			 DISC_BLOCKS);
	assert_memory_equal(bytes + 3, "\0\0\x08\0\0", 5);
	call_swi(CD_EnquireTrack, on_drive(0, address_of(bytes)));
	assert_memory_equal(bytes, "\1\2", 2);
	call_swi(CD_EnquireTrack, on_drive(2, address_of(words)));
	assert_memory_equal(words, ((int32_t[]){ LAST_TRACK, 0 }),
			    sizeof(words));
	assert_swi_fails(0x803413, CD_EnquireTrack,
			 on_drive(3, address_of(words)));

	call_swi(CD_ReadAudio,
		 on_drive(0, 80, 375, address_of(buffer), 883200));
	assert_memory_equal(buffer, samples + 80 * BLOCK_BYTES,
			    375 * BLOCK_BYTES);
	call_swi(CD_ReadAudio, on_drive(1, 0x000301, 1, address_of(buffer)));
	assert_memory_equal(buffer, samples + 76 * BLOCK_BYTES, BLOCK_BYTES);
	assert_swi_fails(0x803404, CD_ReadAudio,
			 on_drive(0, 0, 1, address_of(buffer), 882000));
	assert_swi_fails(0x803415, CD_ReadAudio,
			 on_drive(0, DISC_BLOCKS, 1, address_of(buffer)));
	assert_int_equal(call_swi(CD_ConvertToLBA, 1, 0x010203).r[1],
			 62 * 75 + 3 - 150);
	assert_int_equal(call_swi(CD_ConvertToMSF, 0, 62 * 75 + 3).r[1],
			 0x010203);
}

static void the_drawer_locks_and_opens(void **state)
{
	int32_t words[2] = { 1, 1 };

	insert_disc();
	assert_int_equal(call_swi(CD_DriveStatus, on_drive(0)).r[0], 1);
	call_swi(CD_EjectButton, on_drive(1));
	assert_int_equal(call_swi(CD_IsDrawerLocked, on_drive(0)).r[0], 1);
	assert_swi_fails(0x80340D, CD_OpenDrawer, on_drive(0));
	call_swi(CD_EjectButton, on_drive(0));
	call_swi(CD_OpenDrawer, on_drive(0));
	assert_int_equal(call_swi(CD_DriveStatus, on_drive(0)).r[0], 4);
	assert_swi_fails(0x803406, CD_DiscUsed, on_drive(1, address_of(words)));
	assert_int_equal(words[0] | words[1], 0);
	call_swi(CD_CloseDrawer, on_drive(0));
	assert_int_equal(call_swi(CD_DriveReady, on_drive(1)).r[0], 0);
}

static intptr_t audio_status(void)
{
	return call_swi(CD_AudioStatus, on_drive(0)).r[0];
}

static void a_track_plays_exactly(void **state)
{
	int16_t *samples = insert_disc();

	daemon_start("--format s16");
	assert_int_equal(audio_status(), 5);
	call_swi(CD_PlayTrack, on_drive(2, 0xFF));
	poll_until(audio_status() == 3);
	assert_sound_s16(heard(), samples + LAST_TRACK * BLOCK_BYTES / 2,
			 (DISC_BLOCKS - LAST_TRACK) * 588);
}

static void playing_pauses_and_stops(void **state)
{
	insert_disc();
	daemon_start("");
	call_swi(CD_PlayAudio, on_drive(0, 0, LAST_TRACK));
	call_swi(CD_AudioPause, on_drive(1));
	assert_int_equal(audio_status(), 1);
	call_swi(CD_AudioPause, on_drive(0));
	assert_int_equal(audio_status(), 0);
	call_swi(CD_StopDisc, on_drive(0));
	poll_until(!count_streams());
}

static void set_checksum(uint8_t *block)
{
	for (int i = 0; i < 127; i++)
		block[127] -= block[i];
}

/* AC-3 comes first in it, yet the enumeration goes by format code. */
static void connect_display(void)
{
	static const uint8_t extension[] = {
		2,    3,    18,	  0x40, /* CTA-861, with basic audio */
		0x29, /* three audio descriptors: */
		0x15, 0x06, 0x50, /* AC-3, 6 channels, 44.1 and 48 kHz, 640 kb/s */
		0x09, 0x07, 0x07, /* PCM, stereo, 32 to 48 kHz, 16 to 24 bits */
		0x57, 0x04, 0x01, /* E-AC-3, 8 channels */
		0x83, 0x0B, 0,	  0, /* front, LFE and rear speakers */
	};
	uint8_t edid[256] = { 0, 255,  255,  255,      255, 255,      255,
			      0, 0x12, 0x4E, [18] = 1, 3,   [126] = 1 };

	memcpy(edid + 57, "\xFC\0Screen\n      ", 15);
	memcpy(edid + 128, extension, sizeof(extension));
	set_checksum(edid);
	set_checksum(edid + 128);
	write_whole_file(scratch_path("edid"), edid, sizeof(edid));
	setenv("DRENDER_EDID", scratch_path("edid"), true);
}

static char *list_formats(int friendly, int first_code)
{
	_kernel_swi_regs out = { { friendly, first_code, -1 } };
	char *list = "";

	for (;;) {
		out = call_swi(ScreenModes_EnumerateAudioFormats, friendly,
			       out.r[1], out.r[2]);
		if (out.r[2] == -1)
			break;
		list = test_printf("%s%d,%d,%d,%d ", list, (int)out.r[1],
				   (int)out.r[3],
				   (int)out.r[4] / (friendly ? 1024 : 1),
				   (int)out.r[5]);
	}
	assert_int_equal(out.r[1], -1);
	return list;
}

static void the_documents_hdmi_formats(void **state)
{
	_kernel_swi_regs out;

	connect_display();
	assert_string_equal(list_formats(1, 1),
			    "1,2,32000,16 1,2,44100,16 1,2,48000,16 "
			    "1,2,32000,20 1,2,44100,20 1,2,48000,20 "
			    "1,2,32000,24 1,2,44100,24 1,2,48000,24 "
			    "2,6,44100,640000 2,6,48000,640000 ");
	assert_string_equal(list_formats(0, -1), "1,2,7,7 2,6,6,80 10,8,4,1 ");
	assert_string_equal(list_formats(0, 3), "10,8,4,1 ");
	out = call_swi(ScreenModes_ReadInfo, 2);
	assert_int_equal(out.r[0], 0x0B);
	assert_int_equal(out.r[1], 0x7F);
	assert_string_equal((char *)call_swi(ScreenModes_ReadInfo, 0).r[0],
			    "Screen");
	assert_swi_fails(0x1EA, ScreenModes_ReadInfo, 3);
	assert_contains(drender_says(0, "readedid"), "AC-3");
}

static void a_warning_is_no_error_for_os_cli(void **state)
{
	connect_display();
	assert_int_equal(truncate(scratch_path("edid"), 128), 0);
	assert_contains(drender_says(0, "ReadEDID"), "warning");
	assert_contains(drender_says(0, "'* ReadEDID'"), "Screen");
}

static void usb_calls_refuse_what_is_not_there(void **state)
{
	int32_t block[4] = { RATE, 0x01020210 };

	assert_true(
		assert_swi_fails(0x1E4, USBAudio_EnumerateDevices, 0, 0).r[1] >=
		1);
	assert_int_equal(assert_swi_fails(0x81F900, USBAudio_OpenOut,
					  address_of("USB0"), address_of(block))
				 .r[0],
			 0);
	assert_swi_fails(0xDE, USBAudio_Close, 7);
	assert_swi_fails(0xDE, OS_GBPB, 2, 7, address_of(block), 4);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(the_documents_scan_finds_the_drive),
		harness_test(the_documents_contents_and_read),
		harness_test(the_drawer_locks_and_opens),
		harness_test(a_track_plays_exactly),
		harness_test(playing_pauses_and_stops),
		harness_test(the_documents_hdmi_formats),
		harness_test(a_warning_is_no_error_for_os_cli),
		harness_test(usb_calls_refuse_what_is_not_there),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
