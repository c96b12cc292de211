// SPDX-License-Identifier: MIT
/* Rates, channel counts and sample formats as people type them; and escaping. */
#include "common/format.h"
#include "common/text.h"
#include "selftests/fuzz/fuzz.h"

static void check_setting(const char *key, const char *text)
{
	struct drender_format format = { DRENDER_S16_LE, 48000, 2, { 0 } };

	drender_format_set(&format, key, text);
	fuzz_assert(!format_check(&format));
}

static void check_escaping(const char *text)
{
	const char *safe = QUOTED(text);

	while (*safe) {
		size_t length = text_utf8_length(safe);

		fuzz_assert(length);
		fuzz_assert((unsigned char)*safe >= ' ' && *safe != 0x7f);
		safe += length;
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = fuzz_string(data, size);

	check_setting("rate", text);
	check_setting("channels", text);
	check_setting("format", text);
	check_escaping(text);
	free(text);
	return 0;
}
