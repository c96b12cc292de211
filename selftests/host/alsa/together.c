// SPDX-License-Identifier: MIT
/* aplay, a writer to the mount and a DigitalRenderer client, all at once. */
#include <math.h>
#include <unistd.h>

#include <drender/riscos/DRender.h>

#include "selftests/host/alsa/stock.h"

#define FRAMES (360 * 512)
#define SOURCES 3
#define FLAG 1000

/* Noise on the left.  On the right, one bit that says that it is playing. */
static int16_t *make_source(int number)
{
	int16_t *samples = make_noise(2 * FRAMES, 8000, number + 1);

	for (size_t i = 0; i < FRAMES; i++)
		samples[2 * i + 1] = FLAG << number;
	write_whole_file(scratch_path(test_printf("%d.raw", number)), samples,
			 4 * FRAMES);
	return samples;
}

static void render(const int16_t *samples)
{
	DigitalRenderer_NumBuffers(FRAMES / 512 + 1);
	assert_null(DigitalRenderer_Activate16(2, 512, 48000, 0));
	DigitalRenderer_SampleFormat(DRFORMAT_S16LR);
	assert_null(
		DRender_Stream16BitSamples((const void *)samples, 2 * FRAMES));
}

static void the_output_is_their_exact_sum(void **state)
{
	size_t played[SOURCES] = { 0 }, shared = 0;
	int16_t *sources[SOURCES];
	struct sound sound;

	needs_stock_programs();
	if (access("/dev/fuse", R_OK | W_OK))
		skip();
	use_built_plugin();
	for (int i = 0; i < SOURCES; i++)
		sources[i] = make_source(i);
	daemon_start("--rate 48000 --mount $SCRATCH/fs");
	render(sources[0]);
	expect("aplay -q -D drender -f dat -B 4000000 -F 40000 1.raw &\n"
	       "cp 2.raw fs/rate=48k,channels=2,format=s16le,latency=4000 && wait $!",
	       0, "");
	assert_null(DigitalRenderer_Deactivate());

	sound = sound_trim(daemon_recording());
	for (size_t frame = 0; frame < sound.frames; frame++) {
		long flags = lround(sound.samples[2 * frame + 1] * 32768),
		     sum = 0;

		assert_int_equal(flags % FLAG, 0);
		for (int i = 0; i < SOURCES; i++) {
			if (!(flags / FLAG & BIT(i)))
				continue;
			assert_true(played[i] < FRAMES);
			sum += sources[i][2 * played[i]++];
		}
		assert_int_equal(lround(sound.samples[2 * frame] * 32768), sum);
		shared += flags / FLAG == BIT(SOURCES) - 1;
	}
	for (int i = 0; i < SOURCES; i++)
		assert_int_equal(played[i], FRAMES);
	assert_true(shared > 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(the_output_is_their_exact_sum),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
