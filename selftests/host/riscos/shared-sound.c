// SPDX-License-Identifier: MIT
/* SharedSound, the linear handler, and SharedSoundBuffer with StreamManager. */
#include <stdatomic.h>

#include "selftests/host/riscos/support.h"

#define MIX 1

/* Plays right-left frames through the fill routines, once it is told to. */
struct player {
	const int16_t *samples;
	size_t frames;
	atomic_bool *go;
	atomic_size_t position;
	intptr_t fraction;
	_kernel_swi_regs entry;
};

static atomic_bool go;

static void player_handler(_kernel_swi_regs *regs)
{
	struct player *player = (struct player *)regs->r[0];
	const struct drender_riscos_fill_table *fill = (void *)regs->r[8];

	player->entry = *regs;
	if (*player->go) {
		regs->r[4] = address_of(player->samples + 2 * player->position);
		regs->r[5] = address_of(player->samples + 2 * player->frames);
		regs->r[9] = player->fraction;
		fill->data(regs);
		player->position = (regs->r[4] - address_of(player->samples)) /
				   4;
		player->fraction = regs->r[9];
	}
	fill->silence(regs);
	regs->r[3] = regs->r[0];
}

static intptr_t install(struct player *player, int type)
{
	return call_swi(SharedSound_InstallHandler, address_of(player_handler),
			address_of(player), 1, address_of("Player"), type)
		.r[0];
}

static void play_and_remove(struct player *player, intptr_t handler)
{
	go = true;
	poll_until(player->position >= player->frames);
	call_swi(SharedSound_RemoveHandler, handler);
	go = false;
}

static void the_documents_player(void **state)
{
	enum {
		FRAMES = 30000
	};
	int16_t *noise = make_noise(2 * FRAMES, 30000, 1);
	struct player player = { .samples = swapped(noise, FRAMES),
				 .frames = FRAMES,
				 .go = &go };
	_kernel_swi_regs out;
	intptr_t handler;

	start_sound_system();
	handler = install(&player, 0);
	assert_int_equal(handler, 1);
	out = call_swi(SharedSound_SampleRate, handler, RATE * 1024);
	assert_int_equal(out.r[1], RATE * 1024);
	assert_int_equal(out.r[2], 0x14D55555);
	assert_int_equal(out.r[3], 0x01000000);
	play_and_remove(&player, handler);
	assert_sound_s16(heard(), noise, FRAMES);
}

static void the_fill_steps_and_scales(void **state)
{
	enum {
		FRAMES = 4410,
		STEP = 0x00EB3333
	};
	int16_t *noise = make_noise(2 * FRAMES, 4000, 2);
	struct player player = { .samples = noise,
				 .frames = FRAMES,
				 .go = &go };
	struct sound sound;
	intptr_t handler;

	for (int i = 0; i < 2 * FRAMES; i++)
		noise[i] *= 8;
	start_sound_system();
	handler = install(&player, 0);
	assert_int_equal(
		call_swi(SharedSound_SampleRate, handler, 44100 * 1024).r[3],
		STEP);
	call_swi(SharedSound_HandlerVolume, handler, 0x80004000);
	assert_int_equal(call_swi(SharedSound_DriverVolume, 1, 0x80008000).r[0],
			 (int32_t)0x80008000);
	play_and_remove(&player, handler);
	call_swi(SharedSound_DriverVolume, 1, -1);
	assert_int_equal(player.entry.r[3], 1 << 30);
	assert_int_equal(player.entry.r[7], 0x40002000);
	sound = heard();
	assert_in_range(sound.frames, 4800, 4801);
	for (size_t i = 0; i < sound.frames; i++) {
		const int16_t *source = noise + 2 * (i * STEP >> 24);

		assert_int_equal(sample_at(sound, i, 0), source[1] / 4);
		assert_int_equal(sample_at(sound, i, 1), source[0] / 8);
	}
}

static atomic_bool started;

/* Starts every player in one buffer, because it runs before them all. */
static void linear_handler(_kernel_swi_regs *regs)
{
	*(intptr_t *)regs->r[0] = regs->r[3] & 7;
	started = go;
}

static void invert_handler(_kernel_swi_regs *regs)
{
	for (int16_t *at = (void *)regs->r[1]; at < (int16_t *)regs->r[2]; at++)
		*at = (int16_t)(*at == INT16_MIN ? INT16_MAX : -*at);
}

