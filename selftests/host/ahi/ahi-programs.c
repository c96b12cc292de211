// SPDX-License-Identifier: MIT
/* AHI programs that play and record through a real daemon. */
#include <math.h>
#include <stdlib.h>
#include <proto/exec.h>

#include "selftests/host/ahi/support.h"
#include "selftests/host/ahi/tracker.h"

#define OWN_STEREO_16 0x44520004
#define OUTPUT "--rate 48000 --format s16"
#define BUFFER_FRAMES 1024
#define BUFFERS 24
#define FRAMES (BUFFERS * BUFFER_FRAMES)

static struct MsgPort *port;
static struct AHIRequest *requests[4];

static struct IORequest *io(int number)
{
	return (struct IORequest *)requests[number];
}

/* Opens one request and clones the others, as players do. */
static void open_device(UWORD command)
{
	port = CreateMsgPort();
	requests[0] = CreateIORequest(port, sizeof(struct AHIRequest));
	requests[0]->ahir_Version = 4;
	assert_int_equal(OpenDevice(AHINAME, AHI_DEFAULT_UNIT, io(0), 0), 0);
	requests[0]->ahir_Std.io_Command = command;
	requests[0]->ahir_Type = AHIST_S16S;
	requests[0]->ahir_Frequency = 48000;
	requests[0]->ahir_Volume = 0x10000;
	requests[0]->ahir_Position = 0x8000;
	for (int i = 1; i < 4; i++) {
		requests[i] = AllocVec(sizeof(struct AHIRequest), MEMF_PUBLIC);
		CopyMem(requests[0], requests[i], sizeof(struct AHIRequest));
	}
}

static void close_device(void)
{
	CloseDevice(io(0));
	DeleteIORequest(requests[0]);
	for (int i = 1; i < 4; i++)
		FreeVec(requests[i]);
	DeleteMsgPort(port);
}

static void send(int number, const void *data, ULONG bytes, int link)
{
	requests[number]->ahir_Std.io_Data = (APTR)data;
	requests[number]->ahir_Std.io_Length = bytes;
	requests[number]->ahir_Link = link < 0 ? NULL : requests[link];
	SendIO(io(number));
}

static BYTE command(int number, UWORD code)
{
	io(number)->io_Command = code;
	return DoIO(io(number));
}

static void assert_gapless(void (*program)(const int16_t *samples),
			   const int16_t *samples, size_t frames)
{
	for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
		daemon_start(OUTPUT);
		program(samples);
		if (starts_with(daemon_recording(), samples, frames))
			return;
	}
	fail_msg("there was a gap in every run");
}

static void run_tracker(const int16_t *unused)
{
	struct AHIAudioCtrl *ctrl = tracker_start(OWN_STEREO_16);

	Wait(TRACKER_DONE);
	AHI_FreeAudio(ctrl);
}

static void the_tracker_plays_through_the_daemon(void **state)
{
	assert_gapless(run_tracker, tracker_expected(), TRACKER_FRAMES);
}

/* Always links, and waits for a signal before each WaitIO(). */
static void write_linked(const int16_t *samples)
{
	open_device(CMD_WRITE);
	for (int i = 0; i <= BUFFERS; i++) {
		if (i < BUFFERS)
			send(i % 2, samples + 2 * i * BUFFER_FRAMES,
			     4 * BUFFER_FRAMES, i ? !(i % 2) : -1);
		if (!i)
			continue;
		Wait(1U << port->mp_SigBit);
		assert_int_equal(WaitIO(io(!(i % 2))), 0);
		assert_int_equal(requests[!(i % 2)]->ahir_Std.io_Actual,
				 4 * BUFFER_FRAMES);
	}
	close_device();
}

/* Links only to a write that is unfinished, and uses its buffers again. */
static void write_like_a_module_player(const int16_t *samples)
{
	int16_t buffers[2][2 * BUFFER_FRAMES];

	open_device(CMD_WRITE);
	for (int i = 0; i < BUFFERS; i++) {
		int active = i % 2;

		WaitIO(io(active));
		memcpy(buffers[active], samples + 2 * i * BUFFER_FRAMES,
		       sizeof(buffers[0]));
		/* At first the other one is sure to finish, and not be linked. */
		if (i < 4)
			WaitIO(io(!active));
		send(active, buffers[active], sizeof(buffers[0]),
		     CheckIO(io(!active)) ? -1 : !active);
	}
	WaitIO(io(1));
	close_device();
}

static void double_buffered_writes_have_no_gap(void **state)
{
	int16_t *noise = make_noise(2 * FRAMES, 32767, 1);

	assert_gapless(write_linked, noise, FRAMES);
	assert_gapless(write_like_a_module_player, noise, FRAMES);
}

