// SPDX-License-Identifier: MIT
/* EDIDs and ELDs: the forms that they come in, and their faults. */
#include <errno.h>
#include <stdlib.h>

#include <drender/hdmi.h>

#include "selftests/host/support/harness.h"

#define BLOCK 128

/* Two CTA blocks, each with audio; the second has the speakers too. */
struct edid {
	uint8_t block[3][BLOCK];
};

static struct edid sealed(struct edid edid)
{
	for (size_t block = 0; block < ARRAY_SIZE(edid.block); block++) {
		edid.block[block][BLOCK - 1] = 0;
		for (int i = 0; i < BLOCK - 1; i++)
			edid.block[block][BLOCK - 1] -= edid.block[block][i];
	}
	return edid;
}

static struct edid receiver(void)
{
	/* clang-format off */
	return sealed((struct edid){ {
		{ 0, 255, 255, 255, 255, 255, 255, 0, 0x04, 0x43, 0x34, 0x12,
		  [57] = 0xfc, 0, 'A', 'm', 'p', '\n', [126] = 2 },
		{ 2, 3, 8, 0x40, 0x23, 0x0f, 0x14, 0x05 },
		{ 2, 3, 12, 0x40, 0x23, 0x15, 0x07, 0x50, 0x83, 0x0f, 0x01, 0 },
	} });
	/* clang-format on */
}

static void expect_receiver(const struct drender_hdmi *hdmi, uint32_t speakers)
{
	const struct drender_hdmi_format *pcm = drender_hdmi_format(hdmi, 0);
	const struct drender_hdmi_format *ac3 = drender_hdmi_format(hdmi, 1);
	const uint32_t rates[] = { 48000, 96000, 0 };
	const uint8_t bits[] = { 16, 24, 0 };

	assert_string_equal(hdmi->name, "Amp");
	assert_string_equal(hdmi->manufacturer, "ABC");
	assert_int_equal(hdmi->product, 0x1234);
	assert_int_equal(hdmi->speakers, speakers);
	assert_int_equal(pcm->channels, 8);
	assert_memory_equal(pcm->rates, rates, sizeof(rates));
	assert_memory_equal(pcm->bits, bits, sizeof(bits));
	assert_string_equal(ac3->name, "AC-3");
	assert_int_equal(ac3->channels, 6);
	assert_int_equal(ac3->max_bit_rate, 640000);
	assert_null(drender_hdmi_format(hdmi, 2));
	drender_hdmi_free(hdmi);
}

static void binary_and_hex_agree(void **state)
{
	static const char *const forms[] = {
		"cat",
		"od -An -v -tx1",
		"od -An -v -tx1 | tr -d ' '",
		"od -An -v -tx1 | iconv -t UTF-16",
		"{ printf '\\357\\273\\277'; od -An -v -tx1; }",
		"od -An -v -tx1 | sed 's/ /, 0x/g'",
		"od -Ax -v -tx1z | sed -n 's/ /: /p'",
		"{ echo 'EDID (hex):'; echo; od -An -v -tx1; echo '-----'; echo 'ad be'; }",
	};
	const struct drender_hdmi *hdmi;
	struct edid edid = receiver();

	write_whole_file(scratch_path("edid"), &edid, sizeof(edid));
	setenv("DRENDER_EDID", scratch_path("form"), 1);
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		assert_int_equal(shell(NULL,
				       "cat $SCRATCH/edid | %s >$SCRATCH/form",
				       forms[i]),
				 0);
		assert_int_equal(drender_hdmi_read(&hdmi, 0), 1);
		expect_receiver(hdmi, 0x10f);
	}
	assert_int_equal(drender_hdmi_read(&hdmi, 1), 0);
}

static void expect_fault(const void *data, size_t size, const char *text)
{
	const struct drender_hdmi *hdmi;

	assert_int_equal(drender_hdmi_parse_edid(&hdmi, data, size), -EBADMSG);
	if (!strstr(drender_last_error(), text))
		fail_msg("%s", drender_last_error());
}

static void expect_fault_at(int block, int at, uint8_t value, const char *text)
{
	struct edid edid = receiver();

	edid.block[block][at] = value;
	edid = sealed(edid);
	expect_fault(&edid, sizeof(edid), text);
}

static void faults_are_named(void **state)
{
	struct edid edid = receiver();

	for (size_t size = 0; size < sizeof(edid); size++)
		if (!size || size % BLOCK)
			expect_fault(&edid, size, "truncated");
	expect_fault("no hex here", 11, "not an EDID");
	expect_fault("00ffffffffffff00 04", 19, "truncated");
	expect_fault_at(0, 3, 0, "header");
	expect_fault_at(1, 2, 200, "block 1: the offset of its timings");
	expect_fault_at(2, 4, 0x22, "not a multiple of 3");
	edid.block[2][50]++;
	expect_fault(&edid, sizeof(edid), "block 2: its checksum");
	edid = receiver();
	edid.block[1][2] = 127;
	edid.block[1][120] = 0x3e;
	edid = sealed(edid);
	expect_fault(&edid, sizeof(edid),
		     "block 1: the data block at byte 120");
}

static void expect_warning(struct edid edid, size_t size, const char *text)
{
	char *output;

	edid = sealed(edid);
	write_whole_file(scratch_path("edid"), &edid, size);
	assert_int_equal(shell(&output, "drender hdmi --edid $SCRATCH/edid"),
			 0);
	assert_non_null(strstr(output, "LPCM, 8 channels"));
	assert_non_null(strstr(output, text));
}

static void faults_of_real_displays_are_warnings(void **state)
{
	struct edid edid = receiver();

	expect_warning(edid, 256, "extension count is 2, but 1 follow");
	edid.block[1][2] = 6;
	expect_warning(edid, sizeof(edid), "overruns the data's end at byte 6");
}

static void eld_is_read(void **state)
{
	/* clang-format off */
	const uint8_t eld[] = {
		0x10, 0, 7, 0, 0x63, 0x20, 0, 0x0f, [16] = 0x04, 0x43, 0x34, 0x12,
		'A', 'm', 'p', 0x0f, 0x14, 0x05, 0x15, 0x07, 0x50,
	};
	/* clang-format on */
	const struct drender_hdmi *hdmi;

	assert_int_equal(drender_hdmi_parse_eld(&hdmi, eld, sizeof(eld)), 0);
	expect_receiver(hdmi, 0x0f);
	for (size_t size = 0; size < sizeof(eld); size++) {
		assert_int_equal(drender_hdmi_parse_eld(&hdmi, eld, size),
				 -EBADMSG);
		assert_non_null(strstr(drender_last_error(), "truncated"));
	}
}

static void command_prints_raw_and_friendly(void **state)
{
	struct edid edid = receiver();
	char *output;

	write_whole_file(scratch_path("edid"), &edid, sizeof(edid));
	assert_int_equal(shell(&output, "drender hdmi --edid $SCRATCH/edid"),
			 0);
	assert_string_equal(
		output,
		"Amp (ABC 1234), from its EDID\n"
		"  0f 14 05  LPCM, 8 channels, 48 96 kHz, 16 24 bits\n"
		"  15 07 50  AC-3, 6 channels, 32 44.1 48 kHz, up to 640 kb/s\n"
		"  speakers (0x10f): FL/FR LFE1 FC BL/BR TpFL/TpFR\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(binary_and_hex_agree),
		cmocka_unit_test(faults_are_named),
		harness_test(faults_of_real_displays_are_warnings),
		cmocka_unit_test(eld_is_read),
		harness_test(command_prints_raw_and_friendly),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
