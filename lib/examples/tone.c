// SPDX-License-Identifier: MIT
/* The least that plays: write a second of 440 Hz, and wait to hear it. */
#include <err.h>
#include <math.h>

#include <drender/drender.h>

#define RATE 48000

int main(void)
{
	const struct drender_params params = {
		.size = sizeof(params),
		.name = "tone",
		.format = { .sample = DRENDER_F32_LE,
			    .rate = RATE,
			    .channels = 1 },
	};
	static float samples[RATE];
	struct drender_stream *stream;

	for (int i = 0; i < RATE; i++)
		samples[i] = 0.25 * sin(2 * M_PI * 440 * i / RATE);

	if (drender_stream_open(&stream, &params) < 0 ||
	    drender_stream_write(stream, samples, RATE) < 0 ||
	    drender_stream_drain(stream) < 0)
		errx(1, "%s", drender_last_error());
	drender_stream_close(stream);
	return 0;
}