static void write_three_kinds(const int16_t *unused)
{
	static const int8_t bytes[] = { 1, -128 };
	static const int16_t words[] = { 1000, -2000 };
	static const int32_t longs[] = { 400 << 16, 800 << 16 };

	open_device(CMD_WRITE);
	requests[0]->ahir_Type = AHIST_M8S;
	requests[1]->ahir_Type = AHIST_M16S;
	requests[1]->ahir_Position = 0x4000;
	requests[2]->ahir_Type = AHIST_S32S;
	requests[2]->ahir_Volume = 0x4000;
	assert_int_equal(command(3, CMD_STOP), 0);
	send(0, bytes, sizeof(bytes), -1);
	send(1, words, sizeof(words), 0);
	send(2, longs, sizeof(longs), 1);
	assert_int_equal(command(3, CMD_START), 0);
	assert_int_equal(WaitIO(io(2)), 0);
	close_device();
}

static void each_write_has_its_own_type_and_level(void **state)
{
	static const int16_t expected[] = {
		256, 256, -32768, -32768, 1000, 500, -2000, -1000, 100, 200,
	};

	assert_gapless(write_three_kinds, expected, 5);
}

static void a_linked_write_may_change_rate(void **state)
{
	struct sound sound;

	daemon_start(OUTPUT);
	open_device(CMD_WRITE);
	requests[1]->ahir_Frequency = 16000;
	send(0, make_tone(9600, 2, 48000, 1000, 16384), 4 * 9600, -1);
	send(1, make_tone(3200, 2, 16000, 3000, 16384), 4 * 3200, 0);
	assert_int_equal(WaitIO(io(1)), 0);
	close_device();
	sound = sound_trim(daemon_recording());
	assert_true(sound.frames >= 19200);
	assert_true(fabs(sound_amplitude(sound_slice(sound, sound.frames - 3000,
						     2400),
					 0, 3000) -
			 0.5) < 0.01);
}

static void unlinked_writes_sound_together(void **state)
{
	int16_t *left = test_memory(4 * 4800), *right = test_memory(4 * 4800);
	bool together = false;

	for (size_t i = 0; i < 4800; i++) {
		left[2 * i] = 1000;
		right[2 * i + 1] = 2000;
	}
	/* Each is short enough to be replied to before the next is sent. */
	for (int attempt = 0; !together && attempt < ATTEMPTS; attempt++) {
		struct sound sound;

		daemon_start(OUTPUT);
		open_device(CMD_WRITE);
		send(0, left, 4 * 4800, -1);
		send(1, right, 4 * 4800, -1);
		assert_int_equal(WaitIO(io(0)), 0);
		assert_int_equal(WaitIO(io(1)), 0);
		close_device();
		sound = daemon_recording();
		for (size_t i = 0; i < sound.frames; i++)
			together |= sound.samples[2 * i] * 32768 == 1000 &&
				    sound.samples[2 * i + 1] * 32768 == 2000;
	}
	assert_true(together);
}

static void held_writes_start_on_the_same_frame(void **state)
{
	int16_t *noise = make_noise(2 * 4800, 32767, 4);

	daemon_start(OUTPUT);
	open_device(CMD_WRITE);
	requests[0]->ahir_Position = 0;
	requests[1]->ahir_Position = 0x10000;
	assert_int_equal(command(2, CMD_STOP), 0);
	send(0, noise, 4 * 4800, -1);
	send(1, noise, 4 * 4800, -1);
	assert_int_equal(command(2, CMD_START), 0);
	assert_int_equal(WaitIO(io(0)), 0);
	assert_int_equal(WaitIO(io(1)), 0);
	close_device();
	assert_sound_s16(sound_trim(daemon_recording()), noise, 4800);
}

static void writes_are_held_aborted_and_refused(void **state)
{
	int16_t *noise = make_noise(200, 32767, 2);

	daemon_start(OUTPUT);
	open_device(CMD_WRITE);
	assert_non_null(CheckIO(io(1)));
	assert_int_equal(command(2, CMD_STOP), 0);
	assert_int_equal(command(2, CMD_STOP), 0);
	assert_int_equal(command(2, CMD_START), 0);

	send(0, noise, 400, -1);
	send(1, noise, 400, 0);
	io(2)->io_Command = CMD_WRITE;
	send(2, noise, 400, 0);
	assert_int_equal(WaitIO(io(2)), AHIE_UNKNOWN);
	assert_null(CheckIO(io(0)));
	AbortIO(io(0));
	assert_ptr_equal(WaitPort(port), requests[0]);
	assert_int_equal(WaitIO(io(1)), IOERR_ABORTED);
	assert_ptr_equal(GetMsg(port), requests[0]);
	assert_null(GetMsg(port));

	send(0, noise, 400, -1);
	assert_int_equal(command(2, CMD_FLUSH), 0);
	assert_int_equal(requests[2]->ahir_Std.io_Actual, 1);
	assert_int_equal(WaitIO(io(0)), IOERR_ABORTED);

	send(1, noise, 399, -1);
	assert_int_equal(WaitIO(io(1)), IOERR_BADLENGTH);
	send(1, NULL, 400, -1);
	assert_int_equal(WaitIO(io(1)), IOERR_BADADDRESS);
	requests[1]->ahir_Frequency = 0;
	send(1, noise, 400, -1);
	assert_int_equal(WaitIO(io(1)), AHIE_UNKNOWN);
	requests[1]->ahir_Type = AHIST_M8U;
	assert_int_equal(DoIO(io(1)), AHIE_BADSAMPLETYPE);
	assert_int_equal(command(2, CMD_UPDATE), IOERR_NOCMD);

	send(0, noise, 400, -1);
	assert_int_equal(command(2, CMD_START), 0);
	assert_int_equal(WaitIO(io(0)), 0);
	CloseDevice(io(0));
	assert_int_equal(command(2, CMD_STOP), IOERR_OPENFAIL);
	close_device();
	assert_sound_s16(sound_trim(daemon_recording()), noise, 100);
}

