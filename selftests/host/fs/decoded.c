// SPDX-License-Identifier: MIT
#include <math.h>
#include <stdlib.h>

#include "common/decode/bytes.h"
#include "common/format.h"
#include "selftests/host/fs/decoded.h"

const struct drender_format raw = { DRENDER_S16_LE, RATE, 2, { 0 } };

/* From the formulas of G.711. */
static double expand_g711(uint8_t byte, bool a_law)
{
	int code = a_law ? byte ^ 0x55 : ~byte, step = code & 15,
	    segment = code >> 4 & 7;
	int size = (((2 * step + 33) << segment) - 33) * 4;

	if (a_law)
		size = segment ? (2 * step + 33) << (segment + 2) :
				 (2 * step + 1) * 8;
	return (byte & 0x80 ? size : -size) / 32768.0;
}

static double to_double(const uint8_t *data, enum drender_sample sample)
{
	const char *name = drender_sample_name(sample);
	size_t bytes = sample_bytes(sample);
	union {
		uint64_t bits;
		double f64;
		float f32;
	} value = { get_number(data, bytes, strstr(name, "be")) };

	if (strstr(name, "law"))
		return expand_g711(*data, sample == DRENDER_A_LAW);
	if (name[0] == 'f')
		return bytes == 4 ? value.f32 : value.f64;
	if (name[0] == 'u')
		return (*data - 128) / 128.0;
	return ldexp((double)(int64_t)(value.bits << (64 - 8 * bytes)), -63);
}

/* In WAV's order of channels, which is that of the speakers' numbers. */
static void keep(struct decoded *out, const struct pcm *pcm)
{
	struct drender_format format = pcm->format;
	size_t bytes = sample_bytes(format.sample), channels = format.channels;

	format_fill_map(&format);
	out->samples = realloc(
		out->samples,
		sizeof(double) * roundup_pow_of_two(out->count +
						    pcm->frames * channels));
	assert_non_null(out->samples);
	for (size_t channel = 0; channel < channels; channel++) {
		const uint8_t *from = (const uint8_t *)pcm->data +
				      channel * bytes;
		size_t place = out->count;

		for (size_t other = 0; other < channels; other++)
			place += format.map[other] < format.map[channel];
		for (size_t i = 0; i < pcm->frames; i++)
			out->samples[place + i * channels] = to_double(
				from + i * channels * bytes, format.sample);
	}
	out->count += pcm->frames * channels;
	out->format = format;
}

void take_all(struct source *source, struct decoded *out)
{
	struct pollfd fds[2];
	struct pcm pcm;
	int result;

	while (!out->error && (result = source_peek(source, &pcm))) {
		if (result == SOURCE_READY) {
			keep(out, &pcm);
			source_consume(source, pcm.frames);
		} else if (result == SOURCE_DECODING) {
			source_poll(source, fds);
			assert_true(poll(fds, 2, 20000) > 0);
		} else {
			out->error = result;
		}
	}
}

struct decoded finish(struct source *source, struct decoded out)
{
	double *lasting;

	source->state = INPUT_ENDED;
	take_all(source, &out);
	out.error = out.error ?: source_check_complete(source);
	source_release(source);
	lasting = test_memory(out.count * sizeof(double) + 1);
	if (out.count)
		memcpy(lasting, out.samples, out.count * sizeof(double));
	free(out.samples);
	out.samples = lasting;
	return out;
}

struct decoded decode(const void *data, size_t size, size_t most,
		      unsigned int seed)
{
	struct source source = { 0 };
	struct decoded out = { 0 };

	source_reset(&source, &raw, DETECT_HEADERS);
	for (size_t at = 0, part; at < size && !out.error; at += part) {
		part = most == WHOLE ? size : 1 + rand_r(&seed) % most;
		part = part < size - at ? part : size - at;
		assert_int_equal(
			source_put(&source, (const char *)data + at, part), 0);
		take_all(&source, &out);
	}
	return finish(&source, out);
}

struct decoded decode_file(const char *path, size_t most, unsigned int seed)
{
	size_t size;
	char *data = read_whole_file(path[0] == '/' ? path : scratch_path(path),
				     &size);

	return decode(data, size, most, seed);
}

void assert_same(struct decoded a, struct decoded b)
{
	assert_int_equal(a.error, b.error);
	assert_int_equal(a.count, b.count);
	assert_memory_equal(a.samples, b.samples, a.count * sizeof(double));
}

void assert_s16(struct decoded got, const int16_t *samples, size_t count)
{
	assert_int_equal(got.error, 0);
	assert_sound_s16((struct sound){ RATE, 1, got.count, got.samples },
			 samples, count);
}
