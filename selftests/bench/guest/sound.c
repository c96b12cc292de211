// SPDX-License-Identifier: MIT
/*
 * Makes the input, and judges recordings of 16-bit stereo at 48 kHz.
 *
 *   sound RATE SECONDS LEVEL HZ     writes a WAV file; 0 Hz is a steady level
 *   sound changes FILE THRESHOLD    for each frame number read, prints the ms
 *                                   until the level moves by that much
 *   sound gaps FILE SECONDS         counts the breaks in a 400 Hz tone
 */
#include <err.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "common/util.h"
#include "common/wav.h"

#define CARD_RATE 48000L
#define TONE_PERIOD (CARD_RATE / 400)

struct recording {
	const int16_t (*frame)[2];
	long frames;
};

static long number(const char *text)
{
	return strtol(text, NULL, 10);
}

static struct recording map_recording(const char *path)
{
	int fd = open(path, O_RDONLY);
	struct stat status;
	void *data;

	if (fd < 0 || fstat(fd, &status))
		err(1, "%s", path);
	data = mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (data == MAP_FAILED)
		errx(1, "nothing was recorded");
	return (struct recording){ data, status.st_size / 4 };
}

static void write_tone(long rate, double seconds, double level, double hz)
{
	struct drender_format format = { DRENDER_S16_LE, rate, 2, { 0 } };
	static int16_t second[DRENDER_MAX_RATE][2];
	long frames = lrint((double)rate * seconds);
	uint8_t header[WAV_HEADER_MAX];

	if (rate < 1 || rate > DRENDER_MAX_RATE)
		errx(2, "bad rate %ld", rate);
	for (long i = 0; i < rate; i++) {
		double wave = cos(2 * M_PI * hz * (double)i / (double)rate);

		/* It stays above zero, so that many streams cannot cancel out. */
		second[i][0] = (int16_t)lrint(level * (1 + wave) / 2);
		second[i][1] = second[i][0];
	}
	fwrite(header, wav_header(header, &format, 4 * frames), 1, stdout);
	for (; frames > 0; frames -= rate)
		fwrite(second, sizeof(*second), min64(frames, rate), stdout);
}

static void print_changes(struct recording played, long threshold)
{
	char line[32];

	while (fgets(line, sizeof(line), stdin)) {
		long mark = number(line),
		     end = min64(played.frames, mark + CARD_RATE);
		long i = mark;

		while (i < end && abs(played.frame[i][0] -
				      played.frame[mark][0]) < threshold)
			i++;
		if (i >= end)
			errx(1, "nothing changed after frame %ld", mark);
		printf("%.2f\n", 1000.0 * (double)(i - mark) / CARD_RATE);
	}
}

/* A period is broken if it is silent, or is not like the one before it. */
static bool is_broken(const int16_t (*period)[2])
{
	int peak = 0, change = 0;

	for (long i = 0; i < TONE_PERIOD; i++) {
		peak = (int)max64(peak, period[i][0]);
		change = (int)max64(change, abs(period[i][0] -
						period[i - TONE_PERIOD][0]));
	}
	return peak < 16 || change > 16 + peak / 32;
}

static void print_gaps(struct recording played, long seconds)
{
	long gaps = 0, broken = 0;
	bool was_broken = false;

	if (played.frames < seconds * CARD_RATE)
		errx(1, "only %ld frames were played", played.frames);
	for (long i = TONE_PERIOD; i + TONE_PERIOD <= played.frames;
	     i += TONE_PERIOD) {
		bool now = is_broken(played.frame + i);

		gaps += now && !was_broken;
		broken += now ? TONE_PERIOD : 0;
		was_broken = now;
	}
	if (broken > played.frames / 2)
		errx(1, "the tone was not played");
	printf("%ld\n", gaps);
}

int main(int argc, char **argv)
{
	if (argc == 5)
		write_tone(number(argv[1]), strtod(argv[2], NULL),
			   strtod(argv[3], NULL), strtod(argv[4], NULL));
	else if (argc == 4 && !strcmp(argv[1], "changes"))
		print_changes(map_recording(argv[2]), number(argv[3]));
	else if (argc == 4 && !strcmp(argv[1], "gaps"))
		print_gaps(map_recording(argv[2]), number(argv[3]));
	else
		errx(2, "the top of sound.c lists the commands");
	return fflush(stdout) != 0;
}
