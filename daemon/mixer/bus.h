/* SPDX-License-Identifier: MIT */
/*
 * A bus is the sum of every stream at one rate, kept until it has been played.
 * One resampler serves them all, and a stream that arrives late is just added
 * on top: the others are not mixed again.
 *
 * "Frame" here counts at the bus's rate and "time" counts the device's frames.
 * Context: the engine's lock, but for bus_new() and bus_free().
 */
#ifndef DAEMON_MIXER_BUS_H
#define DAEMON_MIXER_BUS_H

#include "common/list.h"
#include "daemon/controllers/controller.h"
#include "daemon/dsp/mix.h"
#include "daemon/mixer/sums.h"

struct bus {
	struct list_head node;
	unsigned int users;
	uint32_t rate;
	uint32_t device_rate;
	struct resampler *resampler; /* NULL at the device's rate */
	int64_t reach;
	struct frame_ring sums;
	int64_t origin; /* the time of frame 0 */
	int64_t cleared; /* sums from here on are stale */
	int64_t sound_end; /* sums from here on are silent */

	/* Worked out once for all its voices. */
	int64_t heard; /* at the converter */
	int64_t safe; /* the first that can still be changed */
	int64_t needed; /* the first that the span being made does not use */
	bool cut; /* from safe on, its voices must be mixed again */
};

struct bus *bus_new(uint32_t rate, const struct pcm *pcm);
void bus_free(struct bus *bus);

/* When a frame sounds. */
int64_t bus_time_of(const struct bus *bus, int64_t frame);
/* When a frame should sound to carry on from where another bus's frames end. */
int64_t bus_time_to_follow(const struct bus *bus, const struct bus *before,
			   int64_t end_frame);

/* A resampler spreads each frame over a span of time. */
int64_t bus_first_time_using(const struct bus *bus, int64_t frame);
int64_t bus_time_done_with(const struct bus *bus, int64_t end_frame);

void bus_follow(struct bus *bus, int64_t heard_time, int64_t safe_time);

/*
 * Gives the first free frame at or after a time.  A silent bus starts afresh
 * there, so a lone stream is resampled the same way whenever it comes.
 */
int64_t bus_enter(struct bus *bus, int64_t heard_time, int64_t safe_time,
		  int64_t time);

void bus_cut(struct bus *bus);

/* Makes ready for voices to add what a span needs. */
void bus_begin(struct bus *bus, int64_t time, int64_t frames);
void bus_add(struct bus *bus, const struct mix_matrix *identity, double *to,
	     int64_t time, int64_t frames);

#endif
