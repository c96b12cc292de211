// SPDX-License-Identifier: MIT
/* No waiting but in poll(): play a second of 600 Hz, and say how far it is. */
#include <err.h>
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>

#include <drender/drender.h>

#define RATE 48000

int main(void)
{
	const struct drender_params params = {
		.size = sizeof(params),
		.flags = DRENDER_NONBLOCK,
		.name = "event loop",
		.format = { .sample = DRENDER_F32_LE,
			    .rate = RATE,
			    .channels = 1 },
		.queue_frames = RATE * 3 / 4,
		.period_frames = RATE / 10,
	};
	struct drender_status status = { .size = sizeof(status) };
	struct pollfd wake = { .events = POLLIN };
	struct drender_stream *stream;
	static float samples[RATE];
	ssize_t sent = 0, result;

	for (int i = 0; i < RATE; i++)
		samples[i] = 0.25 * sin(2 * M_PI * 600 * i / RATE);
	if (drender_stream_open(&stream, &params) < 0)
		errx(1, "%s", drender_last_error());
	wake.fd = drender_stream_fd(stream);

	do {
		poll(&wake, 1, -1);
		if (sent < RATE)
			result = drender_stream_write(stream, samples + sent,
						      RATE - sent);
		else
			result = drender_stream_drain(stream);
		if (result > 0)
			sent += result;
		else if (result < 0 && result != -EAGAIN)
			errx(1, "%s", drender_last_error());

		drender_stream_status(stream, &status);
		printf("%llu played, %u to come\n",
		       (unsigned long long)status.position, status.delay);
	} while (result);

	drender_stream_close(stream);
	return 0;
}
