/* SPDX-License-Identifier: MIT */
/*
 * An engine runs the streams of one direction of one controller.  While its PCM
 * is open it has an audio thread; while that is closed it has no timer at all,
 * and the main thread answers for it.
 *
 * The main thread alone adds, removes, allocates and frees.  It holds the lock
 * only to link or unlink things and to say what it wants of a stream.  The audio
 * thread holds the lock for each cycle.
 */
#ifndef DAEMON_MIXER_ENGINE_H
#define DAEMON_MIXER_ENGINE_H

#include <pthread.h>

#include "daemon/mixer/stream.h"

/* Following a lower rate would dull any music that joined in. */
#define LOWEST_FOLLOWED_RATE 44100

struct engine_settings {
	double gain;
	bool mono;
	uint32_t linger_ms;
	uint32_t lead_in_ms;
};

struct engine {
	struct controller *controller; /* NULL for streams that have no device */
	enum direction direction;
	int epoll_fd; /* wakes the audio thread, or has the PCM opened */
	int poke_fd; /* in epoll_fd, for the main thread to use */
	int notice_fd; /* tells the main thread of something to clear up */

	pthread_mutex_t lock;
	struct list_head streams;
	struct engine_settings settings;
	bool settings_changed;

	/* The rest holds while pcm is not NULL. */
	struct pcm *pcm;
	pthread_t thread;
	enum {
		ENGINE_RUN,
		ENGINE_FINISH,
		ENGINE_ABORT
	} order;
	bool thread_ended;
	int error;
	char error_text[ERROR_TEXT_SIZE];

	struct list_head buses;
	struct frame_ring tap; /* the device's sound, once anyone reads it */
	struct mix_matrix identity;
	struct ramp master;
	double *scratch[2];
	void *device_data; /* room for SCRATCH_SAMPLES */

	uint32_t asked_rate;
	bool may_follow;
	bool changing_rate; /* nothing more will start on this PCM */
	bool started;
	bool busy;

	/* Times, in the device's frames: heard <= played <= safe. */
	int64_t heard;
	int64_t played; /* or recorded */
	int64_t safe;
	int64_t end;
	int64_t lead_in;
	int64_t now_ns; /* when those were read */
	int64_t still_ns; /* how long we have waited for played to grow */
	int64_t busy_ns; /* when a stream last had work */
	int64_t joined_ns; /* when one was last added */
};

/* Context from here to the next such note: the main thread, without the lock. */

int engine_init(struct engine *engine, struct controller *controller,
		enum direction direction);
/* It must be closed and have no streams. */
void engine_destroy(struct engine *engine);

/*
 * If it may follow, an idle output ends its thread when a new sound would suit
 * another rate, so that it is opened again for that one.
 */
int engine_open(struct engine *engine, const struct drender_format *wanted,
		bool may_follow);

/*
 * Closes the PCM at once, or gently: when its streams have fallen silent and the
 * converter has had their last frames.  Returns what the PCM failed with, or 0.
 */
int engine_close(struct engine *engine, bool gently);

void engine_configure(struct engine *engine,
		      const struct engine_settings *settings);

int engine_add_stream(struct engine *engine, struct stream *stream);
/* The stream must be silent, or the engine closed. */
void engine_remove_stream(struct stream *stream);

/* Gives a stream its next voice, after dropping the others if asked to. */
int engine_add_voice(struct stream *stream, struct voice *voice, bool drop);

/* Takes one voice that has been played out of a stream; NULL if there is none. */
struct voice *engine_take_spent_voice(struct stream *stream);

/* It nests, so that several changes can reach the audio thread as one. */
void engine_lock(struct engine *engine);
void engine_unlock(struct engine *engine);

/* Has changes to its streams take effect, and their clients told. */
void engine_poke(struct engine *engine);

/* Context: the lock held, or the PCM closed. */

/* The first stream that has work for the device, or NULL. */
struct stream *engine_wanted_by(const struct engine *engine);

/* Takes in what has woken epoll_fd. */
void engine_listen(struct engine *engine);

/* The audio thread's body. */
void *engine_thread(void *argument);

/* Each returns the device frames until it must run again, or an error. */
int64_t playback_cycle(struct engine *engine);
int64_t capture_cycle(struct engine *engine);

/* Gives readers the tap up to played.  Returns the frames until the next is due. */
int64_t readers_feed(struct engine *engine);

#endif
