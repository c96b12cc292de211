// SPDX-License-Identifier: MIT
/*
 * The corpus, through the mount and the mixer to the output.  Files of one rate
 * and width play at the same time, each to an output of its own.
 */
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "selftests/host/fs/oracle.h"

#define MAX_PLAYS 8 /* the outputs that a daemon takes */
#define HEAD_START_MS 4000

static const char *const writers[] = { "cat", "dd status=none bs=4093" };

struct play {
	const struct expected *expected;
	pid_t writer;
};

/* Mono plays on both speakers, and floats are rounded to the output's 32 bits. */
static void fit_to_output(struct expected *expected)
{
	struct sound *sound = &expected->sound;
	double *samples = sound->samples;
	size_t count;

	if (sound->channels == 1) {
		sound->channels = 2;
		sound->samples =
			test_memory(2 * sound->frames * sizeof(double));
		for (size_t i = 0; i < 2 * sound->frames; i++)
			sound->samples[i] = samples[i / 2];
	}
	count = sound->frames * sound->channels;
	for (size_t i = 0; i < count && !expected->tolerance; i++) {
		double steps = ldexp(sound->samples[i], 31);

		if (steps != rint(steps) || steps > INT32_MAX)
			expected->tolerance = ldexp(1, -31);
	}
}

/* The stream never runs dry, so all else in its recording is silence after it. */
static void check_output(const struct expected *expected, size_t number)
{
	struct sound got =
		sound_read_wav(scratch_path(test_printf("out%zu.wav", number)));
	size_t frames = expected->sound.frames;

	assert_int_equal(got.channels, expected->sound.channels);
	assert_in_range(frames, 0, got.frames);
	assert_as_expected(expected, got.samples, frames * got.channels);
	got = sound_slice(got, frames, got.frames - frames);
	assert_int_equal(sound_trim(got).frames, 0);
}

/* The streams are paused until they are full, so that load can leave no gap. */
static void start_writers(struct play *plays, size_t count)
{
	int fds[MAX_PLAYS];

	for (size_t i = 0; i < count; i++) {
		int fd = open_in_mount(
			test_printf("latency=10000,device=wav:out%zu.wav", i),
			O_WRONLY);

		/* sh can name only 0 to 9, so 9 is kept free to pass each on. */
		fds[i] = fcntl(fd, F_DUPFD_CLOEXEC, 10);
		close(fd);
	}
	run("awk '{ print $1, $2, \"pause\" }' fs/status >fs/ctl");
	for (size_t i = 0; i < count; i++) {
		int inherited = dup2(fds[i], 9);

		plays[i].writer =
			run_in_background("%s <'%s' >&9 9>&-",
					  writers[i % ARRAY_SIZE(writers)],
					  plays[i].expected->path);
		close(inherited);
		close(fds[i]);
	}
	for (size_t i = 0; i < count; i++) {
		const struct sound *sound = &plays[i].expected->sound;

		wait_until(
			"awk -F queued= '/out%zu.wav/ { exit $2 + 0 < %lld }' fs/status",
			i,
			(long long)min64(scale64((int64_t)sound->frames, 900,
						 sound->rate),
					 HEAD_START_MS));
	}
	run("awk '{ print $1, $2, \"resume\" }' fs/status >fs/ctl");
}

static int64_t shape_of(const struct expected *file)
{
	return 16LL * file->sound.rate + file->sound.channels;
}

/* By length within a shape, so that long files play together. */
static int compare_files(const void *first, const void *second)
{
	const struct expected *a = first, *b = second;
	int64_t order = shape_of(a) - shape_of(b) ?:
				(int64_t)(b->sound.frames - a->sound.frames);

	return (order > 0) - (order < 0);
}

/* Returns the first file that it has left for another time. */
static const struct expected *play_some(const struct expected *file)
{
	char *options = test_printf("--rate %u --channels %u --format s32",
				    file->sound.rate, file->sound.channels);
	int64_t shape = shape_of(file);
	struct play plays[MAX_PLAYS];
	size_t count = 0;

	while (count < MAX_PLAYS && shape_of(file) == shape) {
		options = test_printf("%s --output wav:$SCRATCH/out%zu.wav",
				      options, count);
		plays[count++].expected = file;
		file += count % ARRAY_SIZE(writers) == 0;
	}
	mount_up(options);
	start_writers(plays, count);
	for (size_t i = 0; i < count; i++)
		assert_int_equal(wait_for_exit(plays[i].writer), 0);
	daemon_stop();
	for (size_t i = 0; i < count; i++)
		check_output(plays[i].expected, i);
	return file;
}

static void every_file_plays_whole_and_in_odd_writes(void **state)
{
	struct expected *files = oracle_decode_corpus();
	size_t count = 0;

	while (files[count].path)
		fit_to_output(&files[count++]);
	qsort(files, count, sizeof(*files), compare_files);
	for (const struct expected *file = files; file->path;)
		file = play_some(file);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(every_file_plays_whole_and_in_odd_writes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
