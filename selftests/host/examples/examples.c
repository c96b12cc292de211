// SPDX-License-Identifier: MIT
/* The programs in lib/examples/ do what they say. */
#include <math.h>

#include "selftests/host/cli/expect.h"

/* A sine of a quarter of full scale, whose zeros at each end were trimmed. */
static void assert_note(struct sound sound, size_t first, size_t frames,
			double hz)
{
	for (size_t i = first ?: 1; i < first + frames; i++) {
		double wanted = 0.25 * sin(2 * M_PI * hz * (double)i / 48000);

		assert_true(i <= sound.frames);
		assert_true(fabs(sound.samples[2 * (i - 1)] - wanted) < 1e-6);
	}
}

static struct sound run_example(const char *name, const char *prints)
{
	daemon_start("--rate 48000 --format f32");
	expect(test_printf("$BUILD/examples/%s", name), 0, prints);
	return sound_trim(daemon_recording());
}

static void tone(void **state)
{
	assert_note(run_example("tone", ""), 0, 48000, 440);
}

static void event_loop(void **state)
{
	assert_note(run_example("event-loop", "48000 played, 0 to come\n"), 0,
		    48000, 600);
}

static void arpeggio(void **state)
{
	struct sound sound = run_example("arpeggio", "");

	assert_int_equal(sound.frames, 35999);
	assert_note(sound, 0, 12000, 440);
	assert_note(sound, 12000, 12000, 552);
	assert_note(sound, 24000, 12000, 660);
}

static void level(void **state)
{
	daemon_start("--rate 48000 --format f32 --input monitor");
	expect("while $BUILD/examples/tone; do :; done 2>/dev/null >&2 &\n"
	       "$BUILD/examples/level",
	       0, "-12.0 dB\n");
}

static void each_says_why_it_cannot_play(void **state)
{
	expect_one_line("$BUILD/examples/tone", 1, "drenderd");
	expect_one_line("$BUILD/examples/arpeggio", 1, "drenderd");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(tone),
		harness_test(event_loop),
		harness_test(arpeggio),
		harness_test(level),
		harness_test(each_says_why_it_cannot_play),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
