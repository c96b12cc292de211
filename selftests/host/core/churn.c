// SPDX-License-Identifier: MIT
/* Ten thousand streams come and go, beside one that must not notice. */
#include <dirent.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/host/core/client.h"

#define OPENS 10000
#define ALIVE 8
#define LOOP_FRAMES 4801UL
#define SOUND_FRAMES 2000UL

static unsigned short seed[3] = { 1, 2, 3 };
static int16_t *rubbish;

static uint32_t pick(uint32_t count)
{
	return nrand48(seed) % count;
}

static struct drender_format random_format(void)
{
	static const uint32_t rates[] = { 8000,	 11025, 22222, 44100,
					  48000, 48000, 96000 };

	return (struct drender_format){
		.sample = DRENDER_U8 + pick(DRENDER_S16_RL),
		.rate = rates[pick(ARRAY_SIZE(rates))],
		.channels = 1 + pick(DRENDER_MAX_CHANNELS),
	};
}

/* It sounds on the right only, or on the default device, which is elsewhere. */
static struct drender_stream *open_visitor(void)
{
	struct drender_params params = params_s16(48000, 2);
	struct drender_stream *stream;

	params.format = random_format();
	params.queue_frames = SOUND_FRAMES;
	params.device = pick(2) ? "wav:out.wav" : NULL;
	stream = open_with(params);
	assert_works(drender_stream_set_gains(stream, 0, 0.1F));
	write_all(stream, rubbish, 1 + pick(SOUND_FRAMES));
	return stream;
}

static void be_killed(void)
{
	struct drender_params params = params_s16(44100, 1);
	struct drender_stream *stream;
	pid_t child = fork();

	if (child) {
		waitpid(child, NULL, 0);
		return;
	}
	if (!drender_stream_open(&stream, &params) &&
	    !drender_stream_set_gains(stream, 0, 1))
		drender_stream_write(stream, rubbish, SOUND_FRAMES);
	raise(SIGKILL);
}

static void disturb(struct drender_stream *stream)
{
	struct drender_format format = random_format();
	uint32_t what = pick(100);

	if (what < 10)
		assert_works(drender_stream_pause(stream, (int)pick(2)));
	else if (what < 20)
		assert_works(drender_stream_drop(stream));
	else if (what < 30)
		assert_works(drender_stream_set_format(stream, &format, 0));
	else if (what < 35)
		assert_works(drender_stream_stop(stream));
	else if (what < 37)
		assert_works(
			control("device %s", pick(2) ? "null" : "wav:out.wav"));
	else if (what < 39)
		be_killed();
}

static int count_entries(const char *path)
{
	DIR *folder = opendir(path);
	int count = 0;

	while (folder && readdir(folder))
		count++;
	if (folder)
		closedir(folder);
	return count;
}

struct holdings {
	int files;
	long rings;
	long heap_kib;
};

/* Taken once the fades have ended. */
static struct holdings holdings_of(pid_t pid)
{
	char *rings, *status;

	assert_works(control("device wav:out.wav"));
	let_play(200);
	assert_works(control("mono off"));
	shell(&rings, "grep -c drender-ring /proc/%d/maps", pid);
	status = read_whole_file(test_printf("/proc/%d/status", pid), NULL);
	return (struct holdings){
		count_entries(test_printf("/proc/%d/fd", pid)),
		strtol(rings, NULL, 10),
		strtol(strstr(status, "RssAnon:") + 8, NULL, 10),
	};
}

static void top_up(struct drender_stream *reference, const int16_t *loop)
{
	while (status_of(reference).available >= LOOP_FRAMES)
		write_all(reference, loop, LOOP_FRAMES);
}

static void nothing_leaks_and_the_reference_is_exact(void **state)
{
	int16_t *loop = make_noise(2 * LOOP_FRAMES, 32767, 1);
	struct drender_params params = params_s16(48000, 2);
	struct drender_stream *alive[ALIVE] = { 0 }, *reference;
	pid_t pid = daemon_start(
		"--rate 48000 --output wav:$SCRATCH/out.wav --output null");
	struct holdings before = { 0 }, after;
	uint64_t heard;
	struct sound out;

	rubbish = make_noise(SOUND_FRAMES * 8 * 4, 32767, 2);
	assert_works(control("linger 0"));
	params.device = "wav:out.wav";
	reference = open_with(params);
	for (int i = 0; i < OPENS; i++) {
		top_up(reference, loop);
		if (i == OPENS / 10)
			before = holdings_of(pid);
		drender_stream_close(alive[i % ALIVE]);
		alive[i % ALIVE] = open_visitor();
		disturb(alive[i % ALIVE]);
	}
	after = holdings_of(pid);
	assert_in_range(after.files, before.files - 2, before.files + 2);
	assert_in_range(after.rings, 1, 2 * ALIVE + 2);
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
	/* A session is over 500 bytes, so losing each would be 4500 KiB. */
	assert_in_range(after.heap_kib, 0, before.heap_kib + 3000);
#endif

	heard = status_of(reference).position;
	assert_int_equal(status_of(reference).underruns, 0);
	let_play(10);
	for (int i = 0; i < ALIVE; i++)
		drender_stream_close(alive[i]);
	drender_stream_close(reference);
	out = sound_slice(daemon_recording(), 0, heard);
	for (size_t i = 0; i < out.frames; i++)
		if (out.samples[2 * i] * 32768 != loop[2 * (i % LOOP_FRAMES)])
			fail_msg("frame %zu of the reference is wrong", i);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		harness_test(nothing_leaks_and_the_reference_is_exact),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
