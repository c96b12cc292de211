/* SPDX-License-Identifier: MIT */
/* A device that is paced like a card, by the system clock. */
#ifndef DAEMON_CONTROLLERS_VIRTUAL_H
#define DAEMON_CONTROLLERS_VIRTUAL_H

#include "daemon/controllers/controller.h"

/* Is given frames as they are played.  Context: the audio thread. */
typedef int virtual_sink(struct controller *controller, const void *data,
			 size_t bytes);

/* With no sink, what is played is discarded.  It records silence. */
int virtual_open(struct controller *controller,
		 const struct drender_format *format, virtual_sink *sink,
		 struct pcm **pcm);

#endif
