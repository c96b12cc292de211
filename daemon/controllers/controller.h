/* SPDX-License-Identifier: MIT */
/*
 * A controller is somewhere that sound can go to or come from: an ALSA device,
 * a WAV file, a plug-in driver.  A PCM is one direction of it, while open.
 *
 * Every operation that fails returns a negative errno through failed(), with
 * text that names the cause and the remedy.
 */
#ifndef DAEMON_CONTROLLERS_CONTROLLER_H
#define DAEMON_CONTROLLERS_CONTROLLER_H

#include <poll.h>
#include <drender/drender.h>

#include "common/list.h"

enum direction {
	PLAYBACK,
	CAPTURE,
	DIRECTIONS,
};

/*
 * Frames since the PCM was opened.  Played never goes back, and time lost in an
 * underrun does not count: played <= writable <= end.
 */
struct pcm_position {
	int64_t played; /* have left the buffer */
	int64_t writable; /* first that can be changed; end if none can */
	int64_t end; /* have been written; falls if the device lost some */
	int64_t latency; /* from the buffer to the listener, if that is known */
};

struct pcm;

/*
 * Context: the audio thread, which must not allocate, log or wait, except for
 * close(), which the main thread calls once that thread has ended.  After any
 * error the PCM is closed and its streams move to another controller.
 */
struct pcm_ops {
	/* Playback.  Recovers from an underrun or a suspend by itself. */
	int (*position)(struct pcm *pcm, struct pcm_position *position);
	/*
	 * Playback.  The span starts between the latest writable and end, and
	 * stops by played + buffer_frames.  Frames after it stay as they were.
	 */
	int (*write)(struct pcm *pcm, int64_t at, const void *data,
		     size_t frames);
	/* Playback.  Follows each batch of writes; starts a stopped device. */
	int (*commit)(struct pcm *pcm);
	/* Capture.  Returns the frames that were ready; starts the device. */
	ssize_t (*read)(struct pcm *pcm, void *data, size_t frames);
	void (*close)(struct pcm *pcm);
};

/*
 * The audio thread comes by on a timer of its own, at the latest when a third of
 * the buffer is left to play or has been recorded.  It closes a PCM that has not
 * moved for two seconds.
 */
struct pcm {
	const struct pcm_ops *ops;
	struct drender_format format;
	uint32_t buffer_frames;
	/* Also wakes the audio thread, edge-triggered; fd is -1 for none. */
	struct pollfd wake;
	uint32_t underruns; /* or overruns; the main thread logs them */
};

struct controller;

/* Context: the main thread, perhaps while the audio thread uses a PCM. */
struct controller_ops {
	/*
	 * Gets as near to wanted as it can; sample 0 asks for the widest.  The
	 * PCM's format says what it got, and may leave its map at zero.
	 */
	int (*open)(struct controller *controller, enum direction direction,
		    const struct drender_format *wanted, struct pcm **pcm);
	/* The rest are optional.  As drender_get_rates(); absent: any rate. */
	int (*get_rates)(struct controller *controller, uint32_t *rates,
			 size_t capacity);
	/* As drender_mixer_get() and drender_mixer_set(). */
	int (*mixer_get)(struct controller *controller, unsigned int number,
			 struct drender_mixer_channel *channel);
	int (*mixer_set)(struct controller *controller, int category,
			 unsigned int index, int32_t gain, int32_t mute);
	/* Frees it.  Its PCMs have been closed. */
	void (*destroy)(struct controller *controller);
};

/* Without a choice, the usable controller of the highest rank is the default. */
enum controller_rank {
	RANK_NEVER,
	RANK_LAST_RESORT,
	RANK_LOOPBACK,
	RANK_DIGITAL,
	RANK_USB,
	RANK_BUILT_IN,
	RANK_REQUESTED, /* named on the command line */
};

struct engine;

struct controller {
	const struct controller_ops *ops;
	char id[DRENDER_NAME_SIZE]; /* printable ASCII without spaces or commas */
	char name[DRENDER_NAME_SIZE];
	uint32_t flags; /* DRENDER_DEVICE_PLAYS, _RECORDS, _USB, _HDMI */
	int alsa_card; /* -1 for none */
	int alsa_device;
	enum controller_rank rank;
	bool failure_is_final; /* its streams fail instead of moving away */
	bool rate_is_fixed; /* opening it again would not change its rate */

	/* The rest belongs to the router. */
	struct list_head node;
	struct engine *engine[DIRECTIONS];
};

/* Names a zeroed controller after "KIND:ARGUMENT"; it is on no ALSA card. */
void controller_init(struct controller *controller,
		     const struct controller_ops *ops, const char *kind,
		     const char *argument);

/* Makes the controller that "--output" names. */
int controller_new(const char *description, struct controller **controller);

/* The rates that a listing offers, ascending. */
extern const uint32_t common_rates[13];

/* How far ahead a device that can rewind is filled. */
#define LONG_BUFFER_MS 300

/* How near its pointer such a device may be written to: 64 frames at 48 kHz. */
static inline int64_t rewind_margin(uint32_t rate)
{
	return max64(rate / 750, 32);
}

/*
 * Each makes a controller from what follows the colon in "--output KIND:ARG",
 * and fills in all but the rank.
 */
int alsa_controller_new(const char *pcm_name, struct controller **controller);
int wav_controller_new(const char *path, struct controller **controller);
int null_controller_new(const char *unused, struct controller **controller);
int audio9_controller_new(const char *path, struct controller **controller);
int ahi_controller_new(const char *path, struct controller **controller);

/* The mixer of an ALSA controller's card; it holds no handle between calls. */
int alsa_mixer_get(struct controller *controller, unsigned int number,
		   struct drender_mixer_channel *channel);
int alsa_mixer_set(struct controller *controller, int category,
		   unsigned int index, int32_t gain, int32_t mute);

#endif
