/* SPDX-License-Identifier: MIT */
/*
 * AHI's software mixer.  Its programs count on its arithmetic and its timing,
 * so it is not the daemon's.  Samples are doubles with full scale 2^31.
 *
 * Context: all but making and freeing is under Disable().
 */
#ifndef COMMON_AHI_MIXER_H
#define COMMON_AHI_MIXER_H

#include "common/ahi/core.h"

#define AHI_MAX_LANES 8 /* samples in a frame */

/* The frames of a sound that a channel plays, in the order that it does. */
struct ahi_range {
	const void *data; /* NULL: the channel is off */
	unsigned int lanes, sample_bytes;
	int64_t first, frames;
	int direction; /* 1 or -1 */
};

struct ahi_setting {
	struct ahi_range range;
	int64_t step; /* 16.16 source frames to an output frame */
	double left, right;
};

enum ahi_change {
	AHI_CHANGE_RANGE = BIT(0),
	AHI_CHANGE_STEP = BIT(1),
	AHI_CHANGE_GAINS = BIT(2),
};

struct ahi_channel {
	struct ahi_setting current, next;
	int64_t done; /* 16.16 frames into the current range */
	double before[AHI_MAX_LANES]; /* the frame that led into that range */
	bool announce; /* SoundFunc is owed a call */
	bool announcing;
	bool dry;

	/* Changes that wait for a zero crossing */
	struct ahi_setting delayed;
	unsigned int delayed_changes;
	ULONG patience; /* frames */
	double last_level;
};

struct ahi_echo {
	double feedback, mix, cross;
	size_t frames, at;
	int16_t line[][2];
};

struct ahi_mixer {
	ULONG capacity; /* frames */
	ULONG buffer_bytes;
	unsigned int lanes;
	bool hifi;
	double *wet, *dry;
	double master_volume;
	struct ahi_echo *echo;
	struct AHIEffOutputBuffer *output_buffer;
	struct AHIEffChannelInfo *channel_info;
	struct ahi_channel channels[];
};

struct ahi_mixer *ahi_mixer_new(const struct ahi_audio *audio, ULONG frames);
void ahi_mixer_free(struct ahi_mixer *mixer);
void ahi_mixer_pass(struct ahi_audio *audio, void *buffer);

/* Takes the parts of setting that changes names; flags are a Set call's. */
void ahi_channel_change(struct ahi_audio *audio, UWORD number,
			const struct ahi_setting *setting, unsigned int changes,
			ULONG flags);
/* Adds a pass of one channel to sum. */
void ahi_channel_mix(struct ahi_audio *audio, UWORD number, double *sum,
		     size_t frames);
/* The index within its sound of the next frame. */
ULONG ahi_channel_offset(const struct ahi_channel *channel);

void ahi_echo_run(struct ahi_echo *echo, double *wet, size_t frames,
		  unsigned int lanes);

#endif
