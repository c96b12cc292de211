// SPDX-License-Identifier: MIT
/*
 * beep RATE CHANNELS FILE: the two DRender: examples of "The RISC OS Sound
 * System".  One second of 300 Hz goes out with one write() for each byte; in
 * stereo, the first sample of each frame is silent.
 */
#include <err.h>
#include <fcntl.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#define HERTZ 300
#define PEAK 5000

static void write_bytewise(int fd, int16_t sample)
{
	uint8_t low = sample, high = sample >> 8;

	if (write(fd, &low, 1) != 1 || write(fd, &high, 1) != 1)
		err(1, "write");
}

int main(int argc, char **argv)
{
	int rate, channels, fd;

	if (argc != 4)
		errx(2, "usage: beep RATE CHANNELS FILE");
	rate = atoi(argv[1]);
	channels = atoi(argv[2]);
	fd = open(argv[3], O_WRONLY | O_CREAT | O_TRUNC, 0666);
	if (fd < 0)
		err(1, "%s", argv[3]);

	for (int i = 0; i < rate; i++) {
		if (channels == 2)
			write_bytewise(fd, 0);
		write_bytewise(fd, PEAK * sin(2 * M_PI * HERTZ * i / rate));
	}
	if (close(fd))
		err(1, "close");
	return 0;
}
