// SPDX-License-Identifier: MIT
/* The corpus, through the mount and the mixer to the output. */
#include <math.h>
#include <stdlib.h>

#include "selftests/host/fs/oracle.h"

/* Stereo, without what is silent in the expectation at either end. */
static void check_output(const char *path, struct expected expected,
			 unsigned int channels)
{
	struct sound wanted = { 0, 2, expected.count / channels, NULL }, got;
	size_t lead;

	wanted.samples = test_memory(2 * wanted.frames * sizeof(double));
	for (size_t i = 0; i < 2 * wanted.frames; i++)
		wanted.samples[i] = expected.samples[i * channels / 2];
	got = daemon_recording();
	assert_true(got.frames >= wanted.frames);

	/* A recording starts with its first stream, perhaps after some silence. */
	for (lead = 0; lead + wanted.frames < got.frames; lead++) {
		size_t i = 0;

		while (i < 2 * wanted.frames &&
		       fabs(got.samples[2 * lead + i] - wanted.samples[i]) <=
			       expected.tolerance)
			i++;
		if (i == 2 * wanted.frames)
			break;
	}
	expected.samples = wanted.samples;
	expected.count = 2 * wanted.frames;
	assert_as_expected(path, &expected, got.samples + 2 * lead,
			   expected.count);
	assert_true(sound_trim(got).frames <= wanted.frames);
}

static void play_corpus(const char *writer)
{
	for (char **path = corpus_audio(); *path; path++) {
		struct expected expected = oracle_decode(*path);
		char *facts = run(
			"ffprobe -v error -select_streams a:0 -show_entries stream=sample_rate,channels -of csv=p=0 '%s'",
			*path);
		unsigned long rate = strtoul(facts, &facts, 10);
		unsigned long channels = strtoul(facts + 1, NULL, 10);

		/* Floats and lossy sound are rounded to the output's 32 bits. */
		if (expected.tolerance || strstr(*path, "float"))
			expected.tolerance += 1.0 / (1 << 24);
		for (size_t i = 0; i < expected.count; i++)
			expected.samples[i] =
				fmax(-1, fmin(1, expected.samples[i]));
		mount_up(test_printf("--rate %lu --format s32", rate));
		run("%s <'%s' >fs/latency=5000", writer, *path);
		/* Mixing down has a test of its own. */
		if (channels <= 2)
			check_output(*path, expected, channels);
		else
			assert_true(daemon_recording().frames >=
				    expected.count / channels);
	}
}

static void every_file_plays_whole(void **state)
{
	play_corpus("cat");
}

static void every_file_plays_in_odd_writes(void **state)
{
	play_corpus("dd bs=4093");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(every_file_plays_whole),
		harness_test(every_file_plays_in_odd_writes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