static void handlers_mix_saturate_and_run_by_type(void **state)
{
	enum {
		FRAMES = 5000
	};
	int16_t *a = make_noise(2 * FRAMES, 30000, 3),
		*b = make_noise(2 * FRAMES, 30000, 4);
	struct player first = { .samples = a,
				.frames = FRAMES,
				.go = &started },
		      second = { .samples = b,
				 .frames = FRAMES,
				 .go = &started };
	int16_t *expected = test_memory(4 * FRAMES);
	intptr_t linear_flags = 0;

	start_sound_system();
	assert_int_equal(call_swi(Sound_LinearHandler, 1,
				  address_of(linear_handler),
				  address_of(&linear_flags))
				 .r[2],
			 -1);
	call_swi(SharedSound_InstallHandler, address_of(invert_handler));
	call_swi(SharedSound_HandlerType, 1, 2);
	assert_int_equal(install(&first, 1), 2);
	assert_int_equal(install(&second, 0), 3);
	play_and_remove(&first, 2);
	call_swi(SharedSound_RemoveHandler, 3);
	call_swi(SharedSound_RemoveHandler, 1);
	assert_int_equal(call_swi(Sound_LinearHandler, 1, 0).r[1],
			 address_of(linear_handler));
	assert_int_equal(linear_flags, 2);
	assert_int_equal(first.entry.r[3], MIX);
	for (int i = 0; i < 2 * FRAMES; i++)
		expected[i ^ 1] = (int16_t)clamp64(-a[i] - b[i], -INT16_MAX,
						   INT16_MAX);
	assert_sound_s16(heard(), expected, FRAMES);
}

static void one_buffer_handler(_kernel_swi_regs *regs)
{
	memset((void *)regs->r[1], 1, regs->r[2] - regs->r[1]);
	_swix(SharedSound_RemoveHandler, _IN(0), 1);
}

static void a_handler_may_remove_itself(void **state)
{
	start_sound_system();
	assert_memory_equal(call_swi(Sound_Configure, 0, 512).r,
			    ((intptr_t[]){ 1, 224, 45 }), 3 * sizeof(intptr_t));
	call_swi(SharedSound_InstallHandler, address_of(one_buffer_handler));
	poll_until(!call_swi(SharedSound_HandlerInfo, 0).r[0]);
	poll_until(!count_streams());
	assert_int_equal(call_swi(Sound_Configure, 0, 224).r[1], 512);
	assert_int_equal(heard().frames, 512);
}

static void the_table_of_handlers_and_drivers(void **state)
{
	struct player players[11] = { 0 };
	_kernel_swi_regs out;

	start_sound_system();
	for (int i = 0; i < 10; i++) {
		players[i].go = &go;
		assert_int_equal(install(&players[i], i % 3), i + 1);
	}
	assert_int_equal(install(&players[4], 1), 5);
	assert_swi_fails(0x817242, SharedSound_InstallHandler,
			 address_of(player_handler), address_of(&players[10]));
	call_swi(SharedSound_RemoveHandler, 3);
	out = call_swi(SharedSound_HandlerInfo, 2);
	assert_int_equal(out.r[0], 4);
	assert_string_equal((char *)out.r[2], "Player");
	assert_memory_equal(out.r + 3, ((intptr_t[]){ RATE * 1024, 1, -1 }),
			    3 * sizeof(intptr_t));
	assert_swi_fails(0x817243, SharedSound_HandlerVolume, 11);
	assert_swi_fails(0x817244, SharedSound_RemoveHandler, 3);
	assert_swi_fails(0x817245, SharedSound_DriverVolume, 9);
	assert_swi_fails(0x817246, SharedSound_DriverInfo, 2);
	assert_swi_fails(0x817247, SharedSound_RemoveDriver, 1);
	assert_int_equal(call_swi(SharedSound_InstallDriver, 1, 0, 0, -1).r[0],
			 1);
	assert_int_equal(call_swi(SharedSound_DriverInfo, 1).r[1], 1);
	assert_int_equal(call_swi(SharedSound_DriverMixer, 1).r[1], 0);
	assert_int_equal(*(int32_t *)call_swi(SharedSound_ControlWord, 0).r[0],
			 0);

	daemon_kill();
	poll_until(_swix(SharedSound_HandlerInfo, _IN(0), 1));
	start_sound_system();
	call_swi(SharedSound_CheckDriver, 0);
	assert_int_equal(count_streams(), 1);
	while ((out = call_swi(SharedSound_HandlerInfo, 0)).r[0])
		call_swi(SharedSound_RemoveHandler, out.r[0]);
}

