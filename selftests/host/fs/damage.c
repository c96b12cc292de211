// SPDX-License-Identifier: MIT
/* Files that are broken, cut short or not sound at all: no mount, and no clock. */
#include <errno.h>

#include "selftests/host/fs/decoded.h"

static void assert_refused(const char *name, int error, const char *reason)
{
	struct decoded got = decode_file(name, 50, 1);

	if (got.count || got.error != -error ||
	    !strstr(drender_last_error(), reason))
		fail_msg("%s: %zu samples, error %d: %s", name, got.count,
			 got.error, drender_last_error());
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

static void what_cannot_be_played_is_refused_by_name(void **state)
{
	static const char *const files[][2] = {
		{ "a.m4a", "MP4" },
		{ "a.mka", "Matroska" },
		{ "a.wma", "WMA" },
		{ "a.mid", "MIDI" },
		{ "a.aac", "AAC" },
		{ "a.ac3", "AC-3" },
		{ "a.avi", "AVI" },
		{ "a.ts", "MPEG-TS" },
		{ "a.spx", "Ogg" },
		{ "tagged.aac", "AAC" },
		{ "free.mp3", "free-format" },
	};

	save_noise("a", RATE / 2, 1);
	run(FFMPEG
	    " -i a.wav a.m4a -c:a flac a.mka a.wma a.aac a.ac3 a.avi a.ts a.spx -write_id3v2 1 tagged.aac\n"
	    "lame --quiet --freeformat -b 200 a.wav free.mp3\n"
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

static void a_header_that_hides_its_sound_is_refused(void **state)
{
	save_noise("a", 2000, 1);
	/* Written to a pipe, a CAF file keeps the length that it started with. */
	run("sox a.wav -t caf - | cat >empty.caf\n"
	    "(printf 'RIFF\\0\\0\\0\\0WAVEdata\\0\\0\\0\\0'; for i in $(seq 99); do printf 'JUNK\\0\\0\\0\\0'; done\n"
	    "tail -c +13 a.wav) >far.wav");
	assert_refused("empty.caf", EBADMSG, "says that it is empty");
	assert_refused("far.wav", EBADMSG, "no 'fmt ' chunk");
}

static void what_is_not_sound_is_refused(void **state)
{
	int16_t *noise = save_noise("a", 2000, 1);
	struct decoded got;

	run("(echo '<!DOCTYPE html>'; cat a.raw) >page; (printf '\\377\\330\\377\\340\\0\\20JFIF'; cat a.raw) >cover\n"
	    "cat a.wav cover >album");
	assert_refused("page", EMEDIUMTYPE, "a web page");
	assert_refused("cover", EMEDIUMTYPE, "a picture");
	got = decode_file("album", 50, 1);
	assert_int_equal(got.error, -EMEDIUMTYPE);
	got.error = 0;
	assert_s16(got, noise, 4000);
}

/* As with "cat *" when one download was not finished. */
static void a_file_cut_short_does_not_spoil_the_next(void **state)
{
	static const char *const names[] = { "a.wav",  "a.aiff", "a.au",
					     "ms.wav", "a.flac", "a.ogg",
					     "a.opus", "a.mp3" };
	int16_t *next = save_noise("next", 500, 2);

	save_noise("a", RATE / 2, 1);
	run(FFMPEG
	    " -i a.wav a.aiff a.au -c:a adpcm_ms ms.wav a.flac -page_duration 100000 a.ogg "
	    "-page_duration 100000 a.opus a.mp3");
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct decoded got;

		run("f=%s; (head -c $(($(stat -c %%s $f) * 4 / 5 | 1)) $f; cat next.wav) >both",
		    names[i]);
		got = decode_file("both", WHOLE, 0);
		assert_same(decode_file("both", 333, i), got);
		if (got.error || got.count < RATE / 4 ||
		    got.format.sample != DRENDER_S16_LE)
			fail_msg("%s: error %d, %zu samples", names[i],
				 got.error, got.count);
		got.samples += got.count - 1000;
		got.count = 1000;
		assert_s16(got, next, 1000);
	}
}

/* As lame makes them.  Only the first frame says that one has begun. */
static void mp3_with_no_tag_is_found_after_a_file_cut_short(void **state)
{
	static const char *const names[] = { "a.wav",  "ms.wav", "piped.wav",
					     "a.flac", "a.ogg",	 "a.mp3" };
	static const char *const options[] = { "-V2", "-p", "-mm",
					       "-V2 --resample 16",
					       "-mm --resample 22.05 -b 96" };

	save_noise("a", RATE / 2, 1);
	save_noise("next", RATE / 4, 2);
	run(FFMPEG
	    " -i a.wav -c:a adpcm_ms ms.wav a.flac -page_duration 100000 a.ogg a.mp3 "
	    "-c:a adpcm_ms -f wav - | cat >piped.wav");
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		for (size_t j = 0; j < ARRAY_SIZE(options); j++) {
			struct decoded got, next;

			run("lame --quiet %s next.wav next.mp3; f=%s\n"
			    "(head -c $(($(stat -c %%s $f) * 4 / 5 | 1)) $f; cat next.mp3) >both",
			    options[j], names[i]);
			next = decode_file("next.mp3", WHOLE, 0);
			got = decode_file("both", WHOLE, 0);
			assert_same(decode_file("both", 33, j), got);
			if (got.error || !next.count ||
			    got.count < RATE / 4 + next.count ||
			    memcmp(got.samples + got.count - next.count,
				   next.samples, next.count * sizeof(double)))
				fail_msg("%s, then %s: error %d, %zu samples",
					 names[i], options[j], got.error,
					 got.count);
		}
	}
}

/* The search for a header looks at 32 KiB at a time. */
static void mp3_is_found_at_any_offset(void **state)
{
	int16_t *noise = save_noise("a", RATE / 4, 1);
	size_t size, count;
	char *wav, *mp3, *both;

	run("lame --quiet a.wav a.mp3");
	count = decode_file("a.mp3", WHOLE, 0).count;
	wav = read_whole_file(scratch_path("a.wav"), &size);
	mp3 = read_whole_file(scratch_path("a.mp3"), &size);
	both = test_memory(44 + (33 << 10) + size);
	for (size_t bytes = (32 << 10) - 45; bytes <= (32 << 10) + 1; bytes++) {
		struct decoded got;

		memcpy(mempcpy(both, wav, 44 + bytes), mp3, size);
		got = decode(both, 44 + bytes + size, WHOLE, 0);
		assert_int_equal(got.count, bytes / 4 * 2 + count);
		got.count -= count;
		assert_s16(got, noise, bytes / 4 * 2);
	}
}

static void nothing_after_a_sound_is_lost_in_silence(void **state)
{
	struct decoded got;

	save_noise("a", RATE, 1);
	run(FFMPEG
	    " -i a.wav a.flac counted.mp3 -write_xing 0 -id3v2_version 0 plain.mp3\n"
	    "cat counted.mp3 plain.mp3 >two.mp3; cat a.flac a.raw >raw.flac\n"
	    "(cat plain.mp3; head -c 999999 /dev/zero; printf '\\0\\0\\0\\40ftypM4A ') >padded.mp3");
	assert_int_equal(decode_file("two.mp3", 999, 1).count,
			 2UL * RATE + decode_file("plain.mp3", WHOLE, 0).count);

	got = decode_file("raw.flac", 999, 1);
	assert_int_equal(got.count, 2 * RATE);
	assert_int_equal(got.error, -EBADMSG);
	assert_int_equal(decode_file("padded.mp3", 99999, 1).error,
			 -EMEDIUMTYPE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(a_damaged_or_late_stream_plays_what_it_has),
		harness_test(what_cannot_be_played_is_refused_by_name),
		harness_test(a_broken_header_is_refused_with_the_reason),
		harness_test(a_header_that_hides_its_sound_is_refused),
		harness_test(what_is_not_sound_is_refused),
		harness_test(a_file_cut_short_does_not_spoil_the_next),
		harness_test(mp3_with_no_tag_is_found_after_a_file_cut_short),
		harness_test(mp3_is_found_at_any_offset),
		harness_test(nothing_after_a_sound_is_lost_in_silence),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
