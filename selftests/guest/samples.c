// SPDX-License-Identifier: MIT
/*
 * Makes and measures 16-bit stereo sound for the guest tests.  It shares no
 * code with the mixer, so that it can judge it.
 */
#include <err.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RECORDING_RATE 48000
/* Anything within this of zero may be dither. */
#define DITHER_PEAK 2

struct frame {
	int16_t sample[2];
};

struct sound {
	struct frame *frames;
	long length;
};

static struct sound load(FILE *file)
{
	struct sound sound = { 0 };
	long room = 0;

	while (sound.length == room) {
		room = 2 * room + 65536;
		sound.frames = realloc(sound.frames,
				       room * sizeof(struct frame));
		if (!sound.frames)
			err(2, "realloc");
		sound.length += fread(sound.frames + sound.length,
				      sizeof(struct frame), room - sound.length,
				      file);
	}
	return sound;
}

static struct sound load_path(const char *path)
{
	FILE *file = fopen(path, "rb");
	struct sound sound;

	if (!file)
		err(2, "%s", path);
	sound = load(file);
	fclose(file);
	return sound;
}

static long number(const char *text)
{
	char *end;
	long value = strtol(text, &end, 0);

	if (end == text || *end)
		errx(2, "'%s' is not a number", text);
	return value;
}

static void emit(struct frame frame)
{
	if (!fwrite_unlocked(&frame, sizeof(frame), 1, stdout))
		err(2, "standard output");
}

static bool is_silent(struct frame frame)
{
	return !frame.sample[0] && !frame.sample[1];
}

/* Never zero, so that silence marks exactly where a sound starts and ends. */
static int16_t next_noise(uint64_t *state, int peak)
{
	int magnitude;

	*state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
	magnitude = 1 + (*state >> 32 & 0xffffff) % peak;
	return *state >> 63 ? -magnitude : magnitude;
}

static int noise(char **arguments)
{
	long length = number(arguments[0]), peak = number(arguments[2]);
	uint64_t state = number(arguments[1]);
	struct frame frame;

	if (peak < 1 || peak > INT16_MAX)
		errx(2, "the peak must be from 1 to %d", INT16_MAX);
	while (length-- > 0) {
		frame.sample[0] = next_noise(&state, peak);
		frame.sample[1] = next_noise(&state, peak);
		emit(frame);
	}
	return 0;
}

static int only(char **arguments)
{
	int other = !strcmp(arguments[0], "left");
	struct frame frame;

	while (fread_unlocked(&frame, sizeof(frame), 1, stdin)) {
		frame.sample[other] = 0;
		emit(frame);
	}
	return 0;
}

static int trim(char **arguments)
{
	struct sound sound = load(stdin);
	long first = 0, end = sound.length;

	while (first < end && is_silent(sound.frames[first]))
		first++;
	while (first < end && is_silent(sound.frames[end - 1]))
		end--;
	fwrite(sound.frames + first, sizeof(struct frame), end - first, stdout);
	free(sound.frames);
	return 0;
}

static int find(char **arguments)
{
	struct sound part = load_path(arguments[0]), whole = load(stdin);
	struct frame *at = memmem(whole.frames, whole.length * sizeof(*at),
				  part.frames, part.length * sizeof(*at));
	bool found = at && part.length;

	if (found)
		printf("%td\n", at - whole.frames);
	free(part.frames);
	free(whole.frames);
	return !found;
}

static int sample_at(struct sound sound, long index, int channel)
{
	if (index < 0 || index >= sound.length)
		return 0;
	return sound.frames[index].sample[channel];
}

static int16_t clip(int value)
{
	if (value > INT16_MAX)
		return INT16_MAX;
	return value < INT16_MIN ? INT16_MIN : value;
}

static int sum(char **arguments)
{
	struct sound a = load_path(arguments[0]), b = load_path(arguments[1]);
	long delay = number(arguments[2]);
	struct frame frame;

	for (long i = 0; i < a.length || i < delay + b.length; i++) {
		for (int c = 0; c < 2; c++)
			frame.sample[c] = clip(sample_at(a, i, c) +
					       sample_at(b, i - delay, c));
		emit(frame);
	}
	free(a.frames);
	free(b.frames);
	return 0;
}

/* From the first rising edge to the last, with hysteresis against ringing. */
static double frequency(struct sound sound, int channel, int peak)
{
	long first = 0, last = 0, edges = 0;
	bool low = false;

	for (long i = 0; i < sound.length; i++) {
		int value = sample_at(sound, i, channel);

		if (value < -peak / 2) {
			low = true;
		} else if (low && value > peak / 2) {
			low = false;
			last = i;
			if (!edges++)
				first = i;
		}
	}
	return edges > 1 ? (edges - 1.0) * RECORDING_RATE / (last - first) : 0;
}

static int measure(char **arguments)
{
	int channel = !strcmp(arguments[0], "right"), peak = 0;
	struct sound sound = load(stdin);
	long first = 0, end = 0;
	int64_t energy = 0;

	for (long i = 0; i < sound.length; i++) {
		int size = abs(sample_at(sound, i, channel));

		if (size > peak)
			peak = size;
		if (size <= DITHER_PEAK)
			continue;
		energy += size * size;
		if (!end)
			first = i;
		end = i + 1;
	}
	printf("%ld %d %.1f %.2f\n", end - first, peak,
	       end ? sqrt((double)energy / (end - first)) : 0,
	       frequency(sound, channel, peak));
	free(sound.frames);
	return 0;
}

/* Reads as it goes, so that the sound may be longer than memory. */
static int follow(char **arguments)
{
	long length = number(arguments[0]), peak = number(arguments[2]);
	uint64_t state = number(arguments[1]);
	int expected = next_noise(&state, peak);
	struct frame frame;
	long heard = 0;

	while (fread_unlocked(&frame, sizeof(frame), 1, stdin)) {
		if (heard == length ||
		    (!heard && abs(frame.sample[0]) <= DITHER_PEAK))
			continue;
		if (abs(frame.sample[0] - expected) > DITHER_PEAK)
			errx(1, "frame %ld is %d, not %d", heard,
			     frame.sample[0], expected);
		next_noise(&state, peak);
		expected = next_noise(&state, peak);
		heard++;
	}
	if (heard < length)
		errx(1, "the sound ends after %ld frames of %ld", heard,
		     length);
	return 0;
}

static const struct command {
	const char *name;
	int (*run)(char **arguments);
	int argument_count;
	const char *help;
} commands[] = {
	{ "noise", noise, 3, "FRAMES SEED PEAK: white noise" },
	{ "only", only, 1, "left|right: the input, with that channel alone" },
	{ "trim", trim, 0, ": the input, without silence at either end" },
	{ "find", find, 1, "FILE: the frame at which FILE is in the input" },
	{ "sum", sum, 3, "A B DELAY: A plus B, DELAY frames later, clipped" },
	{ "measure", measure, 1,
	  "left|right: length, peak, RMS and frequency" },
	{ "follow", follow, 3, "FRAMES SEED PEAK: is that noise on the left?" },
	{ 0 }
};

int main(int argc, char **argv)
{
	const struct command *command;

	for (command = commands; command->name; command++)
		if (argc == command->argument_count + 2 &&
		    !strcmp(argv[1], command->name))
			return command->run(argv + 2) || fflush(stdout);

	for (command = commands; command->name; command++)
		fprintf(stderr, "samples %s %s\n", command->name,
			command->help);
	return 2;
}
