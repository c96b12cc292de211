// SPDX-License-Identifier: MIT
/*
 * An audio(9) driver whose "hardware" is a file: it appends what it plays to
 * $AUDIO_FILE, as 16-bit stereo, and records silence.  A thread stands for the
 * DMA engine and its interrupt.
 *
 *   cc -shared -fPIC $(pkg-config --cflags drender-audio9) audio9-file.c \
 *      -o audio9-file.so
 *   AUDIO_FILE=out.raw drenderd --output audio9:audio9-file.so
 */
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <dev/audio_if.h>

#define FRAME_BYTES 4
#define NSEC_PER_SEC 1000000000LL

struct softc {
	FILE *file; /* NULL while recording */
	pthread_t dma;
	atomic_bool running;
	char *start, *end;
	int block_bytes;
	long long block_ns;
	void (*intr)(void *arg);
	void *arg;
};

static void *run_dma(void *hdl)
{
	struct softc *sc = hdl;
	char *block = sc->start;
	struct timespec due;

	clock_gettime(CLOCK_MONOTONIC, &due);
	while (sc->running) {
		long long ns = due.tv_nsec + sc->block_ns;

		if (!sc->file)
			memset(block, 0, sc->block_bytes);
		else if (!fwrite(block, sc->block_bytes, 1, sc->file))
			break; /* drenderd notices, and moves on */
		due.tv_sec += ns / NSEC_PER_SEC;
		due.tv_nsec = ns % NSEC_PER_SEC;
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);

		sc->intr(sc->arg);
		block += sc->block_bytes;
		if (block == sc->end)
			block = sc->start;
	}
	return NULL;
}

static int file_open(void *hdl, int flags)
{
	const char *path = getenv("AUDIO_FILE");
	struct softc *sc = hdl;

	if (!(flags & FWRITE))
		return 0;
	sc->file = fopen(path ? path : "out.raw", "ae");
	return sc->file ? 0 : errno;
}

static void file_close(void *hdl)
{
	struct softc *sc = hdl;

	if (sc->file)
		fclose(sc->file);
	sc->file = NULL;
}

/* Change whatever the hardware cannot do; drenderd converts. */
static int file_set_params(void *hdl, int setmode, int usemode,
			   struct audio_params *play, struct audio_params *rec)
{
	play->encoding = AUDIO_ENCODING_SLINEAR_LE;
	play->precision = 16;
	play->bps = 2;
	play->msb = 1;
	play->channels = 2;
	*rec = *play;
	return 0;
}

static int file_trigger(void *hdl, void *start, void *end, int block_bytes,
			void (*intr)(void *), void *arg,
			struct audio_params *params)
{
	struct softc *sc = hdl;

	sc->start = start;
	sc->end = end;
	sc->block_bytes = block_bytes;
	sc->block_ns = NSEC_PER_SEC * (block_bytes / FRAME_BYTES) /
		       (long long)params->sample_rate;
	sc->intr = intr;
	sc->arg = arg;
	sc->running = true;
	return pthread_create(&sc->dma, NULL, run_dma, sc);
}

static int file_halt(void *hdl)
{
	struct softc *sc = hdl;

	sc->running = false;
	return pthread_join(sc->dma, NULL);
}

static int file_no_port(void *hdl, struct mixer_ctrl *control)
{
	return ENXIO;
}

static int file_no_devinfo(void *hdl, struct mixer_devinfo *info)
{
	return ENXIO;
}

/* Half duplex, so one engine serves both directions. */
static int file_get_props(void *hdl)
{
	return 0;
}

static const struct audio_hw_if file_hw_if = {
	.open = file_open,
	.close = file_close,
	.set_params = file_set_params,
	.trigger_output = file_trigger,
	.trigger_input = file_trigger,
	.halt_output = file_halt,
	.halt_input = file_halt,
	.set_port = file_no_port,
	.get_port = file_no_port,
	.query_devinfo = file_no_devinfo,
	.get_props = file_get_props,
};

int audio9_attach(struct device *self)
{
	static struct softc sc;

	return audio_attach_mi(&file_hw_if, &sc, self) ? 0 : ENXIO;
}
