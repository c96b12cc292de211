// SPDX-License-Identifier: MIT
#include <glob.h>
#include <math.h>

#include "selftests/host/fs/oracle.h"

static bool starts_with(const char *file, size_t size, const char *text)
{
	return memmem(file, size < 64 ? size : 64, text, strlen(text));
}

/*
 * ffmpeg shares no code with libsndfile, so it is the first choice.  But it reads
 * RIFX as little-endian and 24 bits in 32 as floats, rounds IMA ADPCM in its own
 * way, and drops 128 frames from a Vorbis stream of one page.
 */
static bool needs_sox(const char *file, size_t size)
{
	bool is_wav = size > 40 && starts_with(file, size, "WAVEfmt ");

	return starts_with(file, size, "RIFX") ||
	       starts_with(file, size, "\1vorbis") ||
	       (is_wav &&
		(file[20] == 0x11 || (file[34] == 32 && file[38] == 24)));
}

struct expected oracle_decode(const char *path)
{
	struct expected expected = { 0 };
	size_t size;
	char *file = read_whole_file(path, &size),
	     *output = scratch_path("oracle.f64");

	if (starts_with(file, size, "OpusHead") ||
	    starts_with(file, size, "\1vorbis") || strstr(path, ".mp"))
		expected.tolerance = 1.0 / 32768;

	/* Opus decoders need not agree, so that one must be the reference. */
	if (starts_with(file, size, "OpusHead"))
		run("ffmpeg -nostdin -v error -c:a libopus -request_sample_fmt flt -i '%s' -f f64le -y %s",
		    path, output);
	else if (!needs_sox(file, size))
		run("ffmpeg -nostdin -v error %s -i '%s' -f f64le -y %s",
		    strstr(path, ".mp2") ? "-c:a mp2float" : "", path, output);
	else if (file[20] == (char)0xfe)
		/* sox refuses padded samples, so tell it what they are. */
		run("tail -c +69 '%s' | sox -V1 -t s32 -r 8000 - -t f64 %s",
		    path, output);
	else
		run("sox -V1 '%s' -t f64 %s", path, output);
	/* sox passes floats through 32-bit integers. */
	if (starts_with(file, size, "RIFX") && file[21] == 3)
		expected.tolerance = 1.0 / (1 << 30);

	expected.samples = (double *)read_whole_file(output, &size);
	expected.count = size / sizeof(double);
	return expected;
}

void assert_as_expected(const char *path, const struct expected *expected,
			const double *samples, size_t count)
{
	if (count != expected->count)
		fail_msg("%s: %zu samples, not %zu", path, count,
			 expected->count);
	for (size_t i = 0; i < count; i++) {
		/* A lossy file may overshoot, which some decoders clip. */
		double error = fmax(-1, fmin(1, samples[i])) -
			       fmax(-1, fmin(1, expected->samples[i]));

		if (!(fabs(error) <= expected->tolerance))
			fail_msg("%s: sample %zu is %g, not %g", path, i,
				 samples[i], expected->samples[i]);
	}
}

char **corpus_audio(void)
{
	char **paths;
	size_t count = 0;
	glob_t found;

	assert_int_equal(glob(corpus_path("audio/*"), 0, NULL, &found), 0);
	paths = test_memory((found.gl_pathc + 1) * sizeof(*paths));
	for (size_t i = 0; i < found.gl_pathc; i++)
		if (!strstr(found.gl_pathv[i], ".md"))
			paths[count++] = test_printf("%s", found.gl_pathv[i]);
	paths[count] = NULL;
	globfree(&found);
	return paths;
}
