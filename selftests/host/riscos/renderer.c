// SPDX-License-Identifier: MIT
/* DigitalRenderer, through its SWIs and both of its C interfaces. */
#include <pthread.h>
#include <stdatomic.h>

#include "selftests/host/riscos/support.h"

#include <drender/riscos/DRender.h>

static void stream(const int16_t *samples, size_t count)
{
	assert_null(
		DRender_Stream16BitSamples((const uint16_t *)samples, count));
}

static void finish(void)
{
	poll_until(DRender_StreamStatistics() == 0);
	assert_null(DRender_Deactivate());
}

static void start_streaming(int channels, int buffers, int size)
{
	start_sound_system();
	assert_int_equal(DRender_NumBuffers(buffers), buffers);
	assert_null(DRender_Activate16(channels, size, RATE, 0));
}

static void unixlib_order_plays_exactly(void **state)
{
	enum {
		FRAMES = 40001,
		BUFFERS = 43,
		BLOCK = 1024
	};
	int16_t *noise = make_noise(2 * FRAMES, 30000, 1);

	start_sound_system();
	assert_null(DRender_LoadModule(NULL));
	assert_int_equal(DRender_ReadState(), 0);
	assert_int_equal(DRender_NumBuffers(BUFFERS), BUFFERS);
	assert_int_equal(DRender_StreamFlags(DRStream_OverrunNull, 0), 3);
	assert_null(DRender_Activate16(2, 512, RATE, DRActivate_Restore));
	assert_int_equal(DRender_ReadState(), 99);
	assert_int_equal(DRender_GetFrequency(), RATE);
	assert_int_equal(DRender_SampleFormat(0), DRFORMAT_S16RL);
	assert_int_equal(DRender_SampleFormat(DRFORMAT_S16LR), DRFORMAT_S16LR);
	for (int done = 0; done < 2 * FRAMES; done += BLOCK) {
		poll_until(DRender_StreamStatistics() < BUFFERS);
		stream(noise + done, min64(BLOCK, 2 * FRAMES - done));
	}
	finish();
	assert_int_equal(DRender_NumBuffers(0), 0);
	assert_int_equal(DRender_GetFrequency(), 0);
	assert_sound_s16(heard(), noise, FRAMES);
}

static void blocking_ring_is_right_left_and_splits_anywhere(void **state)
{
	enum {
		FRAMES = 30000
	};
	int16_t *noise = make_noise(2 * FRAMES, 30000, 2);

	start_streaming(2, 2, 256);
	DigitalRenderer_StreamFlags(DRStream_OverBlock, -1);
	DigitalRenderer_Stream16BitSamples((uint16_t *)noise, 40001);
	DigitalRenderer_Stream16BitSamples((uint16_t *)noise + 40001, 19999);
	finish();
	assert_sound_s16(heard(), swapped(noise, FRAMES), FRAMES);
}

static void full_ring_drops_the_excess(void **state)
{
	int16_t *noise = make_noise(10000, 30000, 3);
	struct sound sound;

	start_streaming(1, 4, 512);
	stream(noise, 10000);
	finish();
	sound = heard();
	assert_int_equal(sound.frames, 4 * 512);
	for (size_t i = 0; i < sound.frames; i++) {
		assert_int_equal(sample_at(sound, i, 0), noise[i]);
		assert_int_equal(sample_at(sound, i, 1), noise[i]);
	}
}

static void pause_keeps_the_queue_and_a_swap_reaches_it(void **state)
{
	int16_t *noise = make_noise(2 * 1636, 30000, 4);

	start_streaming(2, 8, 512);
	assert_null(DRender_Pause());
	assert_int_equal(DRender_ReadState(), 35 + DRState_Paused);
	stream(noise, 2 * 100);
	assert_int_equal(DRender_StreamStatistics(), 0);
	stream(noise + 2 * 100, 2 * 1536);
	assert_int_equal(DRender_StreamStatistics(), 4);
	assert_string_equal(
		drender_says(0, "'*drenderstatus'"),
		"Active, Paused, Streaming buffers: 8, filled: 3 Channels: 2. Frequency: 48000. Buffer size: 512\n");
	DRender_SampleFormat(DRFORMAT_S16LR);
	assert_null(DRender_Resume());
	finish();
	assert_sound_s16(heard(), noise, 1636);
}

static void deactivate_cuts_a_long_queue(void **state)
{
	start_streaming(1, 4000, 512);
	stream(make_noise(40 * RATE, 30000, 5), 40 * RATE);
	assert_in_range(DRender_StreamStatistics(), 3000, 3750);
	assert_null(DRender_Deactivate());
	assert_int_equal(DRender_NumBuffers(-1), 0);
	assert_true(heard().frames < 4 * RATE);
}

