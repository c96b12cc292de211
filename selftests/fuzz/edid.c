// SPDX-License-Identifier: MIT
/* EDIDs, binary and hex, and ELDs. */
#include <drender/hdmi.h>

#include "selftests/fuzz/fuzz.h"

#define BLOCK 128

static void walk(int err, const struct drender_hdmi *const *hdmi)
{
	const struct drender_hdmi_format *format;

	fuzz_assert(!err != !*hdmi);
	for (unsigned int i = 0;
	     !err && (format = drender_hdmi_format(*hdmi, i)); i++)
		fuzz_assert(format->name && !format->rates[7] &&
			    !format->bits[3]);
	drender_hdmi_free(*hdmi);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint8_t *mended = (uint8_t *)fuzz_string(data, size);
	const struct drender_hdmi *hdmi;

	walk(drender_hdmi_parse_eld(&hdmi, data, size), &hdmi);
	walk(drender_hdmi_parse_edid(&hdmi, data, size), &hdmi);

	/* Few mutations would get past the checksums. */
	for (size_t end = BLOCK - 1; end < size; end += BLOCK) {
		mended[end] = 0;
		for (size_t i = 1; i < BLOCK; i++)
			mended[end] -= mended[end - i];
	}
	walk(drender_hdmi_parse_edid(&hdmi, mended, size), &hdmi);
	free(mended);
	return 0;
}
