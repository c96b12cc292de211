// SPDX-License-Identifier: MIT
/* The parser and the decoder, driven directly: no mount, and no clock. */
#include <math.h>

#include "common/decode/bytes.h"
#include "common/wav.h"
#include "selftests/host/fs/decoded.h"
#include "selftests/host/fs/oracle.h"

static void check_against(const struct expected *expected)
{
	for (; expected->path; expected++) {
		struct decoded whole = decode_file(expected->path, WHOLE, 0);

		if (whole.error)
			fail_msg("%s: %s", expected->path,
				 drender_last_error());
		assert_int_equal(whole.format.rate, expected->sound.rate);
		assert_as_expected(expected, whole.samples, whole.count);
		assert_same(decode_file(expected->path, 777, 1), whole);
	}
}

static void corpus_matches_an_independent_decoder(void **state)
{
	check_against(oracle_decode_corpus());
}

static void other_encodings_match_too(void **state)
{
	static const char *const outputs[][2] = {
		{ "ms.wav", "-c:a adpcm_ms" },
		{ "rf64.wav", "-rf64 always" },
		{ "sowt.aiff", "-c:a pcm_s16le" },
		{ "f32.aiff", "-c:a pcm_f32be" },
		{ "alaw.au", "-c:a pcm_alaw" },
		{ "24.flac", "-sample_fmt s32" },
		{ "side.flac", "-af pan=2.1|c0=c0|c1=c1|c2=c0" },
		{ "flac.oga", "" },
		{ "6.opus", "-af pan=5.1|c0=c0|c2=c1|c5=0.5*c0" },
		{ "16k.opus", "-ar 16000" },
		{ "vbr.mp3", "-q:a 5" },
		{ "8k.mp3", "-ar 8000 -ac 1 -id3v2_version 0" },
		{ "layer2.mp2", "" },
		{ "a.w64", "" },
		{ "a.caf", "" },
	};
	char *command = FFMPEG " -i in.wav";
	char *paths[ARRAY_SIZE(outputs) + 1] = { 0 };

	run("sox -R -n -r 48000 -b 16 in.wav synth 0.3 sine 440 sine 700 vol 0.4");
	for (size_t i = 0; i < ARRAY_SIZE(outputs); i++)
		command = test_printf("%s %s %s", command, outputs[i][1],
				      outputs[i][0]);
	run("IFS=' '; line='%s'; $line", command);
	for (size_t i = 0; i < ARRAY_SIZE(outputs); i++)
		paths[i] = scratch_path(outputs[i][0]);
	check_against(oracle_decode(paths));
}

/* The encoder takes the width from the extensible header's valid bits. */
static void flac_of_unusual_widths_is_exact(void **state)
{
	static const int widths[] = { 12, 20, 32 };
	int32_t *noise = (int32_t *)make_noise(2UL * 9000, 32767, 1);

	for (size_t i = 0; i < ARRAY_SIZE(widths); i++) {
		size_t bytes = (widths[i] + 7) / 8, size;
		const struct drender_format format = {
			.sample = bytes == 2 ? DRENDER_S16_LE :
				  bytes == 3 ? DRENDER_S24_3LE :
					       DRENDER_S32_LE,
			.rate = RATE,
			.channels = 3,
		};
		uint8_t *file = test_memory(WAV_HEADER_MAX + 9000 * bytes);
		int unused = 32 - widths[i];
		struct decoded got;

		size = wav_header(file, &format, 9000 * bytes);
		file[38] = widths[i];
		for (size_t j = 0; j < 9000; j++, size += bytes)
			put_number(file + size, bytes, false,
				   (uint32_t)noise[j] >>
					   unused << (8 * bytes - widths[i]));
		write_whole_file(scratch_path("a.wav"), file, size);
		run("flac --totally-silent -f --lax a.wav");
		got = decode_file("a.flac", 999, 1);
		assert_int_equal(got.count, 9000);
		for (size_t j = 0; j < 9000; j++)
			assert_true(ldexp(got.samples[j], widths[i] - 1) ==
				    noise[j] >> unused);
	}
}

/* One of each kind, some with placeholders for their lengths. */
static const char *const kinds[] = {
	"a.wav",  "piped.wav", "odd.wav",  "a.aiff",	 "piped.au",
	"a.8svx", "ima.wav",   "a.flac",   "piped.flac", "a.ogg",
	"a.opus", "a.mp3",     "bare.mp3",
};

static void make_one_of_each(void)
{
	save_noise("a", 2401, 1);
	run("sox -D a.wav -b 8 -c 1 odd.wav; sox -D a.wav -c 1 a.8svx; sox a.wav -e ima-adpcm ima.wav\n" FFMPEG
	    " -i a.wav a.aiff a.flac a.ogg a.opus -write_id3v1 1 -metadata title=a a.mp3 "
	    "-id3v2_version 0 bare.mp3 -f wav pipe:3 -f au pipe:4 -f flac pipe:5 3>piped.wav 4>piped.au 5>piped.flac");
}

