// SPDX-License-Identifier: MIT
#include <math.h>
#include <stdio.h>

#include "selftests/host/core/client.h"

void assert_fails(long result, int error, const char *words)
{
	if (result != -error || !strstr(drender_last_error(), words))
		fail_msg("got %ld, \"%s\", and not %d with \"%s\"", result,
			 drender_last_error(), -error, words);
}

struct drender_params params_s16(uint32_t rate, uint32_t channels)
{
	return (struct drender_params){
		.size = sizeof(struct drender_params),
		.format = { DRENDER_S16_LE, rate, channels, { 0 } },
		.queue_frames = 10 * rate,
	};
}

struct drender_stream *open_with(struct drender_params params)
{
	struct drender_stream *stream;

	assert_works(drender_stream_open(&stream, &params));
	return stream;
}

void write_all(struct drender_stream *stream, const void *data, size_t frames)
{
	ssize_t written = drender_stream_write(stream, data, frames);

	assert_works(written);
	assert_int_equal(written, frames);
}

void finish(struct drender_stream *stream)
{
	assert_works(drender_stream_drain(stream));
	drender_stream_close(stream);
}

void play(struct drender_params params, const void *data, size_t frames)
{
	struct drender_stream *stream = open_with(params);

	write_all(stream, data, frames);
	finish(stream);
}

struct drender_status status_of(struct drender_stream *stream)
{
	struct drender_status status = { .size = sizeof(status) };

	assert_works(drender_stream_status(stream, &status));
	return status;
}

void let_play(unsigned int ms)
{
	play(params_s16(48000, 1), make_constant(48UL * ms, 0), 48UL * ms);
}

int control(const char *format, ...)
{
	struct drender *daemon;
	char lines[4096];
	va_list args;
	int result;

	va_start(args, format);
	vsnprintf(lines, sizeof(lines), format, args);
	va_end(args);
	assert_works(drender_connect(&daemon, NULL));
	result = drender_control(daemon, lines, strlen(lines));
	drender_disconnect(daemon);
	return result;
}

int16_t *make_constant(size_t samples, int16_t value)
{
	int16_t *constant = test_memory(samples * sizeof(*constant));

	while (samples--)
		constant[samples] = value;
	return constant;
}

double largest_step(struct sound sound, unsigned int channel)
{
	const double *sample = sound.samples + channel;
	double largest = 0;

	for (size_t i = 1; i < sound.frames; i++, sample += sound.channels)
		largest = fmax(largest, fabs(sample[sound.channels] - *sample));
	return largest * 32768;
}
