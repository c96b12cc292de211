// SPDX-License-Identifier: MIT
/* Capture: print the input's peak level ten times a second, for two seconds. */
#include <err.h>
#include <math.h>
#include <stdio.h>

#include <drender/drender.h>

#define RATE 48000
#define BLOCK (RATE / 10)

int main(void)
{
	const struct drender_params params = {
		.size = sizeof(params),
		.flags = DRENDER_CAPTURE,
		.name = "level",
		.format = { .sample = DRENDER_F32_LE,
			    .rate = RATE,
			    .channels = 1 },
		.period_frames = BLOCK,
	};
	struct drender_stream *stream;
	float samples[BLOCK];

	if (drender_stream_open(&stream, &params) < 0)
		errx(1, "%s", drender_last_error());
	for (int block = 0; block < 20; block++) {
		ssize_t frames = drender_stream_read(stream, samples, BLOCK);
		float peak = 0;

		if (frames < 0)
			errx(1, "%s", drender_last_error());
		for (ssize_t i = 0; i < frames; i++)
			peak = fmaxf(peak, fabsf(samples[i]));
		printf("%.1f dB\n", 20 * log10(peak));
		fflush(stdout);
	}
	drender_stream_close(stream);
	return 0;
}
