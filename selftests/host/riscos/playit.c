// SPDX-License-Identifier: MIT
/* PlayIt, through its star commands and its SWIs. */
#include "common/wav.h"
#include "selftests/host/riscos/support.h"

#define FRAMES 9000
#define FRAME_BYTES 4

enum {
	NO_FILE = 0,
	PLAYING = 5,
	PAUSED = 6
};

static char *write_wav(const char *name, const int16_t *stereo, size_t frames)
{
	struct drender_format format = { DRENDER_S16_LE, RATE, 2, { 0 } };
	uint8_t *file = test_memory(WAV_HEADER_MAX + frames * FRAME_BYTES);
	size_t header = wav_header(file, &format, frames * FRAME_BYTES);

	memcpy(file + header, stereo, frames * FRAME_BYTES);
	write_whole_file(scratch_path(name), file,
			 header + frames * FRAME_BYTES);
	return scratch_path(name);
}

static intptr_t playit_state(void)
{
	return call_swi(PlayIt_Status, 0).r[0];
}

static void play_to_the_end(void)
{
	call_swi(PlayIt_Play, 0);
	poll_until(playit_state() == NO_FILE);
}

/* Frames from first up to end, after those that are there already. */
static size_t append(int16_t *to, size_t frames, const int16_t *from,
		     size_t first, size_t end)
{
	memcpy(to + 2 * frames, from + 2 * first, (end - first) * FRAME_BYTES);
	return frames + end - first;
}

static void the_documents_commands_outlive_themselves(void **state)
{
	int16_t *quiet = make_noise(2 * FRAMES, 8000, 1);
	int16_t *loud = test_memory(FRAMES * FRAME_BYTES);

	for (int i = 0; i < 2 * FRAMES; i++)
		loud[i] = (int16_t)(4 * quiet[i]);
	write_wav("music.wav", loud, FRAMES);
	start_sound_system();
	drender_says(0, "'*PlayIt_Driver' PlayIt:Acorn16bit");
	drender_says(0, "playit_volume 95");
	assert_int_equal(
		shell(NULL, "cd $SCRATCH && drender PlayIt_Play music.wav"), 0);
	poll_until(playit_state() == NO_FILE);
	assert_string_equal(
		drender_says(0, "PlayIt_Status"),
		"No file is open.\nVolume: 95\nBalance: 0\nDriver: Acorn16bit\n");
	assert_sound_s16(heard(), quiet, FRAMES);
}

static void pause_resume_and_stop(void **state)
{
	char *path = write_wav("long.wav", make_noise(2 * FRAMES, 8000, 2),
			       FRAMES);
	intptr_t position;

	start_sound_system();
	assert_contains(drender_says(1, "PlayIt_Play"), "no file is open");
	call_swi(PlayIt_Open, address_of(path), 0);
	call_swi(PlayIt_SetLoop, 0, 0, -1);
	drender_says(0, "PlayIt_Play");
	poll_until(call_swi(PlayIt_Status, 0).r[1] > 0);
	assert_int_equal(playit_state(), PLAYING);
	drender_says(0, "PlayIt_Pause");
	assert_contains(drender_says(0, "PlayIt_Status"), "Paused: long.wav\n");
	position = call_swi(PlayIt_SetPtr, 77).r[0];
	assert_int_equal(position, 77);
	assert_int_equal(call_swi(PlayIt_Status, 0).r[1], 77);
	drender_says(0, "PlayIt_Play");
	poll_until(call_swi(PlayIt_Status, 0).r[1] != 77);
	drender_says(0, "PlayIt_Stop");
	assert_int_equal(playit_state(), NO_FILE);
	poll_until(!count_streams());
}

static void seek_loop_and_queue_leave_no_gap(void **state)
{
	int16_t *a = make_noise(2 * FRAMES, 30000, 3),
		*b = make_noise(2 * FRAMES, 30000, 4);
	int16_t *expected = test_memory(4 * FRAMES * FRAME_BYTES);
	char *second = write_wav("b.wav", b, FRAMES);
	_kernel_swi_regs out;
	size_t frames;

	start_sound_system();
	out = call_swi(PlayIt_Open, address_of(write_wav("a.wav", a, FRAMES)),
		       0);
	assert_int_equal(out.r[1], 0x208);
	assert_int_equal(out.r[2], RATE);
	assert_int_equal(playit_state(), PAUSED);
	assert_int_equal(call_swi(PlayIt_BeginEnd, 0, 0).r[1], FRAMES);
	call_swi(PlayIt_BeginEnd, 100, 8000);
	call_swi(PlayIt_SetPtr, 500);
	call_swi(PlayIt_SetLoop, 2000, 3001, 3);
	call_swi(PlayIt_Queue, 0, address_of(second));
	call_swi(PlayIt_Queue, 1);
	call_swi(PlayIt_Queue, 0, address_of(second));
	drender_says(0, "PlayIt_Queue $SCRATCH/a.wav");
	assert_int_equal(call_swi(PlayIt_Queue, 2).r[1], 2);
	play_to_the_end();

	frames = append(expected, 0, a, 500, 3001);
	for (int i = 0; i < 3; i++)
		frames = append(expected, frames, a, 2000, 3001);
	frames = append(expected, frames, a, 3001, 8000);
	frames = append(expected, frames, b, 0, FRAMES);
	frames = append(expected, frames, a, 0, FRAMES);
	assert_sound_s16(heard(), expected, frames);
}

