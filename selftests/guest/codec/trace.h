/* SPDX-License-Identifier: MIT */
/* Follows signals through a simulated codec, by its registers alone. */
#ifndef TRACE_H
#define TRACE_H

#include "hda.h"

#define MAX_SIGNALS 32
#define MAX_DEPTH 16

enum side {
	LEFT,
	RIGHT
};

/* One way by which a DAC or a pin is heard. */
struct signal {
	unsigned int source;
	int gain; /* in hundredths of a decibel */
	int unity; /* the nearest to 0 dB that its amplifiers can give */
	bool certain; /* no register on the way is unset */
	unsigned int length;
	unsigned char nodes[MAX_DEPTH]; /* from the listener back to the source */
};

struct signals {
	unsigned int count;
	struct signal list[MAX_SIGNALS];
};

/* What comes out of a pin, or goes into an ADC.  A DAC with no tag is silent. */
void trace(const struct sim_codec *codec, unsigned int nid, enum side side,
	   struct signals *heard);

/* Whether the BIOS says that a pin is wired up as one. */
bool is_output(const struct sim_node *node);
bool is_input(const struct sim_node *node);

/* Whether any setting would join a pin to a converter of its kind. */
bool is_reachable(const struct sim_codec *codec, unsigned int pin);

/* Whether one such way to an output has an amplifier that can turn it down. */
bool can_attenuate(const struct sim_codec *codec, unsigned int pin);

/* The first stream channel that an analogue output's sequence number names. */
unsigned int named_channel(const struct sim_codec *codec, unsigned int pin);

#endif
