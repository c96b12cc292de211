// SPDX-License-Identifier: MIT
/* The parser and the decoder, driven directly: no mount, and no clock. */
#include <errno.h>

#include "common/decode/bytes.h"
#include "common/wav.h"
#include "selftests/host/fs/decoded.h"
#include "selftests/host/fs/oracle.h"

#define FFMPEG "ffmpeg -nostdin -v error -y"

static void check_against_oracle(const char *path)
{
	struct expected expected = oracle_decode(path);
	struct decoded whole = decode_file(path, WHOLE, 0);

	if (whole.error)
		fail_msg("%s: %s", path, drender_last_error());
	assert_as_expected(path, &expected, whole.samples, whole.count);
	assert_same(decode_file(path, 777, 1), whole);
}

static void corpus_matches_an_independent_decoder(void **state)
{
	for (char **path = corpus_audio(); *path; path++)
		check_against_oracle(*path);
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

	run("sox -R -n -r 48000 -b 16 in.wav synth 0.3 sine 440 sine 700 vol 0.4");
	for (size_t i = 0; i < ARRAY_SIZE(outputs); i++)
		command = test_printf("%s %s %s", command, outputs[i][1],
				      outputs[i][0]);
	run("IFS=' '; line='%s'; $line", command);
	for (size_t i = 0; i < ARRAY_SIZE(outputs); i++)
		check_against_oracle(scratch_path(outputs[i][0]));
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
			struct decoded both;

			/* An MP3 with no tag cannot be found in data of unknown length. */
			if (!strcmp(kinds[j], "bare.mp3") &&
			    (strstr(kinds[i], "piped") ||
			     strstr(kinds[i], "flac")))
				continue;
			both = decode_pair(kinds[i], kinds[j], seed);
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

static void a_damaged_or_late_stream_plays_what_it_has(void **state)
{
	struct source source = { 0 };
	struct decoded got;
	size_t size;
	char *data;

	save_noise("a", 3UL * RATE, 1);
	run(FFMPEG
	    " -i a.wav a.mp3 -page_duration 100000 a.ogg\n"
	    "for f in a.mp3 a.ogg; do (head -c 20000 $f; tail -c +21000 $f) >cut-$f; done");
	for (int i = 0; i < 2; i++) {
		got = decode_file(i ? "cut-a.ogg" : "cut-a.mp3", 999, 1);
		assert_int_equal(got.error, 0);
		assert_in_range(got.count, 5 * RATE, 6 * RATE);
	}

	data = read_whole_file(scratch_path("a.mp3"), &size);
	source_reset(&source, &raw, DETECT_CUT_MPEG);
	source_put(&source, data + 1001, size - 1001);
	got = finish(&source, (struct decoded){ 0 });
	assert_int_equal(got.format.sample, DRENDER_F32_LE);
	assert_in_range(got.count, 5 * RATE, 6 * RATE);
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

static void assert_refused(const char *name, int error, const char *reason)
{
	struct decoded got = decode_file(name, 50, 1);

	if (got.count || got.error != -error ||
	    !strstr(drender_last_error(), reason))
		fail_msg("%s: %zu samples, error %d: %s", name, got.count,
			 got.error, drender_last_error());
}

static void what_cannot_be_played_is_refused_by_name(void **state)
{
	static const char *const files[][2] = {
		{ "a.m4a", "MP4" }, { "a.mka", "Matroska" },
		{ "a.wma", "WMA" }, { "a.mid", "MIDI" },
		{ "a.aac", "AAC" }, { "a.ac3", "AC-3" },
		{ "a.avi", "AVI" }, { "a.ts", "MPEG-TS" },
		{ "a.spx", "Ogg" }, { "tagged.aac", "AAC" },
	};

	save_noise("a", RATE / 2, 1);
	run(FFMPEG
	    " -i a.wav a.m4a -c:a flac a.mka a.wma a.aac a.ac3 a.avi a.ts a.spx -write_id3v2 1 tagged.aac\n"
	    "printf 'MThd\\0\\0\\0\\6\\0\\0\\0\\1\\0\\140MTrk' >a.mid");
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		assert_refused(files[i][0], EMEDIUMTYPE, files[i][1]);
}

static void a_broken_header_is_refused_with_the_reason(void **state)
{
	static const struct {
		int offset;
		const char *bytes, *reason;
	} faults[] = {
		{ 22, "\\0", "0 channels" },
		{ 22, "\\11", "9 channels" },
		{ 24, "\\0\\0", "0 Hz" },
		{ 34, "\\100", "64-bit" },
		{ 16, "\\4", "only 4 bytes" },
		{ 12, "\\1", "damaged" },
		{ 12, "junk", "before its sound" },
		{ 20, "\\141\\1", "cannot decode" },
	};

	save_noise("a", 2000, 1);
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		run("cp a.wav bad; printf '%s' | dd of=bad bs=1 seek=%d conv=notrunc",
		    faults[i].bytes, faults[i].offset);
		assert_refused("bad", EBADMSG, faults[i].reason);
	}
	run("head -c 30 a.wav >cut.wav; (printf fLaC; cat a.raw) >bad.flac; (printf OggS; cat a.raw) >bad.ogg");
	assert_refused("cut.wav", EBADMSG, "before its sound");
	assert_refused("bad.flac", EBADMSG, "STREAMINFO");
	assert_refused("bad.ogg", EBADMSG, "Ogg");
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
		harness_test(
			any_sound_can_follow_any_other_however_it_is_split),
		harness_test(a_close_in_the_middle_loses_nothing),
		harness_test(compressed_sound_starts_before_it_has_all_arrived),
		harness_test(a_damaged_or_late_stream_plays_what_it_has),
		harness_test(raw_data_is_never_taken_for_a_format),
		harness_test(raw_data_is_held_only_while_in_doubt),
		harness_test(what_cannot_be_played_is_refused_by_name),
		harness_test(a_broken_header_is_refused_with_the_reason),
		harness_test(lengths_in_a_header_are_only_hints),
		harness_test(chunks_may_come_in_any_order),
		harness_test(fibonacci_8svx_is_expanded),
		harness_test(a_placeholder_plays_past_4_gib_in_constant_memory),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