#define EXIT_SEED 9
#define EXIT_FRAMES 16384

/* The whole sound fits in the lead, so the ring empties before it is heard. */
static int stream_and_exit(void)
{
	DRender_NumBuffers(2);
	DRender_Activate16(2, 512, RATE, 0);
	DRender_StreamFlags(DRStream_OverBlock, -1);
	stream(make_noise(2 * EXIT_FRAMES, 30000, EXIT_SEED), 2 * EXIT_FRAMES);
	while (DRender_StreamStatistics() > 0)
		usleep(1000);
	return 0;
}

static void what_has_left_the_ring_outlives_its_program(void **state)
{
	int16_t *noise = make_noise(2 * EXIT_FRAMES, 30000, EXIT_SEED);

	start_sound_system();
	assert_int_equal(shell(NULL, "$BUILD/tests/riscos-renderer exit"), 0);
	assert_sound_s16(heard(), swapped(noise, EXIT_FRAMES), EXIT_FRAMES);
}

static void polling_plays_each_buffer_once(void **state)
{
	enum {
		SIZE = 1000,
		COUNT = 30
	};
	int16_t *noise = make_noise(2 * SIZE * COUNT, 30000, 6);
	int played, given;

	start_sound_system();
	assert_null(DigitalRenderer_ActivateAuto(2, SIZE, RATE));
	assert_int_equal(DigitalRenderer_ReadState(), 99);
	for (int i = 0; i < COUNT; i++) {
		poll_until(DigitalRenderer_ReadState() & DRState_NeedData);
		assert_null(
			DigitalRenderer_New16BitSample(noise + 2 * SIZE * i));
	}
	poll_until(DigitalRenderer_ReadState() & DRState_NeedData);
	DigitalRenderer_BufferStatistics(&played, &given);
	assert_int_equal(played, COUNT);
	assert_int_equal(given, COUNT);
	assert_null(DigitalRenderer_Deactivate());
	assert_sound_s16(heard(), swapped(noise, SIZE * COUNT), SIZE * COUNT);
}

static void assert_repeats(struct sound sound, const int16_t *buffer,
			   size_t size)
{
	assert_true(sound.frames >= 2 * size);
	for (size_t i = 0; i < 2 * size; i++)
		assert_int_equal(sample_at(sound, i, 0), buffer[i % size]);
}

static void polling_underrun_repeats_the_buffer(void **state)
{
	int16_t *noise = make_noise(512, 30000, 7);

	start_sound_system();
	setenv("DRENDER_RISCOS_LEAD_MS", "1000", true);
	assert_null(DRender_Activate16(1, 512, RATE, 0));
	assert_null(DRender_Pause());
	assert_null(DRender_New16BitSample(noise));
	assert_int_equal(DRender_ReadState() & DRState_NeedData, 0);
	assert_null(DRender_Resume());
	poll_until(DRender_ReadState() & DRState_Overflow);
	assert_null(DRender_Deactivate());
	assert_repeats(heard(), noise, 512);
}

static void stream_underrun_repeats_if_asked(void **state)
{
	int16_t *noise = make_noise(RATE / 2, 30000, 8);

	start_sound_system();
	/* A repeat is made with only a quarter of the lead in hand. */
	setenv("DRENDER_RISCOS_LEAD_MS", "1000", true);
	DRender_NumBuffers(2);
	assert_null(DRender_Activate16(1, RATE / 2, RATE, 0));
	DRender_StreamFlags(0, 0);
	stream(noise, RATE / 2);
	poll_until(DRender_ReadState() & DRState_Overflow);
	finish();
	assert_repeats(heard(), noise, RATE / 2);
}

static const uint8_t log_bytes[] = { 0xFE, 0x00, 0x01, 0x02, 0x03, 0x20,
				     0x40, 0x7F, 0x80, 0xC0, 0xFF };
static const int log_levels[] = { 3952, 0,    0,   1,	 -1,   16,
				  48,	-232, 240, 1008, -3952 };

static void log_samples_in_16_bit_mode(void **state)
{
	static const int expected[] = { 32703, 2,     -2,   10,	  -10,	 134,
					399,   -1921, 1987, 8342, -32703 };
	struct sound sound;

	start_streaming(1, 2, 16);
	DigitalRenderer_StreamSamples(log_bytes, sizeof(log_bytes));
	finish();
	sound = heard();
	for (size_t i = 0; i < sizeof(log_bytes); i++)
		assert_int_equal(sample_at(sound, i, 0), expected[i]);
}

