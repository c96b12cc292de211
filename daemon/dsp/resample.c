// SPDX-License-Identifier: MIT
/*
 * The phases repeat after a cycle of output frames, which is cut into tiles.
 * Common rates have short cycles, and keep every tile's coefficients.  Others
 * work a tile's out each time it is needed.  Either way a frame always falls in
 * the same row of the same tile, so it always rounds the same way.
 */
#include <stdlib.h>

#include "common/util.h"
#include "daemon/dsp/kernels.h"
#include "daemon/dsp/lowpass.h"
#include "daemon/dsp/resample.h"

#define MAX_TABLE_BYTES ((size_t)512 * 1024)
/* A shorter cycle is repeated, as the kernel is called once for each. */
#define MIN_CYCLE_FRAMES 64
/* The most that one pass makes, in output frames. */
#define PASS_FRAMES 512
/* Summing more than this in floats would leave noise above -140 dB. */
#define MAX_FLOAT_CHUNKS 1024
#define CACHE_LINE 64

struct resampler {
	struct lowpass lowpass;
	int64_t cycle_in; /* frames */
	int64_t cycle_out;
	struct tile *tiles; /* of a whole cycle, or NULL if none are kept */
	float *coefficients; /* of those tiles, or room for one */
	struct planes in;
	struct planes out;
	size_t bytes;
};

static int64_t common_divisor(int64_t a, int64_t b)
{
	while (b) {
		int64_t rest = a % b;

		a = b;
		b = rest;
	}
	return a;
}

static size_t tiles_in(int64_t frames)
{
	return (frames + TILE_ROWS - 1) / TILE_ROWS;
}

static size_t tile_floats(const struct resampler *resampler)
{
	return resampler->lowpass.chunks * TILE_CHUNK;
}

static size_t table_bytes(const struct resampler *resampler, int64_t frames)
{
	return tiles_in(frames) * tile_floats(resampler) * sizeof(float);
}

static void choose_cycle(struct resampler *resampler, uint32_t from_rate,
			 uint32_t to_rate)
{
	int64_t divisor = common_divisor(from_rate, to_rate);
	int64_t in = from_rate / divisor, out = to_rate / divisor;

	while (out < TILE_ROWS ||
	       (out < MIN_CYCLE_FRAMES &&
		table_bytes(resampler, 2 * out) <= MAX_TABLE_BYTES)) {
		in *= 2;
		out *= 2;
	}
	resampler->cycle_in = in;
	resampler->cycle_out = out;
}

/* The last input frame at or before an output frame. */
static int64_t input_at(const struct resampler *resampler, int64_t frame)
{
	return scale64(frame, resampler->cycle_in, resampler->cycle_out);
}

static void fill_tile(const struct resampler *resampler, float *coefficients,
		      int64_t offset)
{
	int64_t over = resampler->cycle_out;
	int64_t place = offset * resampler->cycle_in % over;

	for (size_t row = 0; row < TILE_ROWS; row++) {
		lowpass_fill_row(&resampler->lowpass,
				 coefficients + row * TILE_LANES, place / over,
				 (double)(place % over) / (double)over);
		place += resampler->cycle_in;
	}
}