static void without_a_daemon_only_the_calls_open(void **state)
{
	struct AHIRequest request = { .ahir_Version = 4 };
	struct IORequest *plain = (struct IORequest *)&request;

	assert_int_equal(OpenDevice(AHINAME, 0, plain, 0), IOERR_OPENFAIL);
	assert_contains(drender_ahi_last_error(), "drenderd");
	assert_int_equal(OpenDevice("timer.device", AHI_NO_UNIT, plain, 0),
			 IOERR_OPENFAIL);
	assert_int_equal(OpenDevice(AHINAME, AHI_NO_UNIT, plain, 0), 0);
	assert_null(AHI_AllocAudio(AHIA_Channels, 1, AHIA_Sounds, 1, TAG_DONE));
	assert_contains(drender_ahi_last_error(), "drenderd");
	assert_int_equal(DoIO(plain), IOERR_OPENFAIL);
	CloseDevice(plain);
}

static int16_t *start_microphone(void)
{
	int16_t *noise = make_noise(2 * FRAMES, 32767, 3);

	write_whole_file(scratch_path("input.raw"), noise, 4 * FRAMES);
	driver_options("s16");
	daemon_start(test_printf("--output audio9:%s", driver_path("audio9")));
	return noise;
}

static void reads_follow_one_another(void **state)
{
	int16_t *noise = start_microphone(), *read = test_memory(4 * FRAMES);

	open_device(CMD_READ);
	for (int i = 0; i < BUFFERS; i++) {
		assert_int_equal(WaitIO(io(i % 2)), 0);
		send(i % 2, read + 2 * i * BUFFER_FRAMES, 4 * BUFFER_FRAMES,
		     -1);
	}
	assert_int_equal(WaitIO(io(1)), 0);
	close_device();
	assert_memory_equal(read, noise, 4 * FRAMES);
}

struct tape {
	struct Task *task;
	int16_t *samples;
	size_t frames;
};

static IPTR keep(struct Hook *hook, APTR ctrl, struct AHIRecordMessage *message)
{
	struct tape *tape = hook->h_Data;
	size_t frames = min64(message->ahirm_Length, FRAMES - tape->frames);

	memcpy(tape->samples + 2 * tape->frames, message->ahirm_Buffer,
	       4 * frames);
	tape->frames += frames;
	if (frames && tape->frames == FRAMES)
		Signal(tape->task, 1U << 13);
	return 0;
}

static void record_func_gets_the_input(void **state)
{
	int16_t *noise = start_microphone();
	struct tape tape = { FindTask(NULL), test_memory(4 * FRAMES), 0 };
	struct Hook hook = { .h_Entry = keep, .h_Data = &tape };
	struct AHIAudioCtrl *ctrl =
		AHI_AllocAudio(AHIA_MixFreq, 48000, AHIA_Channels, 1,
			       AHIA_Sounds, 1, AHIA_RecordFunc, &hook,
			       TAG_DONE);

	assert_int_equal(AHI_ControlAudio(ctrl, AHIC_Record, TRUE, TAG_DONE),
			 0);
	Wait(1U << 13);
	/* Freeing must not deadlock with the hook that Forbid() holds up. */
	Forbid();
	AHI_FreeAudio(ctrl);
	Permit();
	assert_memory_equal(tape.samples, noise, 4 * FRAMES);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(the_tracker_plays_through_the_daemon),
		harness_test(double_buffered_writes_have_no_gap),
		harness_test(each_write_has_its_own_type_and_level),
		harness_test(a_linked_write_may_change_rate),
		harness_test(unlinked_writes_sound_together),
		harness_test(held_writes_start_on_the_same_frame),
		harness_test(writes_are_held_aborted_and_refused),
		harness_test(without_a_daemon_only_the_calls_open),
		harness_test(reads_follow_one_another),
		harness_test(record_func_gets_the_input),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
