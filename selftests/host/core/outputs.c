// SPDX-License-Identifier: MIT
/* Outputs that are not a stereo file: surround devices and pipes. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "selftests/host/core/client.h"

/* Front left and right, centre, effects, back left and right. */
static const int16_t surround[] = { 1000, 3000, 5000, 7000, 9000, 13000 };

static void mono_averages_each_pair_of_speakers(void **state)
{
	static const int16_t out[] = { 2000, 2000, 5000, 7000, 11000, 11000 };

	daemon_start("--channels 6");
	assert_works(control("mono on"));
	play(params_s16(48000, 6), surround, 1);
	assert_sound_s16(sound_trim(daemon_recording()), out, 1);
}

/* alsa-lib's null device never frees a channel map from its configuration. */
static void excuse_the_null_device(void)
{
	static const char leak[] = "leak:_snd_pcm_null_open\n";
	const char *path = scratch_path("leaks");

	write_whole_file(path, leak, strlen(leak));
	setenv("LSAN_OPTIONS",
	       test_printf("fast_unwind_on_malloc=0:suppressions=%s", path), 1);
}

/* An ALSA device with this channel map must be sent that frame. */
static void expect_order(const char *map, const int16_t *frame)
{
	char *config = test_printf(
		"pcm.card { type file; file \"%s\" slave.pcm { type null %s } }",
		scratch_path("card.raw"), map);
	size_t size;
	char *sent;

	write_whole_file(scratch_path("alsa.conf"), config, strlen(config));
	setenv("ALSA_CONFIG_PATH", scratch_path("alsa.conf"), 1);
	excuse_the_null_device();
	daemon_start("--output alsa:card --channels 6 --format s16");
	unsetenv("LSAN_OPTIONS");
	unsetenv("ALSA_CONFIG_PATH");
	play(params_s16(48000, 6), surround, 1);
	daemon_stop();
	sent = read_whole_file(scratch_path("card.raw"), &size);
	assert_non_null(memmem(sent, size, frame, sizeof(surround)));
}

static void a_card_gets_the_channel_order_that_it_names(void **state)
{
	static const int16_t out[] = { 3000, 1000, 7000, 5000, 9000, 13000 };

	expect_order("chmap [ \"FR,FL,LFE,FC,RL,RR\" ]", out);
}

static void a_card_that_names_none_gets_alsas_order(void **state)
{
	static const int16_t out[] = { 1000, 3000, 9000, 13000, 5000, 7000 };

	expect_order("", out);
}

static void a_pipe_that_is_not_read_fails_its_stream(void **state)
{
	struct drender_stream *stream;
	int reader;

	assert_int_equal(mkfifo(scratch_path("pipe"), 0600), 0);
	reader = open(scratch_path("pipe"), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	assert_true(fcntl(reader, F_SETPIPE_SZ, 4096) > 0);
	daemon_start("--output wav:$SCRATCH/pipe");
	stream = open_with(params_s16(48000, 2));
	write_all(stream, make_constant(2UL * 48000, 1), 48000);
	assert_fails(drender_stream_drain(stream), EPIPE, "reader has stopped");
	drender_stream_close(stream);
	daemon_stop();
	close(reader);
}

static void a_pipe_with_no_reader_is_refused(void **state)
{
	char *output;

	assert_int_equal(mkfifo(scratch_path("pipe"), 0600), 0);
	assert_int_equal(shell(&output,
			       "drenderd --no-cards --output wav:$SCRATCH/pipe"),
			 1);
	assert_non_null(strstr(output, "nothing reads it"));
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		harness_test(mono_averages_each_pair_of_speakers),
		harness_test(a_card_gets_the_channel_order_that_it_names),
		harness_test(a_card_that_names_none_gets_alsas_order),
		harness_test(a_pipe_that_is_not_read_fails_its_stream),
		harness_test(a_pipe_with_no_reader_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