static struct decoded decode_pair(const char *first, const char *second,
				  unsigned int seed)
{
	size_t a_size, b_size;
	char *a = read_whole_file(scratch_path(first), &a_size);
	char *b = read_whole_file(scratch_path(second), &b_size);
	char *both = test_memory(a_size + b_size);

	memcpy(mempcpy(both, a, a_size), b, b_size);
	return decode(both, a_size + b_size, 1 << (4 + seed % 12), seed);
}

static void any_sound_can_follow_any_other_however_it_is_split(void **state)
{
	struct decoded alone[ARRAY_SIZE(kinds)];
	unsigned int seed = 1;

	make_one_of_each();
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		alone[i] = decode_file(kinds[i], WHOLE, 0);
		assert_true(!alone[i].error && alone[i].count >= 2401);
		assert_same(decode_file(kinds[i], 1, 0), alone[i]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		for (size_t j = 0; j < ARRAY_SIZE(kinds); j++, seed++) {
			struct decoded both = decode_pair(kinds[i], kinds[j],
							  seed);

			if (both.error ||
			    both.count != alone[i].count + alone[j].count)
				fail_msg("%s then %s: error %d, %zu samples",
					 kinds[i], kinds[j], both.error,
					 both.count);
			assert_memory_equal(both.samples, alone[i].samples,
					    alone[i].count * sizeof(double));
			assert_memory_equal(both.samples + alone[i].count,
					    alone[j].samples,
					    alone[j].count * sizeof(double));
		}
	}
}

/* As when one process writes the start of a file, and another the rest. */
static void a_close_in_the_middle_loses_nothing(void **state)
{
	make_one_of_each();
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		size_t size;
		char *data = read_whole_file(scratch_path(kinds[i]), &size);
		const size_t cuts[] = { 1, 7, 45, size / 2, size - 1 };
		struct source source = { 0 };
		struct decoded out = { 0 };
		size_t at = 0;

		source_reset(&source, &raw, DETECT_HEADERS);
		for (size_t j = 0; j < ARRAY_SIZE(cuts); at = cuts[j++]) {
			source_put(&source, data + at, cuts[j] - at);
			source.state = INPUT_PAUSED;
			take_all(&source, &out);
		}
		source_put(&source, data + at, size - at);
		assert_same(finish(&source, out), decode(data, size, WHOLE, 0));
	}
}

static void flac_may_pause_between_any_two_frames(void **state)
{
	int16_t *noise = save_noise("a", 10000, 1);
	struct source source = { 0 };
	struct decoded out = { 0 };
	char *data, *end, *frame;
	size_t size, pauses = 0;

	run("flac --totally-silent a.wav");
	data = read_whole_file(scratch_path("a.flac"), &size);
	end = data + size;
	source_reset(&source, &raw, DETECT_HEADERS);
	for (; (frame = memmem(data + 1, end - data - 1, "\xff\xf8", 2));
	     data = frame, pauses++) {
		source_put(&source, data, frame - data);
		source.state = INPUT_PAUSED;
		take_all(&source, &out);
	}
	source_put(&source, data, end - data);
	assert_true(pauses >= 3);
	assert_s16(finish(&source, out), noise, 20000);
}

static void compressed_sound_starts_before_it_has_all_arrived(void **state)
{
	static const char *const names[] = { "a.flac", "a.ogg", "a.opus",
					     "a.mp3" };

	save_noise("a", 3UL * RATE, 1);
	run(FFMPEG " -i a.wav a.flac a.ogg a.opus a.mp3");
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		size_t size;
		char *data = read_whole_file(scratch_path(names[i]), &size);
		struct source source = { 0 };
		struct decoded out = { 0 };

		source_reset(&source, &raw, DETECT_HEADERS);
		source_put(&source, data, size / 2);
		take_all(&source, &out);
		assert_in_range(out.count, RATE, 4 * RATE);
		assert_int_equal(finish(&source, out).error, 0);
	}
}

static void raw_data_is_never_taken_for_a_format(void **state)
{
	static const char *const starts[] = {
		"\xff\xff\xff\xff",
		"\xff\xff\x10\x01",
		"\xff\xfb\x94\x01",
		"\xff\xf1\x50\x80",
		"\xff\xfd\x94\x01",
		"\x0b\x77\x01\x01",
		"RIFF",
		"ID3\x7f",
		"G@\x01\x10",
	};
	const size_t count = 8192;

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++) {
		/* Once, then at the spacing of MP3 frames, then throughout. */
		for (size_t step = count; step;
		     step = step == count ? 192 : step / 96) {
			int16_t *samples = make_noise(count, 30, i + 1);

			for (size_t at = 0;
			     at < count && (!at || starts[i][0] != 'R');
			     at += step)
				memcpy(samples + at, starts[i], 4);
			assert_s16(decode(samples, 2 * count, 100, i), samples,
				   count);
		}
	}
}

