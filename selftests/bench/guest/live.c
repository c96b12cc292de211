// SPDX-License-Identifier: MIT
/* Plays a 48 kHz stereo WAV file from its input, through a 5 ms queue. */
#include <drender/drender.h>
#include <err.h>
#include <stdio.h>

#define WAV_HEADER_BYTES 44
#define PERIOD_FRAMES 120

int main(void)
{
	struct drender_params params = {
		.size = sizeof(params),
		.format = { DRENDER_S16_LE, 48000, 2, { 0 } },
		.queue_frames = 2 * PERIOD_FRAMES,
		.period_frames = PERIOD_FRAMES,
	};
	struct drender_stream *stream;
	int16_t period[PERIOD_FRAMES][2];

	if (!fread(period, WAV_HEADER_BYTES, 1, stdin))
		errx(1, "there is no input");
	if (drender_stream_open(&stream, &params))
		errx(1, "%s", drender_last_error());
	while (fread(period, sizeof(period), 1, stdin))
		if (drender_stream_write(stream, period, PERIOD_FRAMES) < 0)
			errx(1, "%s", drender_last_error());
	drender_stream_close(stream);
	return 0;
}
