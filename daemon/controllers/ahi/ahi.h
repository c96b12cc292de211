/* SPDX-License-Identifier: MIT */
/*
 * An AHI sub-driver as a controller.  The daemon is simply an AHI program, which
 * streams one sound to each side.  That suits a driver of any kind: one that
 * mixes for itself gets the Set calls, and for the others AHI's mixer passes the
 * samples on unchanged.
 *
 * Context: the plug-in's thread, except for the hooks.
 */
#ifndef DAEMON_CONTROLLERS_AHI_AHI_H
#define DAEMON_CONTROLLERS_AHI_AHI_H

#include "daemon/controllers/plugin/plugin.h"
#include "common/ahi/core.h"

#define AHI_MAX_SIDES 2
#define AHI_MAX_CHUNKS 1024
#define AHI_SETTINGS 5

/*
 * Each side's sound is a ring of chunks.  A driver may mix a whole pass of one
 * channel before it starts on the other, so whichever side first needs a chunk
 * fills it for both.
 */
struct ahi_playback {
	UWORD sides;
	size_t sample_bytes;
	ULONG chunk_frames, chunks;
	uint8_t *sounds[AHI_MAX_SIDES];
	uint8_t *interleaved; /* one chunk, then the sounds */

	/* Under Disable() */
	bool running;
	uint64_t filled, queued[AHI_MAX_SIDES]; /* chunks */
	ULONG sound_frames[AHI_MAX_CHUNKS]; /* the rest is padding */
};

/* A hardware control that the user has set, to be set again at each opening. */
struct ahi_kept_control {
	bool is_set;
	LONG value;
};

struct ahi_controller {
	struct plugin plugin;
	struct ahi_driver driver;
	ULONG chosen_id; /* AHI_DEFAULT_ID: whichever suits */
	struct ahi_audio *audio; /* NULL unless a direction is open */
	bool in_use[DIRECTIONS];
	struct Hook sound_func, record_func;
	struct ahi_playback playback;
	bool recording; /* under Disable() */
	struct ahi_kept_control kept[AHI_SETTINGS];
};

static inline struct ahi_controller *to_ahi(struct plugin *plugin)
{
	return container_of(plugin, struct ahi_controller, plugin);
}

static inline struct AHIAudioCtrl *ahi_handle(struct ahi_controller *ahi)
{
	return &ahi->audio->ctrl.ahiac_AudioCtrl;
}

/* Allocates the audio unless it is; frees it unless a direction is in use. */
int ahi_acquire(struct ahi_controller *ahi, enum direction direction,
		const struct drender_format *wanted);
void ahi_release(struct ahi_controller *ahi);

int ahi_stream_open(struct ahi_controller *ahi, enum direction direction);
int ahi_stream_start(struct plugin *plugin, enum direction direction);
void ahi_stream_close(struct ahi_controller *ahi, enum direction direction);
void ahi_stream_init_hooks(struct ahi_controller *ahi);

void ahi_restore_controls(struct ahi_controller *ahi);
int ahi_controls_get(struct plugin *plugin, unsigned int number,
		     struct drender_mixer_channel *channel);
int ahi_controls_set(struct plugin *plugin, unsigned int number, int32_t gain,
		     int32_t mute);

#endif