static void raw_data_is_held_only_while_in_doubt(void **state)
{
	int16_t samples[4096] = { -1, -1 };
	struct source source = { 0 };
	struct decoded out = { 0 };

	source_reset(&source, &raw, DETECT_HEADERS);
	source_put(&source, samples, 4);
	take_all(&source, &out);
	assert_int_equal(out.count, 2);

	/* A good MP3 header, until the next one fails to come. */
	memcpy(samples, "\xff\xfb\x94\x01", 4);
	source_reset(&source, &raw, DETECT_HEADERS);
	source_put(&source, samples, 512);
	take_all(&source, &out);
	assert_int_equal(out.count, 2 + 256);

	memcpy(samples, "RIFF....WAVE", 12);
	source_reset(&source, &raw, DETECT_NOTHING);
	source_put(&source, samples, 4);
	take_all(&source, &out);
	assert_int_equal(finish(&source, out).count, 2 + 256 + 2);
}

static void lengths_in_a_header_are_only_hints(void **state)
{
	const uint32_t lengths[] = { 0, 400, 402, 0x7fffffff, 0xffffffff };
	int16_t *noise = make_noise(2000, 12000, 1);
	uint8_t file[44 + 4000];

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		wav_header(file, &raw, lengths[i]);
		put_number(file + 40, 4, false, lengths[i]);
		memcpy(file + 44, noise, 4000);
		assert_s16(decode(file, sizeof(file), 9, i), noise, 2000);
	}
}

static void chunks_may_come_in_any_order(void **state)
{
	int16_t *noise = save_noise("a", 1000, 1);

	/* An odd chunk with no pad, the data, the format, then a tag. */
	run("(printf 'RIFF\\351\\17\\0\\0WAVEodd \\3\\0\\0\\0abc'; tail -c +37 a.wav; head -c 36 a.wav | tail -c 24\n"
	    "printf 'id3 \\2\\0\\0\\0ab') >late.wav");
	assert_s16(decode_file("late.wav", 33, 1), noise, 2000);
}

static void fibonacci_8svx_is_expanded(void **state)
{
	static const char file[] =
		"FORM\0\0\0\0548SVXVHDR\0\0\0\x14\0\0\0\4\0\0\0\0\0\0\0\0\x1f\x40\1\1\0\1\0\0"
		"BODY\0\0\0\4\0\x0a\x9f\x08";
	const int16_t expected[] = { 11 * 256, 32 * 256, -2 * 256, -2 * 256 };

	assert_s16(decode(file, sizeof(file) - 1, 5, 1), expected, 4);
}

static void a_placeholder_plays_past_4_gib_in_constant_memory(void **state)
{
	const struct drender_format format = { DRENDER_S24_3LE, RATE, 2, { 0 } };
	const size_t block = 6 << 14;
	uint8_t header[WAV_HEADER_MAX], *data = test_memory(block);
	uint64_t written = 0, played = 0;
	struct source source = { 0 };
	struct pcm pcm;

	for (size_t i = 0; i < block; i++)
		data[i] = 1 + i % 6;
	source_reset(&source, &raw, DETECT_HEADERS);
	source_put(&source, header,
		   wav_header(header, &format, WAV_UNKNOWN_LENGTH));
	for (; written < (1ULL << 32) + 10 * block; written += block) {
		source_put(&source, data, block);
		while (source_peek(&source, &pcm) == SOURCE_READY) {
			assert_memory_equal(pcm.data, data, 6);
			played += 6 * pcm.frames;
			source_consume(&source, pcm.frames);
		}
		assert_true(source.capacity < 4 * block);
	}
	assert_int_equal(played, written);
	source_release(&source);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(corpus_matches_an_independent_decoder),
		harness_test(other_encodings_match_too),
		harness_test(flac_of_unusual_widths_is_exact),
		harness_test(flac_may_pause_between_any_two_frames),
		harness_test(
			any_sound_can_follow_any_other_however_it_is_split),
		harness_test(a_close_in_the_middle_loses_nothing),
		harness_test(compressed_sound_starts_before_it_has_all_arrived),
		harness_test(raw_data_is_never_taken_for_a_format),
		harness_test(raw_data_is_held_only_while_in_doubt),
		harness_test(lengths_in_a_header_are_only_hints),
		harness_test(chunks_may_come_in_any_order),
		harness_test(fibonacci_8svx_is_expanded),
		harness_test(a_placeholder_plays_past_4_gib_in_constant_memory),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
