/* SPDX-License-Identifier: MIT */
#ifndef DAEMON_CONTROLLERS_ALSA_H
#define DAEMON_CONTROLLERS_ALSA_H

#include <alsa/asoundlib.h>

#include "daemon/controllers/controller.h"

struct alsa_pcm {
	struct pcm pcm;
	snd_pcm_t *handle;
	/* Frames ahead of the pointer that DMA may have read; 0: cannot rewind. */
	int64_t margin;
	int64_t played;
	int64_t cursor; /* ALSA's write pointer: at end between batches */
	int64_t end;
	bool running;
	int interruption; /* -EPIPE or -ESTRPIPE, met in the middle of a batch */
};

extern const struct pcm_ops alsa_pcm_ops;

#endif
