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
 * way, and drops 128 frames from a Vorbis stream of one page.  For those this
 * gives the start of a command that runs sox; for others, NULL.
 */
static char *sox_command(const char *path, const char *file, size_t size)
{
	bool is_wav = size > 40 && starts_with(file, size, "WAVEfmt ");
	uint32_t rate;

	if (starts_with(file, size, "RIFX") ||
	    starts_with(file, size, "\1vorbis") || (is_wav && file[20] == 0x11))
		return test_printf("sox -V1 '%s'", path);
	if (!is_wav || file[34] != 32 || file[38] != 24)
		return NULL;
	/* sox refuses padded samples, so tell it what they are. */
	memcpy(&rate, file + 24, sizeof(rate));
	return test_printf("tail -c +69 '%s' | sox -V1 -t s32 -r %u -c %d -",
			   path, rate, file[22]);
}

static const char *ffmpeg_decoder(const char *path, const char *file,
				  size_t size)
{
	/* Opus decoders need not agree, so that one must be the reference. */
	if (starts_with(file, size, "OpusHead"))
		return "-c:a libopus -request_sample_fmt flt";
	return strstr(path, ".mp2") ? "-c:a mp2float" : "";
}

static double tolerance_for(const char *path, const char *file, size_t size)
{
	if (starts_with(file, size, "OpusHead") ||
	    starts_with(file, size, "\1vorbis") || strstr(path, ".mp"))
		return 1.0 / 32768;
	/* sox passes floats through 32-bit integers. */
	if (starts_with(file, size, "RIFX") && file[21] == 3)
		return 1.0 / (1 << 30);
	return 0;
}

/* Starting ffmpeg costs more than decoding, so one run does all its files. */
struct expected *oracle_decode(char *const *paths)
{
	char *inputs = "", *outputs = "";
	size_t count = 0, by_ffmpeg = 0;
	struct expected *expected;

	while (paths[count])
		count++;
	expected = test_memory((count + 1) * sizeof(*expected));
	for (size_t i = 0; i < count; i++) {
		size_t size;
		char *file = read_whole_file(paths[i], &size);
		char *sox = sox_command(paths[i], file, size);

		expected[i].path = paths[i];
		expected[i].tolerance = tolerance_for(paths[i], file, size);
		if (sox) {
			run("%s -e float -b 64 oracle%zu.wav", sox, i);
			continue;
		}
		inputs = test_printf("%s %s -i '%s'", inputs,
				     ffmpeg_decoder(paths[i], file, size),
				     paths[i]);
		outputs = test_printf(
			"%s -map %zu:a:0 -c:a pcm_f64le oracle%zu.wav", outputs,
			by_ffmpeg++, i);
	}
	run(FFMPEG "%s%s", inputs, outputs);
	for (size_t i = 0; i < count; i++)
		expected[i].sound = sound_read_wav(
			scratch_path(test_printf("oracle%zu.wav", i)));
	return expected;
}

struct expected *oracle_decode_corpus(void)
{
	size_t count = 0;
	glob_t found;
	char **paths;

	assert_int_equal(glob(corpus_path("audio/*"), 0, NULL, &found), 0);
	paths = test_memory((found.gl_pathc + 1) * sizeof(*paths));
	for (size_t i = 0; i < found.gl_pathc; i++)
		if (!strstr(found.gl_pathv[i], ".md"))
			paths[count++] = test_printf("%s", found.gl_pathv[i]);
	globfree(&found);
	return oracle_decode(paths);
}

static double clip(double sample)
{
	return sample > 1 ? 1 : sample < -1 ? -1 : sample;
}

bool is_as_expected(const struct expected *expected, size_t index,
		    double sample)
{
	return fabs(clip(sample) - clip(expected->sound.samples[index])) <=
	       expected->tolerance;
}

void assert_as_expected(const struct expected *expected, const double *samples,
			size_t count)
{
	const struct sound *sound = &expected->sound;

	if (count != sound->frames * sound->channels)
		fail_msg("%s: %zu samples, not %zu", expected->path, count,
			 sound->frames * sound->channels);
	for (size_t i = 0; i < count; i++)
		if (!is_as_expected(expected, i, samples[i]))
			fail_msg("%s: sample %zu is %g, not %g", expected->path,
				 i, samples[i], sound->samples[i]);
}
