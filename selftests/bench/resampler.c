// SPDX-License-Identifier: MIT
/*
 * Our resampler beside libsoxr HQ, on the host: 44.1 to 48 kHz, stereo floats in
 * and out, in blocks of 128 frames.  With --response, the points for the plot.
 */
#include <err.h>
#include <math.h>
#include <soxr.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/util.h"
#include "daemon/dsp/convert.h"
#include "daemon/dsp/kernels.h"
#include "daemon/dsp/mix.h"
#include "selftests/host/dsp/signal.h"

#define FROM_RATE 44100
#define TO_RATE 48000
#define BLOCK 128
#define BLOCKS 700
#define IN_FRAMES ((int64_t)BLOCK * BLOCKS)
/* The quickest round counts, which leaves out what else the host is doing. */
#define ROUNDS 60

static float input[IN_FRAMES][2], output[2 * IN_FRAMES][2];

/* feed() takes one block of input[], and says how many frames it made. */
struct contender {
	void *(*open)(void);
	int64_t (*feed)(void *state, int64_t block, int64_t made);
	void (*close)(void *state);
};

static void *ours_open(void)
{
	return resampler_new(FROM_RATE, TO_RATE, 2);
}

static int64_t ours_feed(void *resampler, int64_t block, int64_t made)
{
	static double samples[4 * BLOCK * 2], sums[2 * BLOCK * 2];
	struct frame_ring ring = { samples, 4 * BLOCK - 1, 2 };
	int64_t usable = (block + 1) * BLOCK - resampler_reach(resampler);
	size_t frames = scale64_up(usable, TO_RATE, FROM_RATE) - made;

	convert_decode(DRENDER_F32_LE, ring_frame(&ring, block * BLOCK),
		       input[block * BLOCK], (size_t)2 * BLOCK);
	mix_clear(sums, 2 * frames);
	resampler_add(resampler, &ring, made, sums, frames);
	convert_encode(DRENDER_F32_LE, output[made], sums, 2 * frames, 0);
	return (int64_t)frames;
}

static void ours_close(void *resampler)
{
	resampler_free(resampler);
}

static void *theirs_open(void)
{
	soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, 0);

	return soxr_create(FROM_RATE, TO_RATE, 2, NULL, NULL, &quality, NULL);
}

static int64_t theirs_feed(void *soxr, int64_t block, int64_t made)
{
	size_t frames;

	if (soxr_process(soxr, input[block * BLOCK], BLOCK, NULL, output[made],
			 (size_t)32 * BLOCK, &frames))
		errx(1, "libsoxr failed");
	return (int64_t)frames;
}

static void theirs_close(void *soxr)
{
	soxr_delete(soxr);
}

static const struct contender ours = { ours_open, ours_feed, ours_close };
static const struct contender theirs = { theirs_open, theirs_feed,
					 theirs_close };

struct run {
	double speed; /* times real time */
	double held_ms;
};

static struct run run_once(const struct contender *contender)
{
	void *state = contender->open();
	int64_t made = 0, held = 0, start = monotonic_ns(), spent;

	if (!state)
		errx(1, "cannot make a resampler");
	for (int64_t block = 0; block < BLOCKS; block++) {
		made += contender->feed(state, block, made);
		held = max64(held,
			     (block + 1) * BLOCK - made * FROM_RATE / TO_RATE);
	}
	spent = monotonic_ns() - start;
	contender->close(state);
	return (struct run){ 1e9 * IN_FRAMES / FROM_RATE / (double)spent,
			     1e3 * (double)held / FROM_RATE };
}

static struct response play_tone(const struct contender *contender, uint32_t hz)
{
	struct tone tone = { FROM_RATE, TO_RATE, hz, 20000, 20000 };
	static double judged[20000][2];

	for (int64_t i = 0; i < IN_FRAMES; i++) {
		double frame[2];

		tone_frame(frame, hz, FROM_RATE, i);
		convert_encode(DRENDER_F32_LE, input[i], frame, 2, 0);
	}
	run_once(contender);
	convert_decode(DRENDER_F32_LE, *judged, output[tone.first],
		       2 * tone.frames);
	return tone_judge(&tone, *judged);
}

static void print_quality(const char *name, const struct contender *contender)
{
	double residual = -INFINITY, ripple = 0;

	for (uint32_t hz = 1000; hz <= 20000; hz += 500) {
		struct response response = play_tone(contender, hz);

		residual = fmax(residual, response.residual_db);
		ripple = fmax(ripple, fabs(response.gain_db));
	}
	printf("%s residual %.1f\n%s ripple %.3f\n%s held %.2f\n", name,
	       residual, name, ripple, name, run_once(contender).held_ms);
}

/* They take turns, so that each meets the same conditions. */
static void print_speeds(void)
{
	const struct kernels *chosen = kernels;
	double soxr = 0;

	for (unsigned int i = 0; kernels_available(i); i++) {
		double speed = 0;

		kernels = kernels_available(i);
		for (int round = 0; round < ROUNDS; round++) {
			speed = fmax(speed, run_once(&ours).speed);
			soxr = fmax(soxr, run_once(&theirs).speed);
		}
		printf("drender speed_%s %.0f\n", kernels->name, speed);
		if (kernels == chosen)
			printf("drender speed %.0f\n", speed);
	}
	printf("libsoxr speed %.0f\n", soxr);
}

static void print_response(uint32_t from_rate, uint32_t to_rate)
{
	struct resampler *resampler = resampler_new(from_rate, to_rate, 2);

	if (!resampler)
		errx(1, "cannot make a resampler");
	for (uint32_t hz = 50; 2 * hz < from_rate; hz += 100) {
		struct tone tone = { from_rate, to_rate, hz, 0, 4000 };
		struct response got = tone_resample(&tone, resampler);

		printf("%u %u %u %.4f %.1f\n", from_rate, to_rate, hz,
		       got.gain_db, got.residual_db);
	}
	resampler_free(resampler);
}

int main(int argc, char **argv)
{
	if (argc > 1 && !strcmp(argv[1], "--response")) {
		print_response(FROM_RATE, TO_RATE);
		print_response(TO_RATE, FROM_RATE);
		return 0;
	}
	print_quality("drender", &ours);
	print_quality("libsoxr", &theirs);
	print_speeds();
	return 0;
}
