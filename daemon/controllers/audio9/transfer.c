// SPDX-License-Identifier: MIT
/* Moving blocks to and from an audio(9) driver, in either of its two styles. */
#include "daemon/controllers/audio9/audio9.h"

struct mutex {
	pthread_mutex_t nesting;
};

struct mutex audio_lock = { PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP };

void mtx_enter(struct mutex *mutex)
{
	pthread_mutex_lock(&mutex->nesting);
}

void mtx_leave(struct mutex *mutex)
{
	pthread_mutex_unlock(&mutex->nesting);
}

static void block_done(void *argument);

static struct plugin_pcm *pcm_of(struct audio9_ring *ring)
{
	return &ring->driver->plugin.pcms[ring->direction];
}

static uint8_t *block_at(struct audio9_ring *ring, unsigned int block)
{
	return ring->memory + (size_t)block * ring->block_bytes;
}

static size_t block_frames(struct audio9_ring *ring)
{
	return ring->block_bytes / pcm_of(ring)->frame_bytes;
}

static bool is_triggered(const struct audio9_ring *ring)
{
	const struct audio_hw_if *hw = &ring->driver->hw;

	return ring->direction == PLAYBACK ? hw->trigger_output :
					     hw->trigger_input;
}

static void fill_block(struct audio9_ring *ring, unsigned int block)
{
	ring->sound_frames[block] = plugin_pcm_take(pcm_of(ring),
						    block_at(ring, block),
						    block_frames(ring));
}

/* Context: under audio_lock. */
static int start_block(struct audio9_ring *ring)
{
	const struct audio_hw_if *hw = &ring->driver->hw;
	bool plays = ring->direction == PLAYBACK;
	int result;

	ring->in_start = true;
	result = (plays ? hw->start_output :
			  hw->start_input)(ring->driver->hdl,
					   block_at(ring, ring->current),
					   ring->block_bytes, block_done, ring);
	ring->in_start = false;
	if (result)
		ring->running = false;
	return audio9_result(plays ? "start_output" : "start_input", result);
}

static void advance(struct audio9_ring *ring)
{
	unsigned int done = ring->current;
	struct plugin_pcm *pcm = pcm_of(ring);
	int err;

	if (ring->direction == PLAYBACK) {
		size_t played = ring->sound_frames[done];

		fill_block(ring, done);
		plugin_pcm_played(pcm, played);
	} else {
		plugin_pcm_give(pcm, block_at(ring, done), block_frames(ring));
	}
	ring->current = (done + 1) % ring->blocks;

	err = is_triggered(ring) ? 0 : start_block(ring);
	if (err)
		plugin_pcm_fail(pcm, err);
}

/*
 * The driver's interrupt callback.  One that comes from inside a start method
 * is left to the plug-in's thread, or the two would recurse without end.
 */
static void block_done(void *argument)
{
	struct audio9_ring *ring = argument;

	mtx_enter(&audio_lock);
	if (ring->running && ring->in_start) {
		ring->block_owed = true;
		plugin_wake(&ring->driver->plugin);
	} else if (ring->running) {
		advance(ring);
	}
	mtx_leave(&audio_lock);
}

void audio9_woken(struct plugin *plugin)
{
	for (enum direction way = PLAYBACK; way < DIRECTIONS; way++) {
		struct audio9_ring *ring = &to_audio9(plugin)->rings[way];

		if (atomic_exchange(&ring->block_owed, false))
			block_done(ring);
	}
}

static int trigger(struct audio9_ring *ring)
{
	const struct audio_hw_if *hw = &ring->driver->hw;
	bool plays = ring->direction == PLAYBACK;
	int result = (plays ? hw->trigger_output : hw->trigger_input)(
		ring->driver->hdl, ring->memory, block_at(ring, ring->blocks),
		ring->block_bytes, block_done, ring, &ring->params);

	return audio9_result(plays ? "trigger_output" : "trigger_input",
			     result);
}

int audio9_start(struct plugin *plugin, enum direction direction)
{
	struct audio9_ring *ring = &to_audio9(plugin)->rings[direction];
	int err = 0;

	mtx_enter(&audio_lock);
	for (unsigned int i = 0; direction == PLAYBACK && i < ring->blocks; i++)
		fill_block(ring, i);
	ring->current = 0;
	ring->running = true;
	if (!is_triggered(ring))
		err = start_block(ring);
	mtx_leave(&audio_lock);

	if (is_triggered(ring))
		err = trigger(ring);
	ring->needs_halt = !err;
	return err;
}

void audio9_halt(struct audio9_ring *ring)
{
	const struct audio_hw_if *hw = &ring->driver->hw;

	mtx_enter(&audio_lock);
	ring->running = false;
	ring->block_owed = false;
	mtx_leave(&audio_lock);

	if (ring->needs_halt && ring->direction == PLAYBACK)
		hw->halt_output(ring->driver->hdl);
	else if (ring->needs_halt)
		hw->halt_input(ring->driver->hdl);
	ring->needs_halt = false;
}