/* A period of 20 us is 50 kHz, which the output follows. */
static void eight_bit_mix_follows_the_positions(void **state)
{
	uint8_t frames[sizeof(log_bytes)][2] = { 0 };
	unsigned char *lin_to_log, *log_scale;
	struct sound sound;

	daemon_start("--rate 50000 --format s16");
	DRender_NumBuffers(2);
	assert_null(DigitalRenderer_Activate(2, 16, 20));
	assert_int_equal(DRender_ReadState(), 3);
	assert_int_equal(DRender_GetFrequency(), 50000);
	assert_int_equal(call_swi(Sound_Stereo, 1, -48).r[1], 0);
	assert_null(DigitalRenderer_GetTables(&lin_to_log, &log_scale));
	for (size_t i = 0; i < sizeof(log_bytes); i++) {
		frames[i][0] = log_bytes[i];
		assert_int_equal(log_scale[log_bytes[i]], log_bytes[i]);
		assert_int_equal(lin_to_log[log_levels[i] & 0x1FFF],
				 log_levels[i] ? log_bytes[i] : 0);
	}
	assert_null(DRender_StreamSamples(*frames, sizeof(frames)));
	finish();
	assert_int_equal(call_swi(Sound_Stereo, 1, 0).r[1], -48);
	sound = heard();
	for (size_t i = 0; i < sizeof(log_bytes); i++) {
		assert_int_equal(sample_at(sound, i, 0),
				 log_levels[i] * 4 * 11 / 16);
		assert_int_equal(sample_at(sound, i, 1),
				 log_levels[i] * 2 * 11 / 16);
	}
}

static atomic_int bytes_filled;

static void fill_with_table(uint8_t *buffer, const uint8_t *lin_to_log,
			    int bytes)
{
	for (int i = 0; i < bytes; i++)
		buffer[i] =
			lin_to_log[log_levels[bytes_filled++ % 11] & 0x1FFF];
}

static void call_back_fills_every_buffer(void **state)
{
	struct sound sound;

	setenv("DRENDER_RISCOS_LEAD_MS", "400", true);
	daemon_start("--rate 50000 --format s16");
	assert_null(DRender_Activate(1 | DRActivate_Callback, 176, 20,
				     (void (*)(void))fill_with_table));
	assert_int_equal(DRender_NewSample(log_bytes)->errnum, 5);
	poll_until(bytes_filled > 30000);
	assert_null(DRender_Deactivate());
	sound = heard();
	assert_int_equal(sound.frames, bytes_filled);
	for (size_t i = 0; i < sound.frames; i++)
		assert_int_equal(sample_at(sound, i, 1),
				 log_levels[i % 11] * 33 / 8);
}

static atomic_bool last_buffer_begun;

/* Still at work on its only sound when the program hears that it is the last. */
static void fill_slowly(uint8_t *buffer, const uint8_t *lin_to_log, int bytes)
{
	memset(buffer, last_buffer_begun ? 0 : 0xC0, bytes);
	last_buffer_begun = true;
	usleep(50000);
}

static void deactivate_keeps_the_buffer_being_filled(void **state)
{
	daemon_start("--rate 50000 --format s16");
	assert_null(DRender_Activate(1 | DRActivate_Callback, 160, 20,
				     (void (*)(void))fill_slowly));
	poll_until(last_buffer_begun);
	assert_null(DRender_Deactivate());
	assert_int_equal(heard().frames, 160);
}

static void wrong_calls_give_the_documented_errors(void **state)
{
	start_sound_system();
	for (int swi = DigitalRenderer_Deactivate;
	     swi <= DigitalRenderer_GetTables; swi++)
		assert_swi_fails(5, swi, 0);
	assert_swi_fails(5, DigitalRenderer_NewSample, address_of(log_bytes));
	assert_swi_fails(1, DigiRendChunk + 19, 0);
	assert_swi_fails(3, DigitalRenderer_Activate, 1, 100, 45);
	assert_swi_fails(12, DigitalRenderer_Activate16, 4, 512, RATE);
	assert_swi_fails(11, DigitalRenderer_Activate16, 2, 512, 0);
	assert_swi_fails(4, DigitalRenderer_Activate16, 2, INT32_MAX, RATE);
	assert_null(DRender_StreamSamples(log_bytes, 4));

	assert_null(DRender_ActivateAuto(3, 512, 22050));
	assert_int_equal(DRender_SampleFormat(0), DRFORMAT_8ULAW);
	assert_string_equal(
		drender_says(0, "DRenderStatus"),
		"Active Channels: 4. Period: 45. Buffer size: 512\n");
	assert_swi_fails(2, DigitalRenderer_Activate, 1, 512, 45);
	assert_string_equal(DRender_ActivateAuto(2, 512, RATE)->errmess,
			    "Digital Renderer is already active.");
	assert_null(DRender_Deactivate());
}

