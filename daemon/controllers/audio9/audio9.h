/* SPDX-License-Identifier: MIT */
/*
 * The upper layer of OpenBSD's audio(9).
 *
 * Context: the plug-in's thread, except for a ring's interrupt callback.
 */
#ifndef DAEMON_CONTROLLERS_AUDIO9_AUDIO9_H
#define DAEMON_CONTROLLERS_AUDIO9_AUDIO9_H

#include <dev/audio_if.h>

#include "daemon/controllers/plugin/plugin.h"

#define AUDIO9_PLAY_BLOCKS 2

struct audio9;

/* The buffer of one direction, which the driver goes round block by block. */
struct audio9_ring {
	struct audio9 *driver;
	enum direction direction;
	uint8_t *memory;
	size_t size; /* bytes */

	struct audio_params params;
	struct drender_format format;
	int block_bytes;
	unsigned int blocks;
	bool in_use;
	bool needs_halt;

	/* Under audio_lock */
	bool running;
	bool in_start; /* start_output() or start_input() has not returned */
	atomic_bool block_owed; /* the driver called back during that */
	unsigned int current; /* block */
	size_t sound_frames[AUDIO9_PLAY_BLOCKS]; /* the rest is padding */
};

/* One line of "drender mixer": a level, a switch, or one member of a choice. */
struct audio9_channel {
	char name[64];
	int category;
	int level; /* the index of a value control, or -1 */
	int level_count;
	int selector; /* the index of an enum or set, or -1 */
	int selector_type;
	int heard; /* the ord or mask that lets sound through */
	int muted; /* an ord that does not */
	bool has_muted;
};

struct audio9 {
	struct plugin plugin;
	struct audio_hw_if hw;
	void *hdl;
	struct device self, child;
	const char *missing; /* the method that audio_attach_mi() lacked */
	bool attached, needs_detach;
	int props;
	int mode; /* AUMODE_PLAY, AUMODE_RECORD; 0 while closed */
	struct audio9_ring rings[DIRECTIONS];
	struct audio9_channel *channels;
	size_t channel_count;
};

static inline struct audio9 *to_audio9(struct plugin *plugin)
{
	return container_of(plugin, struct audio9, plugin);
}

static inline int audio9_mode_of(enum direction direction)
{
	return direction == PLAYBACK ? AUMODE_PLAY : AUMODE_RECORD;
}

/* Turns what a method returned into 0, or an error with its text. */
int audio9_result(const char *method, int result);
int audio9_commit(struct audio9 *driver);

/* Agrees on each open direction's parameters and blocks. */
int audio9_negotiate(struct audio9 *driver,
		     const struct drender_format *wanted);

int audio9_start(struct plugin *plugin, enum direction direction);
void audio9_halt(struct audio9_ring *ring);
void audio9_woken(struct plugin *plugin);

int audio9_mixer_scan(struct audio9 *driver);
int audio9_mixer_get(struct plugin *plugin, unsigned int number,
		     struct drender_mixer_channel *channel);
int audio9_mixer_set(struct plugin *plugin, unsigned int number, int32_t gain,
		     int32_t mute);

#endif
