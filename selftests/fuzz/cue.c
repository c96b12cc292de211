// SPDX-License-Identifier: MIT
/* Cue sheets: one that is accepted covers its disc and stays in its files. */
#include "cli/cd/cue.h"
#include "selftests/fuzz/fuzz.h"

#define FILE_BYTES (128 * 75 * (uint64_t)DRENDER_CD_BLOCK_BYTES)

static void check_layout(const struct cue *cue)
{
	const struct drender_cd_disc *disc = &cue->contents.disc;
	uint32_t end = 0;

	for (unsigned int i = 0; i < cue->extent_count; i++) {
		fuzz_assert(cue->extents[i].start == end);
		fuzz_assert(cue->extents[i].offset < FILE_BYTES);
		end += cue->extents[i].blocks;
	}
	fuzz_assert(end == disc->blocks);
	for (uint32_t number = disc->first_track; number <= disc->last_track;
	     number++) {
		const struct drender_cd_track *track =
			&cue->contents.tracks[number];

		fuzz_assert(track->blocks &&
			    (uint64_t)track->start + track->blocks <= end);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct cue *cue = calloc(1, sizeof(*cue));
	char *text = fuzz_string(data, size);

	fuzz_assert(cue);
	if (!cue_parse(cue, text)) {
		for (unsigned int i = 0; i < cue->file_count; i++)
			cue->files[i].bytes = FILE_BYTES;
		if (!cue_lay_out(cue))
			check_layout(cue);
	}
	free(text);
	free(cue);
	return 0;
}