static void drender_off_deactivates_another_program(void **state)
{
	start_streaming(2, 8, 512);
	drender_says(0, "DRenderOff");
	poll_until(DRender_ReadState() == 0);
	assert_int_equal(DRender_Deactivate()->errnum, 5);
	assert_string_equal(drender_says(0, "DRenderStatus"), "Inactive.\n");
	assert_contains(drender_says(1, "DRenderOff"), "not activated");
}

static void defaults_are_the_daemons(void **state)
{
	int channels = 0, format = 0, period = 0, size = 0, buffers = 0,
	    rate = 0;
	_kernel_swi_regs out;

	start_sound_system();
	DigitalRenderer_SetDefaults(&channels, &format, &period, &size,
				    &buffers, &rate);
	assert_memory_equal(
		((int[]){ channels, format, period, size, buffers, rate }),
		((int[]){ 1, 2, 45, 512, 43, 22050 }), 6 * sizeof(int));
	out = call_swi(DigitalRenderer_SetDefaults, 2, 3, 0, 256, 0, 88200);
	assert_int_equal(out.r[4], 43);
	assert_contains(drender_says(0, "DRenderDefaults"), "88200");
	out = call_swi(DigitalRenderer_SetDefaults, 0, 1, 50, 0, 0, -1);
	assert_memory_equal(out.r, ((intptr_t[]){ 2, 1, 50, 256, 43, 0 }),
			    6 * sizeof(intptr_t));
	assert_swi_fails(DRENDER_RISCOS_ERRNO + EINVAL,
			 DigitalRenderer_SetDefaults, 99);
}

static void *kill_daemon(void *unused)
{
	while (DRender_StreamStatistics() < 2)
		usleep(1000);
	daemon_kill();
	return NULL;
}

static void a_dead_daemon_fails_even_a_blocked_call(void **state)
{
	uint16_t *silence = test_memory(200 * RATE);
	const _kernel_oserror *error;
	pthread_t killer;

	start_streaming(1, 4, RATE);
	DRender_StreamFlags(DRStream_OverBlock, -1);
	assert_int_equal(pthread_create(&killer, NULL, kill_daemon, NULL), 0);
	error = DRender_Stream16BitSamples(silence, 100 * RATE);
	pthread_join(killer, NULL);
	assert_non_null(error);
	assert_int_equal(error->errnum, DRENDER_RISCOS_ERRNO + EPIPE);
	assert_int_equal(DRender_ReadState(), -1);
	assert_int_equal(DRender_StreamStatistics(), -1);
	assert_null(DRender_Deactivate());
	assert_swi_fails(10, DigitalRenderer_Activate16, 2, 512, RATE);
	assert_swi_fails(0, DigitalRenderer_Activate, 2, 512, 45);

	start_sound_system();
	assert_null(DRender_Activate16(2, 512, RATE, 0));
}

static int reset_renderer(void **state)
{
	DRender_Deactivate();
	DRender_StreamFlags(3, 0);
	return harness_teardown(state);
}

#define renderer_test(test) \
	cmocka_unit_test_setup_teardown(test, harness_setup, reset_renderer)

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		renderer_test(unixlib_order_plays_exactly),
		renderer_test(blocking_ring_is_right_left_and_splits_anywhere),
		renderer_test(full_ring_drops_the_excess),
		renderer_test(pause_keeps_the_queue_and_a_swap_reaches_it),
		renderer_test(deactivate_cuts_a_long_queue),
		renderer_test(what_has_left_the_ring_outlives_its_program),
		renderer_test(polling_plays_each_buffer_once),
		renderer_test(polling_underrun_repeats_the_buffer),
		renderer_test(stream_underrun_repeats_if_asked),
		renderer_test(log_samples_in_16_bit_mode),
		renderer_test(eight_bit_mix_follows_the_positions),
		renderer_test(call_back_fills_every_buffer),
		renderer_test(deactivate_keeps_the_buffer_being_filled),
		renderer_test(wrong_calls_give_the_documented_errors),
		renderer_test(drender_off_deactivates_another_program),
		renderer_test(defaults_are_the_daemons),
		renderer_test(a_dead_daemon_fails_even_a_blocked_call),
	};

	if (argc > 1 && !strcmp(argv[1], "exit"))
		return stream_and_exit();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
