// SPDX-License-Identifier: MIT
/* Several devices, readers of the mix, and outputs that fail. */
#include <errno.h>
#include <sys/resource.h>

#include "selftests/host/core/client.h"

#define TWO_FILES \
	"--output wav:$SCRATCH/out.wav --output wav:$SCRATCH/other.wav"

static struct sound other_recording(void)
{
	return sound_trim(sound_read_wav(scratch_path("other.wav")));
}

static void a_named_device_plays_beside_the_default(void **state)
{
	int16_t *a = make_noise(9600, 32767, 1),
		*b = make_noise(9600, 32767, 2);
	struct drender_params params = params_s16(44100, 2);
	struct drender_stream *named;

	daemon_start(TWO_FILES);
	params.device = "WAV:other.wav";
	named = open_with(params);
	write_all(named, b, 4800);
	play(params_s16(48000, 2), a, 4800);
	finish(named);
	assert_sound_s16(sound_trim(daemon_recording()), a, 4800);
	assert_sound_s16(other_recording(), b, 4800);
}

static void a_switch_carries_on_from_the_same_frame(void **state)
{
	int16_t *noise = make_noise(2UL * 72000, 32767, 3);
	struct drender_stream *stream;
	struct sound first, second;

	daemon_start(TWO_FILES " --format f32");
	stream = open_with(params_s16(48000, 2));
	write_all(stream, noise, 72000);
	let_play(20);
	assert_works(control("device wav:other.wav"));
	finish(stream);

	first = sound_trim(daemon_recording());
	second = other_recording();
	/* The fade-in's first frame is silent. */
	assert_int_equal(first.frames + 1 + second.frames, 72000);
	assert_sound_s16(sound_slice(first, 0, first.frames - 240), noise,
			 first.frames - 240);
	assert_sound_s16(sound_slice(second, 240, second.frames - 240),
			 noise + 2 * (first.frames + 241), second.frames - 240);
}

static struct drender_stream *open_reader(uint32_t flags, uint32_t rate,
					  uint32_t channels)
{
	struct drender_params params = params_s16(rate, channels);

	params.flags = flags;
	return open_with(params);
}

/* Reads until the reader has had all that has been played so far. */
static struct sound read_so_far(struct drender_stream *reader)
{
	struct drender_format format = status_of(reader).format;
	struct sound sound = { format.rate, format.channels, 0, NULL };
	int16_t *data;

	let_play(50);
	sound.frames = status_of(reader).available;
	data = test_memory(sound.frames * sound.channels * sizeof(*data));
	sound.samples =
		test_memory(sound.frames * sound.channels * sizeof(double));
	assert_int_equal(drender_stream_read(reader, data, sound.frames),
			 sound.frames);
	for (size_t i = 0; i < sound.frames * sound.channels; i++)
		sound.samples[i] = data[i] / 32768.0;
	drender_stream_close(reader);
	return sound;
}

static void a_slow_reader_loses_its_oldest_and_no_one_else_does(void **state)
{
	int16_t *noise = make_noise(2UL * 24000, 32767, 4), frame[2];
	struct drender_params params = params_s16(48000, 2);
	struct drender_stream *quick, *slow;
	struct drender_status status;

	daemon_start("");
	quick = open_reader(DRENDER_MONITOR, 48000, 2);
	params.flags = DRENDER_MONITOR;
	params.queue_frames = 1000;
	slow = open_with(params);
	play(params_s16(48000, 2), noise, 24000);
	assert_sound_s16(sound_trim(read_so_far(quick)), noise, 24000);

	assert_int_equal(drender_stream_read(slow, frame, 1), 1);
	assert_true(!frame[0] && !frame[1]);
	status = status_of(slow);
	assert_true(status.lost >= 24000 && status.underruns >= 1);
	assert_int_equal(status.transferred, 1);
	drender_stream_close(slow);
	assert_sound_s16(sound_trim(daemon_recording()), noise, 24000);
}

