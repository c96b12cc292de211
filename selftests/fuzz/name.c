// SPDX-License-Identifier: MIT
/* Names in the mount: whatever is accepted can be played. */
#include "common/format.h"
#include "fuse/name.h"
#include "selftests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct drender_format format = { DRENDER_S16_LE, 48000, 2, { 0 } };
	char *name = fuzz_string(data, size);
	struct name_options options;

	fuzz_assert(name_kind(name) != FILE_CD_TRACK);
	if (name_parse(name, &options)) {
		fuzz_assert(!strpbrk(drender_last_error(), "\n\033"));
	} else {
		name_apply_format(&options, &format);
		fuzz_assert(!format_check(&format));
		fuzz_assert(options.latency_ms <= MAX_LATENCY_MS);
	}
	free(name);
	return 0;
}