static void the_system_rate_moves_the_steps(void **state)
{
	struct player player = { .go = &go };
	intptr_t index;

	daemon_start("");
	assert_int_equal(call_swi(SharedSound_SampleRate, 0, 88000 * 1024).r[1],
			 88200 * 1024);
	install(&player, 0);
	assert_int_equal(call_swi(SharedSound_SampleRate, 1, 44100 * 1024).r[3],
			 0x00800000);
	poll_until(strstr(drender_says(0, "status"), "running"));
	index = call_swi(Sound_SampleRate, 1).r[1];
	assert_int_equal(call_swi(Sound_SampleRate, 2, index).r[2],
			 88200 * 1024);
	while (call_swi(Sound_SampleRate, 2, index).r[2] > RATE * 1024)
		index--;
	assert_int_equal(call_swi(Sound_SampleRate, 3, index).r[2],
			 88200 * 1024);
	poll_until(call_swi(SharedSound_SampleRate, 1, 44100 * 1024).r[3] ==
		   0x00EB3333);
	assert_swi_fails(0x1EA, Sound_SampleRate, 2,
			 call_swi(Sound_SampleRate, 0).r[1] + 1);
	assert_swi_fails(0x1EA, Sound_SampleRate, 4);
	call_swi(SharedSound_RemoveHandler, 1);
	assert_int_equal(daemon_recording().rate, 88200);
}

static intptr_t bytes_queued(intptr_t stream)
{
	_kernel_swi_regs out = call_swi(StreamManager_BufferStats, stream);

	return out.r[0] - out.r[1];
}

static intptr_t open_paused_stream(void)
{
	intptr_t handle = call_swi(SharedSoundBuffer_OpenStream, 2,
				   address_of("Synth"), 4096)
				  .r[0];

	call_swi(SharedSoundBuffer_Pause, handle, 0);
	return handle;
}

static void the_order_of_a_buffer_client(void **state)
{
	enum {
		BLOCK = 4096,
		BYTES = 40 * BLOCK,
		TARGET = 24 * BLOCK
	};
	int16_t *noise = make_noise(BYTES / 2, 30000, 5);
	intptr_t handle, stream;

	start_sound_system();
	handle = open_paused_stream();
	stream = call_swi(SharedSoundBuffer_ReturnStreamHandle, handle).r[0];
	call_swi(StreamManager_SetBuffer, stream, TARGET);
	call_swi(SharedSoundBuffer_SampleRate, handle, RATE * 1024);
	call_swi(SharedSoundBuffer_Volume, handle, -1);
	for (int done = 0; done < BYTES; done += BLOCK) {
		if (done == TARGET) {
			assert_int_equal(bytes_queued(stream), TARGET);
			assert_swi_fails(DRENDER_RISCOS_ERRNO + ENOBUFS,
					 StreamManager_AddBlock, stream,
					 address_of(noise), 4);
			call_swi(SharedSoundBuffer_Pause, handle, 1);
		}
		poll_until(bytes_queued(stream) <= TARGET - BLOCK);
		call_swi(StreamManager_AddBlock, stream,
			 address_of(noise) + done, BLOCK);
	}
	poll_until(!bytes_queued(stream));
	call_swi(SharedSoundBuffer_CloseStream, handle);
	assert_swi_fails(DRENDER_RISCOS_ERRNO + EBADF,
			 StreamManager_BufferStats, stream);
	assert_sound_s16(heard(), noise, BYTES / 4);
}

/* More than the daemon's queue holds, in blocks that split frames. */
static void stream_end_plays_out_a_long_queue(void **state)
{
	enum {
		FRAMES = 9 * RATE / 2,
		BLOCK = 32767
	};
	int16_t *noise = make_noise(2 * FRAMES, 30000, 6);
	intptr_t handle;

	start_sound_system();
	handle = open_paused_stream();
	call_swi(SharedSoundBuffer_AddBlock, handle, address_of(noise), 402);
	call_swi(SharedSoundBuffer_Flush, handle);
	for (int done = 0; done < 4 * FRAMES; done += BLOCK)
		call_swi(StreamManager_AddBlock, handle,
			 address_of(noise) + done,
			 min64(BLOCK, 4 * FRAMES - done));
	call_swi(SharedSoundBuffer_SampleRate, handle, RATE * 1024);
	call_swi(SharedSoundBuffer_Volume, handle, 0xFFFF0000);
	call_swi(SharedSoundBuffer_StreamEnd, handle);
	poll_until(!count_streams());
	for (int i = 0; i < FRAMES; i++)
		noise[2 * i + 1] = 0;
	assert_sound_s16(heard(), noise, FRAMES);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(the_documents_player),
		harness_test(the_fill_steps_and_scales),
		harness_test(handlers_mix_saturate_and_run_by_type),
		harness_test(a_handler_may_remove_itself),
		harness_test(the_table_of_handlers_and_drivers),
		harness_test(the_system_rate_moves_the_steps),
		harness_test(the_order_of_a_buffer_client),
		harness_test(stream_end_plays_out_a_long_queue),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