static void capture_can_hear_the_mix_at_another_rate(void **state)
{
	struct drender_stream *reader;
	struct sound heard;

	daemon_start("--input monitor");
	reader = open_reader(DRENDER_CAPTURE, 16000, 1);
	play(params_s16(48000, 2), make_tone(24000, 2, 48000, 1000, 16384),
	     24000);
	heard = sound_trim(read_so_far(reader));
	assert_in_range(heard.frames, 8000 - 2, 8000 + 200);
	assert_float_equal(sound_amplitude(sound_slice(heard, 200, 7600), 0,
					   1000),
			   0.5, 0.001);
}

static void a_reader_takes_the_format_of_its_device(void **state)
{
	struct drender_stream *reader;
	int16_t data[2 * 441];

	daemon_start("--output null --rate 44100");
	reader = open_reader(DRENDER_CAPTURE, 0, 0);
	assert_int_equal(status_of(reader).format.rate, 44100);
	assert_int_equal(status_of(reader).format.channels, 2);
	memset(data, 0xff, sizeof(data));
	assert_int_equal(drender_stream_read(reader, data, 441), 441);
	assert_memory_equal(data, make_constant(2UL * 441, 0), sizeof(data));
	assert_fails(drender_stream_write(reader, data, 1), EBADF, "records");
	drender_stream_close(reader);
}

static void a_full_disk_is_an_error_and_leaves_a_valid_file(void **state)
{
	struct rlimit small = { 100001, 100001 };
	pid_t pid = daemon_start("");
	int16_t *noise = make_noise(2UL * 96000, 32767, 5);
	struct drender_stream *stream;
	struct sound out;
	size_t size;

	/* The queue is a file too, so it is made before the limit falls. */
	stream = open_with(params_s16(48000, 2));
	assert_int_equal(prlimit(pid, RLIMIT_FSIZE, &small, NULL), 0);
	write_all(stream, noise, 96000);
	assert_fails(drender_stream_drain(stream), EFBIG, "make room");
	drender_stream_close(stream);

	out = daemon_recording();
	assert_in_range(out.frames, 10000, 25000);
	assert_sound_s16(out, noise, out.frames);
	read_whole_file(scratch_path("out.wav"), &size);
	assert_int_equal(size, 44 + 4 * out.frames);
	assert_non_null(strstr(daemon_log(), "cannot write"));
}

static void expect_refusal(const char *options, const char *words)
{
	char *output;

	assert_int_not_equal(shell(&output, "drenderd --no-cards %s", options),
			     0);
	if (!strstr(output, words) || strchr(output, '\n')[1])
		fail_msg("%s: wanted one line with \"%s\", got: %s", options,
			 words, output);
}

static void a_bad_start_gives_one_line(void **state)
{
	expect_refusal("--frobnicate", "see drenderd --help");
	expect_refusal("stray", "see drenderd --help");
	expect_refusal("--rate", "needs a value");
	expect_refusal("--rate 12", "bad rate '12'");
	expect_refusal("--format mulaw", "use s16, s24, s32 or f32");
	expect_refusal("--output pulse", "use alsa:NAME");
	expect_refusal("--output alsa:hw:31", "no such ALSA device");
	expect_refusal("--output wav:/no/such/folder.wav", "cannot create");
	expect_refusal("--output null --socket /proc/x", "use --socket");
	daemon_start("");
	expect_refusal("--output null", "another daemon");
}

static void without_a_device_a_stream_is_refused(void **state)
{
	struct drender_params params = params_s16(48000, 2);
	struct drender_stream *stream;
	char *pid;
	int result;

	assert_int_equal(
		shell(&pid, "drenderd --no-cards --background 2>$SCRATCH/log"),
		0);
	result = drender_stream_open(&stream, &params);
	assert_int_equal(shell(NULL, "kill %s", pid), 0);
	assert_fails(result, ENODEV, "modprobe snd-drender");
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		harness_test(a_named_device_plays_beside_the_default),
		harness_test(a_switch_carries_on_from_the_same_frame),
		harness_test(
			a_slow_reader_loses_its_oldest_and_no_one_else_does),
		harness_test(capture_can_hear_the_mix_at_another_rate),
		harness_test(a_reader_takes_the_format_of_its_device),
		harness_test(a_full_disk_is_an_error_and_leaves_a_valid_file),
		harness_test(a_bad_start_gives_one_line),
		harness_test(without_a_device_a_stream_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
