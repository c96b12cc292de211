/* SPDX-License-Identifier: MIT */
/*
 * What the audio(9) and AHI controllers share: keeping a driver that someone
 * else wrote at arm's length.
 *
 * Three kinds of thread meet here.  Each plug-in has a thread that makes every
 * call into its driver; the main thread waits for that only so long, and then
 * abandons the plug-in, memory and all.  The driver's own threads stand for its
 * interrupts.  They and the audio thread share nothing but a queue of frames.
 */
#ifndef DAEMON_CONTROLLERS_PLUGIN_PLUGIN_H
#define DAEMON_CONTROLLERS_PLUGIN_PLUGIN_H

#include <limits.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

#include "common/error.h"
#include "daemon/controllers/controller.h"

#define PLUGIN_MAX_RATES 256

struct plugin;

/* Counts are frames since it was opened. */
struct plugin_pcm {
	struct pcm pcm;
	struct plugin *plugin;
	uint8_t *ring; /* NULL while closed */
	size_t frame_bytes;
	uint8_t silence[DRENDER_MAX_CHANNELS * sizeof(int32_t)]; /* a frame */

	_Atomic int64_t queued, taken, played;
	pthread_mutex_t capture_lock; /* the audio thread only ever tries it */
	bool starved; /* the driver's */
	atomic_uint xruns;

	atomic_bool start_wanted;
	bool started; /* the plug-in thread's */
	_Atomic int64_t heard_ns; /* from the driver */
	atomic_int error; /* set after error_text */
	char error_text[ERROR_TEXT_SIZE];
};

/* Context: the plug-in's thread.  Errors are reported through failed(). */
struct plugin_ops {
	const char *kind;
	size_t size; /* of the structure that starts with struct plugin */

	/* Sets the controller's flags.  Any detach() follows, even on failure. */
	int (*attach)(struct plugin *plugin, const char *options);
	void (*detach)(struct plugin *plugin);

	/* Calls plugin_pcm_prepare().  close() follows, even on failure. */
	int (*open)(struct plugin *plugin, enum direction direction,
		    const struct drender_format *wanted);
	int (*start)(struct plugin *plugin, enum direction direction);
	void (*close)(struct plugin *plugin, enum direction direction);

	/* Returns 1, or 0 past the last channel.  The index is filled in later. */
	int (*mixer_get)(struct plugin *plugin, unsigned int number,
			 struct drender_mixer_channel *channel);
	/* Gain is in range, and each is DRENDER_KEEP unless the channel has it. */
	int (*mixer_set)(struct plugin *plugin, unsigned int number,
			 int32_t gain, int32_t mute);

	/* Optional.  Runs after plugin_wake(), and at other times. */
	void (*woken)(struct plugin *plugin);
};

/* Arguments and results live here, since a call may outlive its caller. */
struct plugin_call {
	int (*function)(struct plugin *plugin);
	int result;
	char error_text[ERROR_TEXT_SIZE];

	enum direction direction;
	struct drender_format wanted;
	unsigned int number;
	struct drender_mixer_channel channel;
	int32_t gain, mute;
};

struct plugin {
	struct controller controller;
	const struct plugin_ops *ops;
	char path[PATH_MAX];
	char options[64];
	void *object; /* never unloaded: the driver may have left a thread */
	struct plugin_pcm pcms[DIRECTIONS];

	/* attach() may fill these in; none means any rate. */
	uint32_t rates[PLUGIN_MAX_RATES];
	size_t rate_count;

	pthread_t thread;
	sem_t wake, answered;
	atomic_bool call_pending;
	struct plugin_call call;
	bool quitting; /* the plug-in thread's */
	bool abandoned; /* the main thread's */
};

/* The argument is FILE or FILE.so,OPTIONS. */
int plugin_new(const struct plugin_ops *ops, const char *argument,
	       struct controller **controller);

/* The plug-in whose thread this is, or NULL. */
struct plugin *plugin_self(void);

/* Context: any.  It never waits. */
void plugin_wake(struct plugin *plugin);

/* Context: the main thread.  What the function is for goes in an error. */
int plugin_thread_start(struct plugin *plugin);
int plugin_call(struct plugin *plugin, const char *what,
		int (*function)(struct plugin *plugin));
void plugin_close(struct plugin_pcm *pcm);

/* The queue */

/*
 * The driver holds up to held_frames that it has taken but not reported as
 * played, and may move burst_frames with no pause.
 */
int plugin_pcm_prepare(struct plugin_pcm *pcm,
		       const struct drender_format *format,
		       uint32_t held_frames, uint32_t burst_frames);
void plugin_pcm_release(struct plugin_pcm *pcm);

/* Context: one thread of the driver's at a time, from here on. */

/* Fills all of data, with silence if need be.  Returns the frames of sound. */
size_t plugin_pcm_take(struct plugin_pcm *pcm, void *data, size_t frames);
void plugin_pcm_played(struct plugin_pcm *pcm, size_t frames);
/* When there is no room, the oldest frames are dropped. */
void plugin_pcm_give(struct plugin_pcm *pcm, const void *data, size_t frames);
/* Ends the PCM with this thread's error text. */
void plugin_pcm_fail(struct plugin_pcm *pcm, int err);

/* The mixer.  Both driver models have linear levels; gains are in 1/16 dB. */

int32_t plugin_gain_of(double factor);
double plugin_factor_of(int32_t gain);

int plugin_mixer_get(struct controller *controller, unsigned int number,
		     struct drender_mixer_channel *channel);
int plugin_mixer_set(struct controller *controller, int category,
		     unsigned int index, int32_t gain, int32_t mute);

#endif