static void queued_files_may_differ_in_format(void **state)
{
	int16_t *expected = make_noise(4 * FRAMES, 30000, 7);

	for (int i = 2 * FRAMES; i < 4 * FRAMES; i += 2)
		expected[i + 1] = expected[i];
	write_wav("a.wav", expected, FRAMES);
	write_wav("b.wav", expected + 2 * FRAMES, FRAMES);
	start_sound_system();
	assert_int_equal(
		shell(NULL, "cd $SCRATCH && sox b.wav -b 24 b.aiff remix 1 && "
			    "drender PlayIt_Queue a.wav b.aiff"),
		0);
	poll_until(playit_state() == NO_FILE);
	assert_sound_s16(heard(), expected, 2 * FRAMES);
}

static void compressed_files_seek_and_loop(void **state)
{
	int16_t *noise = make_noise(2 * FRAMES, 30000, 5);
	int16_t *expected = test_memory(2 * FRAMES * FRAME_BYTES);
	size_t frames = append(expected, 0, noise, 5000, FRAMES);

	write_wav("a.wav", noise, FRAMES);
	assert_int_equal(shell(NULL, "sox $SCRATCH/a.wav $SCRATCH/a.flac"), 0);
	start_sound_system();
	call_swi(PlayIt_Open, address_of(scratch_path("a.flac")), 0);
	call_swi(PlayIt_SetPtr, 5000);
	call_swi(PlayIt_SetLoop, FRAMES - 50, 0, 100);
	play_to_the_end();
	for (int i = 0; i < 100; i++)
		frames = append(expected, frames, noise, FRAMES - 50, FRAMES);
	assert_sound_s16(heard(), expected, frames);
}

static void raw_range_with_gain_and_balance(void **state)
{
	static const uint8_t bytes[] = { 9,    9,    0x01, 0x00, 0xFF,
					 0xFE, 0x00, 0x05, 9,	 9 };
	static const int16_t expected[] = { 0, 1024, 0, -8, 0, 20 };

	write_whole_file(scratch_path("raw"), bytes, sizeof(bytes));
	start_sound_system();
	assert_int_equal(call_swi(PlayIt_Volume, 159).r[0], 127);
	assert_int_equal(call_swi(PlayIt_Balance, 127).r[0], 0);
	call_swi(PlayIt_Open, address_of(scratch_path("raw")), 0x10A, RATE, 2,
		 8);
	play_to_the_end();
	assert_sound_s16(heard(), expected, 3);
}

static void a_failure_keeps_the_open_file(void **state)
{
	char *path = write_wav("a.wav", make_noise(2 * FRAMES, 8000, 6),
			       FRAMES);

	write_whole_file(scratch_path("text"), "This is not a sound file.\n",
			 26);
	start_sound_system();
	assert_swi_fails(DRENDER_RISCOS_ERRNO + EBADF, PlayIt_Queue, 0,
			 address_of(path));
	call_swi(PlayIt_Open, address_of(path), 0);
	assert_swi_fails(0xD6, PlayIt_Open, address_of(scratch_path("none")),
			 0);
	assert_contains(drender_says(1, "PlayIt_Play $SCRATCH/text"), "text");
	assert_contains(drender_says(1, "PlayIt_Play $SCRATCH"),
			"not a regular file");
	assert_swi_fails(DRENDER_RISCOS_ERRNO + EINVAL, PlayIt_Open,
			 address_of(path), 0x208, 0);
	assert_int_equal(call_swi(PlayIt_Config, 0, 0, 1 << 10).r[1], 1 << 10);
	assert_swi_fails(DRENDER_RISCOS_ERRNO + EBUSY, PlayIt_Open,
			 address_of(path), 0);
	assert_int_equal(playit_state(), PAUSED);

	daemon_kill();
	assert_non_null(_swix(PlayIt_Play, 0));
	start_sound_system();
	poll_until(playit_state() == NO_FILE);
	assert_contains(drender_says(0, "PlayIt_Status"), "Cut short: ");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(the_documents_commands_outlive_themselves),
		harness_test(pause_resume_and_stop),
		harness_test(seek_loop_and_queue_leave_no_gap),
		harness_test(queued_files_may_differ_in_format),
		harness_test(compressed_files_seek_and_loop),
		harness_test(raw_range_with_gain_and_balance),
		harness_test(a_failure_keeps_the_open_file),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