static void *allocate(struct resampler *resampler, size_t bytes)
{
	bytes = (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
	resampler->bytes += bytes;
	return aligned_alloc(CACHE_LINE, bytes);
}

static bool allocate_planes(struct resampler *resampler, struct planes *planes,
			    size_t frames, unsigned int channels)
{
	size_t bytes = frames * channels * sizeof(float);

	*planes = (struct planes){ allocate(resampler, bytes), frames,
				   channels };
	if (planes->samples)
		memset(planes->samples, 0, bytes);
	return planes->samples;
}

static bool allocate_scratch(struct resampler *resampler, unsigned int channels)
{
	size_t width = resampler->lowpass.chunks * TILE_LANES;
	size_t padded = PASS_FRAMES + 2 * TILE_ROWS;

	return allocate_planes(resampler, &resampler->out, padded, channels) &&
	       allocate_planes(resampler, &resampler->in,
			       input_at(resampler, (int64_t)padded) + width + 1,
			       channels);
}

static bool make_table(struct resampler *resampler)
{
	size_t bytes = table_bytes(resampler, resampler->cycle_out);
	size_t count = tiles_in(resampler->cycle_out);
	bool keep = bytes <= MAX_TABLE_BYTES || count == 1;

	resampler->coefficients =
		allocate(resampler, keep ? bytes : table_bytes(resampler, 1));
	if (!resampler->coefficients || !keep)
		return resampler->coefficients;
	resampler->tiles = allocate(resampler, count * sizeof(struct tile));
	if (!resampler->tiles)
		return false;

	for (size_t i = 0; i < count; i++) {
		int64_t offset = (int64_t)i * TILE_ROWS;

		resampler->tiles[i] =
			(struct tile){ input_at(resampler, offset), offset };
		fill_tile(resampler,
			  resampler->coefficients + i * tile_floats(resampler),
			  offset);
	}
	lowpass_release(&resampler->lowpass);
	return true;
}

struct resampler *resampler_new(uint32_t from_rate, uint32_t to_rate,
				unsigned int channels)
{
	struct resampler *resampler = calloc(1, sizeof(*resampler));

	if (!resampler)
		return NULL;
	if (!lowpass_init(&resampler->lowpass, from_rate, to_rate)) {
		choose_cycle(resampler, from_rate, to_rate);
		if (allocate_scratch(resampler, channels) &&
		    make_table(resampler))
			return resampler;
	}
	resampler_free(resampler);
	return NULL;
}

void resampler_free(struct resampler *resampler)
{
	if (!resampler)
		return;
	lowpass_release(&resampler->lowpass);
	free(resampler->tiles);
	free(resampler->coefficients);
	free(resampler->in.samples);
	free(resampler->out.samples);
	free(resampler);
}

unsigned int resampler_reach(const struct resampler *resampler)
{
	return resampler->lowpass.reach;
}

size_t resampler_bytes(const struct resampler *resampler)
{
	return sizeof(*resampler) + resampler->bytes + resampler->lowpass.bytes;
}

/* Copies frames first to end - 1 of the ring to the input planes, from at on. */
static void load_input(struct resampler *resampler,
		       const struct frame_ring *ring, int64_t first,
		       int64_t end, int64_t at)
{
	while (first < end) {
		struct planes to = planes_from(&resampler->in, at);
		int64_t index = first & ring->mask;
		int64_t last = index +
			       min64(end - first - 1, ring->mask - index);
		int64_t frames = last - index + 1;

		kernels->split(&to, ring->samples + index * ring->channels,
			       frames);
		first += frames;
		at += frames;
	}
}

/*
 * Runs the tiles for frames offset to end - 1 of a cycle, which starts at in_at
 * and out_at in the planes.
 */
static void run_tiles(struct resampler *resampler, int64_t in_at,
		      int64_t out_at, int64_t offset, int64_t end)
{
	struct planes in = planes_from(&resampler->in, in_at);
	struct planes out = planes_from(&resampler->out, out_at);
	size_t chunks = resampler->lowpass.chunks;
	size_t index = (size_t)offset / TILE_ROWS;
	const struct kernels *set = chunks > MAX_FLOAT_CHUNKS ? &plain_kernels :
								kernels;

	if (resampler->tiles) {
		set->filter(&out, &in, resampler->tiles + index,
			    tiles_in(end - offset),
			    resampler->coefficients +
				    index * tile_floats(resampler),
			    chunks);
		return;
	}
	for (; offset < end; offset += TILE_ROWS) {
		struct tile tile = { input_at(resampler, offset), offset };

		fill_tile(resampler, resampler->coefficients, offset);
		set->filter(&out, &in, &tile, 1, resampler->coefficients,
			    chunks);
	}
}

/*
 * Tiles overhang the span at both ends, and there they meet stale input.  It is
 * finite, and meets only zero coefficients in the rows that are wanted.
 */
static void add_pass(struct resampler *resampler, const struct frame_ring *from,
		     int64_t first, double *to, int64_t frames)
{
	int64_t cycle = scale64(first, 1, resampler->cycle_out);
	int64_t offset = first - cycle * resampler->cycle_out;
	int64_t skipped = offset % TILE_ROWS, end = offset + frames;
	int64_t origin = cycle * resampler->cycle_in;
	int64_t reach = resampler->lowpass.reach;
	int64_t wanted = input_at(resampler, offset);
	/* Where the cycle's first tile would be in the planes. */
	int64_t out_at = skipped - offset,
		in_at = -input_at(resampler, -out_at);
	struct planes made = planes_from(&resampler->out, skipped);

	load_input(resampler, from, origin + wanted - reach + 1,
		   origin + input_at(resampler, end - 1) + reach + 1,
		   wanted + in_at);
	for (offset -= skipped; end > 0; offset = 0) {
		run_tiles(resampler, in_at, out_at, offset,
			  min64(end, resampler->cycle_out));
		in_at += resampler->cycle_in;
		out_at += resampler->cycle_out;
		end -= resampler->cycle_out;
	}
	kernels->merge(to, &made, frames);
}

void resampler_add(struct resampler *resampler, const struct frame_ring *from,
		   int64_t first, double *to, size_t frames)
{
	while (frames) {
		size_t part = frames < PASS_FRAMES ? frames : PASS_FRAMES;

		add_pass(resampler, from, first, to, (int64_t)part);
		first += (int64_t)part;
		to += part * from->channels;
		frames -= part;
	}
}
