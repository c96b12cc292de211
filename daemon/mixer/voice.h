/* SPDX-License-Identifier: MIT */
/*
 * A voice is the part of a stream that is in one format: one shared ring, and
 * its place on a bus.  Its frames pass these marks, in this order:
 *
 *	written		by the client
 *	mixed		into the bus; goes back when the bus is cut
 *	played		and only now may leave the ring
 *
 * A reader's voice uses only played, for the frames that it has been given.
 * Context: the engine's lock, but for voice_new() and voice_free().
 */
#ifndef DAEMON_MIXER_VOICE_H
#define DAEMON_MIXER_VOICE_H

#include "daemon/mixer/bus.h"
#include "daemon/mixer/ramp.h"
#include "protocol/protocol.h"
#include "protocol/ring.h"

#define NO_LIMIT INT64_MAX

struct voice {
	struct list_head node;
	struct ring ring;
	struct wire_ring shape;
	uint32_t reports; /* our own copy of the ring's sequence */

	int64_t written;
	int64_t mixed;
	int64_t played;
	int64_t drain_to; /* running out here is no underrun */
	int64_t limit; /* where its fade-out ends, or NO_LIMIT */
	struct ramp gain;
	bool ended; /* written is final */
	bool dropped; /* fades out, for good */
	bool faded; /* was interrupted, so it fades in again */
	bool starved;

	/* While its device is open. */
	struct mix_matrix matrix;
	struct bus *bus;
	struct resampler *resampler; /* a reader's, unless the rates match */
	bool placed; /* its next frame will follow the last with no gap */
	int64_t first; /* the frame that this unbroken run began with */
	int64_t offset; /* from its frames to the bus's */
};

/* The memory that a voice of this shape may cost, its bus included. */
size_t voice_cost(const struct wire_ring *shape);

/* Fills in the shape's capacity.  The caller closes *memfd. */
int voice_new(struct wire_ring *shape, struct voice **result, int *memfd);
void voice_free(struct voice *voice);

/* The end of what it has to play for now. */
static inline int64_t voice_end(const struct voice *voice)
{
	return min64(voice->written, voice->limit);
}

static inline bool voice_is_spent(const struct voice *voice)
{
	if (voice->dropped)
		return voice->limit != NO_LIMIT &&
		       voice->played >= voice_end(voice);
	return voice->ended && voice->played >= voice->written;
}

/* Takes in the client's count.  Returns false if that is impossible. */
bool voice_read_written(struct voice *voice);

/* Catches up with its bus, and loses its place if its data came too late. */
void voice_follow(struct voice *voice);

/* Fades out if held; otherwise heads for gain.  May cut its bus. */
void voice_change(struct voice *voice, bool held, struct mix_gain gain);

void voice_place(struct voice *voice, int64_t bus_frame);

/* Adds what its bus needs.  scratch holds SCRATCH_SAMPLES. */
void voice_mix(struct voice *voice, double *scratch);

/* Its device has closed: all that was not played is to be mixed again. */
void voice_withdraw(struct voice *voice);

/* The frames that no longer count against its queue. */
int64_t voice_taken(const struct voice *voice);

void voice_report(struct voice *voice, int64_t now_ns);

#endif
