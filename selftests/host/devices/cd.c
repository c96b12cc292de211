// SPDX-License-Identifier: MIT
/* Audio CD images, through the library and through drender cd. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include <drender/cd.h>

#include "selftests/host/support/harness.h"

#define BLOCK ((size_t)DRENDER_CD_BLOCK_BYTES)
#define FRAMES (BLOCK / 4)
#define BLOCKS 60
#define HEAD "FILE \"disc.bin\" BINARY\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n"
#define TWO_TRACKS HEAD "TRACK 02 AUDIO\nINDEX 00 00:00:20\nINDEX 01 00:00:25\n"

static const char *image;

static char *make_disc(const char *sheet)
{
	image = (const char *)make_noise(BLOCKS * FRAMES * 2, 20000, 5);
	write_whole_file(scratch_path("disc.bin"), image, BLOCKS * BLOCK);
	write_whole_file(scratch_path("disc.cue"), sheet, strlen(sheet));
	return scratch_path("disc.cue");
}

static struct drender_cd *open_cd(const char *source)
{
	struct drender_cd *cd;

	assert_int_equal(drender_cd_open(&cd, source, 0), 0);
	return cd;
}

static struct drender_cd_track expect_track(struct drender_cd *cd,
					    unsigned int number, uint32_t start,
					    uint32_t blocks)
{
	struct drender_cd_track track = { .size = sizeof(track) };

	if (drender_cd_track(cd, number, &track))
		fail_msg("%s", drender_last_error());
	assert_int_equal(track.start, start);
	assert_int_equal(track.blocks, blocks);
	return track;
}

static void expect_blocks(struct drender_cd *cd, uint32_t start,
			  uint32_t blocks, const void *expected)
{
	char *data = test_memory(blocks * BLOCK);

	if (drender_cd_read(cd, start, blocks, data))
		fail_msg("%s", drender_last_error());
	assert_memory_equal(data, expected, blocks * BLOCK);
}

static void expect_rip(unsigned int number, const char *expected, size_t blocks)
{
	struct sound sound = sound_read_wav(
		scratch_path(test_printf("track%02u.wav", number)));

	assert_int_equal(sound.rate, 44100);
	assert_sound_s16(sound, (const int16_t *)expected, blocks * FRAMES);
}

/* The tracks' places are read off the sheets by eye. */
static void corpus_images_rip_exactly(void **state)
{
	static const struct {
		const char *name;
		uint32_t first, last, starts[3];
	} discs[] = {
		{ "cdda", 1, 1, { 0, 302 } },
		{ "cdda_4_5", 4, 5, { 0, 150, 302 } },
		{ "p1", 1, 2, { 75, 225, 302 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(discs); i++) {
		char *stem = corpus_path(test_printf("cd/%s", discs[i].name));
		struct drender_cd_disc disc = { .size = sizeof(disc) };
		struct drender_cd *cd = open_cd(test_printf("%s.bin", stem));
		const uint32_t *start = discs[i].starts;
		size_t size;

		image = read_whole_file(test_printf("%s.bin", stem), &size);
		assert_int_equal(drender_cd_contents(cd, &disc), 0);
		assert_int_equal(disc.first_track, discs[i].first);
		assert_int_equal(disc.last_track, discs[i].last);
		assert_int_equal(disc.blocks, 302);
		expect_blocks(cd, 0, 302, image);
		assert_int_equal(shell(NULL,
				       "drender cd rip -f -o $SCRATCH %s.cue",
				       stem),
				 0);
		for (uint32_t number = disc.first_track;
		     number <= disc.last_track; number++, start++) {
			assert_int_equal(expect_track(cd, number, start[0],
						      start[1] - start[0])
						 .flags,
					 DRENDER_CD_COPY_PERMITTED);
			expect_rip(number, image + start[0] * BLOCK,
				   start[1] - start[0]);
		}
		drender_cd_close(cd);
	}
}

static void gaps_and_several_files(void **state)
{
	struct drender_cd *cd = open_cd(make_disc(
		"\xef\xbb\xbfREM from a ripper\r\n"
		"FILE \"C:\\Rips\\DISC.BIN\" BINARY\r\n"
		" TRACK 01 AUDIO\r\n  TITLE \"Caf\xe9\"\r\n  INDEX 01 00:00:00\r\n"
		" TRACK 02 AUDIO\r\n  PREGAP 00:00:05\r\n  INDEX 01 00:00:10\r\n"
		" TRACK 03 AUDIO\r\n  FLAGS PRE\r\n  INDEX 00 00:00:50\r\n"
		"FILE swapped.raw MOTOROLA\r\n  INDEX 01 00:00:00\r\n"
		"FILE \"track01.wav\" WAVE\r\n"
		" track 4 audio\r\n  index 1 0:0:0\r\n  POSTGAP 00:00:02"));
	char *silence = memset(test_memory(5 * BLOCK), 0, 5 * BLOCK);

	write_whole_file(scratch_path("one.cue"), HEAD, strlen(HEAD));
	assert_int_equal(shell(NULL, "cd $SCRATCH && drender cd rip one.cue && "
				     "dd conv=swab <disc.bin >swapped.raw"),
			 0);
	assert_string_equal(expect_track(cd, 1, 0, 15).title, "Caf\xc3\xa9");
	expect_track(cd, 2, 15, 50);
	assert_int_equal(expect_track(cd, 3, 65, 60).flags,
			 DRENDER_CD_PRE_EMPHASIS);
	expect_track(cd, 4, 125, 62);
	expect_blocks(cd, 0, 10, image);
	expect_blocks(cd, 10, 5, silence);
	expect_blocks(cd, 15, 50, image + 10 * BLOCK);
	expect_blocks(cd, 65, 60, image);
	expect_blocks(cd, 125, 60, image);
	expect_blocks(cd, 185, 2, silence);
	drender_cd_close(cd);
}

static void a_sheet_may_be_in_utf16(void **state)
{
	struct drender_cd *cd;

	make_disc(TWO_TRACKS "TITLE \"Caf\xc3\xa9\"\r\n");
	assert_int_equal(
		shell(NULL,
		      "cd $SCRATCH && iconv -f UTF-8 -t UTF-16 disc.cue >wide.cue"),
		0);
	cd = open_cd(scratch_path("wide.cue"));
	assert_string_equal(expect_track(cd, 2, 25, 35).title, "Caf\xc3\xa9");
	drender_cd_close(cd);
}

static void data_is_never_given_as_audio(void **state)
{
	struct drender_cd *cd = open_cd(make_disc(
		"FILE disc.bin BINARY\nTRACK 01 MODE1/2352\nINDEX 01 00:00:00\n"
		"TRACK 02 AUDIO\nINDEX 01 00:00:30\n"));
	char *data = test_memory(2 * BLOCK);

	assert_int_equal(expect_track(cd, 1, 0, 30).flags, DRENDER_CD_DATA);
	assert_int_equal(drender_cd_read(cd, 29, 2, data), -EMEDIUMTYPE);
	assert_int_equal(drender_cd_read_wav(cd, 1, 0, data, 10), -EMEDIUMTYPE);
	assert_int_equal(drender_cd_play_track(cd, 1, true), -EMEDIUMTYPE);
	assert_int_equal(drender_cd_read(cd, 59, 2, data), -ERANGE);
	assert_int_equal(drender_cd_play_track(cd, 3, true), -ENOENT);
	drender_cd_close(cd);
	assert_int_equal(
		shell(NULL,
		      "cd $SCRATCH && drender cd rip disc.cue && ! test -e track01.wav"),
		0);
	expect_rip(2, image + 30 * BLOCK, 30);
}

/* A cdrdao image takes a drive's way, through libcdio and paranoia. */
static void paranoia_reads_exactly(void **state)
{
	struct drender_cd *cd;
	char *toc;

	make_disc("");
	toc = test_printf("CD_DA\nTRACK AUDIO\nFILE \"%s\" 00:00:00\n",
			  scratch_path("disc.bin"));
	write_whole_file(scratch_path("disc.toc"), toc, strlen(toc));
	cd = open_cd(scratch_path("disc.toc"));
	expect_track(cd, 1, 0, BLOCKS);
	expect_blocks(cd, 0, BLOCKS, image);
	expect_blocks(cd, 7, 3, image + 7 * BLOCK);
	drender_cd_close(cd);
}

static void faulty_sheets_are_named(void **state)
{
	static const char *const faults[][2] = {
		{ "", "has no TRACK" },
		{ "FILE \"disc.b", "line 1: a quote is not closed" },
		{ "FILE \"disc.bin\"", "needs a name and a type" },
		{ "FILE a.mp3 MP3", "file type \"MP3\"" },
		{ "TRACK 01 AUDIO", "before any FILE" },
		{ "FILE disc.bin BINARY\nINDEX 01 00:00:00",
		  "before any TRACK" },
		{ HEAD "TRACK 02 AUD", "line 4: unknown track type" },
		{ HEAD "TRACK 02 AUDIO", "track 2 has no INDEX 01" },
		{ HEAD "TRACK 02 AUDIO\nINDEX 01 00:0",
		  "line 5: \"00:0\" is not a time" },
		{ HEAD "TRACK 02 AUDIO\nINDEX 01 00:00:75", "FF below 75" },
		{ HEAD "TRACK 02 AUDIO\nINDEX 01 00:01:00",
		  "beyond the end of disc.bin" },
		{ HEAD "TRACK 02 AUDIO\nINDEX 01 00:00:00",
		  "track 1 is empty" },
		{ HEAD "TRACK 01 AUDIO", "track 1 is out of order" },
		{ HEAD "TRACK 100 AUDIO", "from 1 to 99" },
		{ HEAD "INDEX 01 00:00:10", "INDEX 01 is out of order" },
		{ HEAD "TRA", "\"TRA\" is not a cue sheet command" },
		{ HEAD "FILE lost.bin BINARY",
		  "cannot find its image, lost.bin" },
		{ HEAD "FILE disc.cue BINARY",
		  "not a whole number of 2352-byte blocks" },
		{ HEAD "FILE disc.bin WAVE", "not a WAV file" },
		{ TWO_TRACKS "TRACK 03 AUDIO\nINDEX 01 00:00:10",
		  "earlier than" },
	};
	char *output;

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++)
		if (shell(&output, "drender cd contents %s",
			  make_disc(faults[i][0])) != 1 ||
		    !strstr(output, faults[i][1]))
			fail_msg("no '%s' in: %s", faults[i][1], output);
}

static void nonblocking_reads_survive_being_abandoned(void **state)
{
	const size_t size = DRENDER_CD_WAV_HEADER_BYTES + 35 * BLOCK,
		     piece = 9999;
	char *wav = test_memory(size + piece);
	struct pollfd ready = { .events = POLLIN };
	struct drender_cd *cd;
	size_t done = 0;
	ssize_t got;

	assert_int_equal(drender_cd_open(&cd, make_disc(TWO_TRACKS),
					 DRENDER_CD_NONBLOCK),
			 0);
	ready.fd = drender_cd_fd(cd);
	do {
		drender_cd_read_wav(cd, 1, 100, wav + done, piece);
		while ((got = drender_cd_read_wav(cd, 2, done, wav + done,
						  piece)) == -EAGAIN)
			assert_int_equal(poll(&ready, 1, 60000), 1);
		assert_true(got >= 0);
		done += got;
	} while (got);
	assert_int_equal(done, size);
	write_whole_file(scratch_path("track02.wav"), wav, size);
	expect_rip(2, image + 25 * BLOCK, 35);
	drender_cd_close(cd);
}

static void tray_and_lock(void **state)
{
	struct drender_cd_identity drive = { .size = sizeof(drive) };
	struct drender_cd_disc disc = { .size = sizeof(disc) };
	struct drender_cd *cd = open_cd(make_disc(HEAD));

	assert_int_equal(drender_cd_set_lock(cd, true), 0);
	assert_int_equal(drender_cd_set_tray(cd, true), -EBUSY);
	assert_int_equal(drender_cd_set_lock(cd, false), 0);
	assert_int_equal(drender_cd_set_tray(cd, true), 0);
	assert_int_equal(drender_cd_identify(cd, &drive), 0);
	assert_int_equal(drive.flags, DRENDER_CD_IMAGE | DRENDER_CD_TRAY_OPEN);
	assert_int_equal(drender_cd_contents(cd, &disc), -ENOMEDIUM);
	assert_int_equal(drender_cd_play(cd, 0, 1), -ENOMEDIUM);
	assert_int_equal(drender_cd_set_tray(cd, false), 0);
	expect_blocks(cd, 0, 1, image);
	drender_cd_close(cd);
}

static void rip_keeps_existing_files(void **state)
{
	char *output;
	size_t size;

	write_whole_file(scratch_path("track01.wav"), "mine", 4);
	assert_int_equal(shell(&output, "drender cd rip -o $SCRATCH %s",
			       make_disc(HEAD)),
			 1);
	assert_non_null(strstr(output, "--force"));
	read_whole_file(scratch_path("track01.wav"), &size);
	assert_int_equal(size, 4);
}

static void a_track_plays_exactly(void **state)
{
	daemon_start("--rate 44100");
	assert_int_equal(shell(NULL, "drender cd play --wait %s 2",
			       make_disc(TWO_TRACKS)),
			 0);
	assert_sound_s16(sound_trim(daemon_recording()),
			 (const int16_t *)(image + 25 * BLOCK), 35 * FRAMES);
}

static void expect_status(const char *command, const char *start)
{
	char *output;

	if (shell(&output, "drender cd %s && drender cd status", command) ||
	    strncmp(output, start, strlen(start)) != 0)
		fail_msg("after %s: %s", command, output);
}

static void playing_outlasts_its_command(void **state)
{
	char *output;

	daemon_start("--output null");
	setenv("DRENDER_CD", make_disc(TWO_TRACKS "POSTGAP 30:00:00\n"), 1);
	expect_status("play 2", "playing track 2 at 0");
	expect_status("pause", "paused track 2 at 0");
	expect_status("resume", "playing track 2 at 0");
	expect_status("play", "playing track");
	expect_status("stop", "stopped");
	assert_int_equal(shell(&output, "drender cd pause"), 1);
	assert_non_null(strstr(output, "not playing"));
}

static uint32_t final_state(struct drender_cd *cd)
{
	struct drender_cd_status status = { .size = sizeof(status) };

	for (int tries = 0; tries < 6000; tries++, usleep(10000)) {
		assert_int_equal(drender_cd_status(cd, &status), 0);
		if (status.state == DRENDER_CD_FINISHED ||
		    status.state == DRENDER_CD_FAILED)
			break;
	}
	return status.state;
}

static void status_tells_an_end_from_a_failure(void **state)
{
	struct drender_cd *cd = open_cd(make_disc(HEAD "POSTGAP 30:00:00\n"));

	daemon_start("--output null");
	assert_int_equal(drender_cd_play(cd, 0, 2), 0);
	assert_int_equal(final_state(cd), DRENDER_CD_FINISHED);
	assert_int_equal(drender_cd_play_track(cd, 1, false), 0);
	daemon_kill();
	assert_int_equal(final_state(cd), DRENDER_CD_FAILED);
	drender_cd_close(cd);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(corpus_images_rip_exactly),
		harness_test(gaps_and_several_files),
		harness_test(a_sheet_may_be_in_utf16),
		harness_test(data_is_never_given_as_audio),
		harness_test(paranoia_reads_exactly),
		harness_test(faulty_sheets_are_named),
		harness_test(nonblocking_reads_survive_being_abandoned),
		harness_test(tray_and_lock),
		harness_test(rip_keeps_existing_files),
		harness_test(a_track_plays_exactly),
		harness_test(playing_outlasts_its_command),
		harness_test(status_tells_an_end_from_a_failure),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
