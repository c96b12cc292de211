/* SPDX-License-Identifier: MIT */
/*
 * libdrender: play and record through drenderd.
 *
 * A call that fails returns a negative errno value, and drender_last_error()
 * then gives the cause and the remedy in one line.  Every call is thread-safe;
 * a handle must not be closed while another thread is using it.
 *
 * A structure that starts with "size" may grow in later releases.  Zero it and
 * set size to its sizeof.  Zero always asks for the default.
 */
#ifndef DRENDER_DRENDER_H
#define DRENDER_DRENDER_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DRENDER_MAX_CHANNELS 8
#define DRENDER_MIN_RATE 1000
#define DRENDER_MAX_RATE 768000
#define DRENDER_NAME_SIZE 128

const char *drender_version(void);

/* The text of this thread's latest failure, valid until its next one. */
const char *drender_last_error(void);

/* Sample formats.  Channels are always interleaved. */

enum drender_sample {
	DRENDER_U8 = 1,
	DRENDER_S8,
	DRENDER_S16_LE,
	DRENDER_S16_BE,
	DRENDER_U16_LE,
	DRENDER_U16_BE,
	DRENDER_S24_3LE, /* packed in three bytes */
	DRENDER_S24_3BE,
	DRENDER_S24_LE, /* in the low three bytes of four */
	DRENDER_S24_BE,
	DRENDER_S32_LE,
	DRENDER_S32_BE,
	DRENDER_F32_LE, /* full scale is 1.0 */
	DRENDER_F32_BE,
	DRENDER_F64_LE,
	DRENDER_F64_BE,
	DRENDER_MU_LAW, /* G.711 */
	DRENDER_A_LAW,
	DRENDER_VIDC, /* Acorn's 8-bit logarithmic: RISC OS format 1 */
	DRENDER_S16_RL, /* S16_LE, right channel first: RISC OS format 2 */
};

/* Each value is one more than its bit number in a WAV channel mask. */
enum drender_speaker {
	DRENDER_FRONT_LEFT = 1,
	DRENDER_FRONT_RIGHT,
	DRENDER_FRONT_CENTRE,
	DRENDER_LOW_FREQUENCY,
	DRENDER_BACK_LEFT,
	DRENDER_BACK_RIGHT,
	DRENDER_LEFT_OF_CENTRE,
	DRENDER_RIGHT_OF_CENTRE,
	DRENDER_BACK_CENTRE,
	DRENDER_SIDE_LEFT,
	DRENDER_SIDE_RIGHT,
	DRENDER_TOP_CENTRE,
	DRENDER_TOP_FRONT_LEFT,
	DRENDER_TOP_FRONT_CENTRE,
	DRENDER_TOP_FRONT_RIGHT,
	DRENDER_TOP_BACK_LEFT,
	DRENDER_TOP_BACK_CENTRE,
	DRENDER_TOP_BACK_RIGHT,
};

/*
 * An all-zero map means the order that FLAC and WAV use for that many channels.
 * A single channel plays on both front speakers at full level.
 */
struct drender_format {
	uint32_t sample; /* enum drender_sample */
	uint32_t rate; /* Hz */
	uint32_t channels;
	uint8_t map[DRENDER_MAX_CHANNELS]; /* enum drender_speaker */
};

/* Both give 0 or NULL for a sample format that does not exist. */
size_t drender_frame_bytes(const struct drender_format *format);
const char *drender_sample_name(enum drender_sample sample);

/*
 * Sets "rate", "channels" or "format" from text as people type it: "44.1k",
 * "stereo", "S16_LE", "s16le", or RISC OS's 1, 2 and 3.  Returns -ENOENT for
 * any other key and -EINVAL for a bad value.
 */
int drender_format_set(struct drender_format *format, const char *key,
		       const char *value);

/* Streams */

struct drender_stream;

enum drender_stream_flags {
	DRENDER_CAPTURE = 1 << 0, /* read the input */
	DRENDER_MONITOR = 1 << 1, /* read what the output plays */
	DRENDER_NONBLOCK = 1 << 2, /* return -EAGAIN instead of waiting */
	DRENDER_PAUSED = 1 << 3, /* start paused */
	DRENDER_GATEWAY = 1 << 4, /* in listings: opened on someone's behalf */
};

/*
 * Whom a gateway such as drenderfs acts for.  The daemon believes this only
 * from root or from its own user.
 */
struct drender_user {
	uint32_t uid;
	uint32_t gid;
	uint32_t pid;
	uint32_t group_count;
	const uint32_t *groups;
};

struct drender_params {
	uint32_t size;
	uint32_t flags; /* enum drender_stream_flags */
	/* A reader may leave fields at 0: S16_LE, as the device is running. */
	struct drender_format format;
	uint32_t queue_frames; /* default: 1 s; at most 10 s */
	uint32_t period_frames; /* room, or data, that ends a wait */
	uint32_t start_frames; /* to queue before sound starts or restarts */
	float volume_db;
	const char *name; /* shown in listings */
	const char *device; /* ID or name; default: follow the daemon's */
	const struct drender_user *on_behalf_of;
};

enum drender_state {
	DRENDER_STATE_IDLE, /* nothing is queued */
	DRENDER_STATE_RUNNING,
	DRENDER_STATE_PAUSED,
	DRENDER_STATE_NO_DEVICE, /* keeping its queue until one appears */
	DRENDER_STATE_STOPPED,
};

/* Counts are in frames, since the stream was opened or last dropped. */
struct drender_status {
	uint32_t size;
	uint32_t id; /* as in listings and control lines */
	uint32_t state; /* enum drender_state */
	struct drender_format format;
	uint32_t queue_frames;
	uint32_t period_frames;
	uint32_t queued; /* in the queue now */
	uint32_t available; /* can be written, or read, without waiting */
	uint32_t delay; /* between the program and the converter */
	uint32_t underruns; /* gaps that were heard; for a reader, overruns */
	uint64_t transferred; /* written or read by the program */
	uint64_t position; /* played or recorded */
	uint64_t lost; /* oldest frames that a slow reader missed */
};

/*
 * Errors that end a stream: -EPIPE, the daemon has gone; -ECANCELED, it was
 * stopped; others, such as -ENOSPC, come from its output.
 */
int drender_stream_open(struct drender_stream **result,
			const struct drender_params *params);

/* Fades out what is still queued; drain first to hear it.  NULL is allowed. */
void drender_stream_close(struct drender_stream *stream);

/*
 * Each returns the frames that it moved.  That is all of them unless the stream
 * is non-blocking, a signal handler ran (-EINTR if none were moved), or an
 * error came part of the way through, which the next call then returns.
 */
ssize_t drender_stream_write(struct drender_stream *stream, const void *data,
			     size_t frames);
ssize_t drender_stream_read(struct drender_stream *stream, void *data,
			    size_t frames);

/*
 * Waits until all that was written has been played; writing may then go on.  A
 * non-blocking stream returns -EAGAIN: poll, then call again.
 */
int drender_stream_drain(struct drender_stream *stream);

/* Discards the queue and sets the counts to zero. */
int drender_stream_drop(struct drender_stream *stream);

/* Ends the stream, and any wait that another thread is in, with -ECANCELED. */
int drender_stream_stop(struct drender_stream *stream);

/* These are heard at once, whatever is queued, through a 5 ms ramp. */
int drender_stream_pause(struct drender_stream *stream, int paused);
int drender_stream_set_volume(struct drender_stream *stream, float db);
/* Linear factors from 0 to 16, on top of the volume. */
int drender_stream_set_gains(struct drender_stream *stream, float left,
			     float right);

/*
 * Frames written from now on have this format, and follow those already queued
 * with no gap.  Zero for queue_frames keeps the queue's length in time.  With
 * eight formats still queued this waits, or returns -EAGAIN.
 */
int drender_stream_set_format(struct drender_stream *stream,
			      const struct drender_format *format,
			      uint32_t queue_frames);

void drender_stream_set_nonblock(struct drender_stream *stream, int nonblock);

/*
 * Cheap enough to poll.  It fills in the status even when it returns the error
 * that ended the stream.
 */
int drender_stream_status(struct drender_stream *stream,
			  struct drender_status *status);

/*
 * A descriptor to poll for POLLIN, in either direction.  It is readable when a
 * period can be moved, a non-blocking drain is complete, or the stream has
 * ended.  Never read it or close it.  Its number stays the same for life.
 */
int drender_stream_fd(struct drender_stream *stream);

/*
 * Returns the frames that can be moved now.  If that is less than a period the
 * descriptor stops being readable, as it does after a transfer that leaves less.
 */
ssize_t drender_stream_available(struct drender_stream *stream);

/*
 * After -EPIPE, joins a restarted daemon and queues again what had not been
 * played.  It does not wait for the daemon: call again if it fails.  With
 * epoll, remove the descriptor first and add it again afterwards.
 */
int drender_stream_reconnect(struct drender_stream *stream);

/*
 * Called on a thread of the library's with one period to fill, or just read.  It
 * returns the frames that it dealt with; fewer than it was given is the end.  It
 * must not close its own stream.
 */
typedef size_t drender_callback(void *context, void *data, size_t frames);

int drender_stream_start(struct drender_stream *stream,
			 drender_callback *callback, void *context);

/* Waits until the callback has ended and its sound has been played. */
int drender_stream_join(struct drender_stream *stream);

/* The daemon.  A connection survives a restart of the daemon. */

struct drender;

/* on_behalf_of is usually NULL. */
int drender_connect(struct drender **daemon,
		    const struct drender_user *on_behalf_of);
void drender_disconnect(struct drender *daemon);

/*
 * Carries out control lines, such as "volume 111", "defaults rate=48000",
 * "device ID", "stream 3 pause" or "save".  If any is bad, none takes effect.
 */
int drender_control(struct drender *daemon, const char *lines, size_t length);

/* The control lines that give the present state.  The caller frees them. */
int drender_describe(struct drender *daemon, char **lines);

struct drender_settings {
	uint32_t size;
	struct drender_format raw; /* what data without a header is played as */
	uint32_t raw_rate; /* 0 when raw.rate comes from raw_period_us */
	uint32_t raw_period_us;
	uint32_t raw_buffers;
	uint32_t raw_buffer_frames;
	uint32_t volume; /* 1 to 127; the gain is 2^((volume - 127) / 16) */
	uint32_t sound_on;
	uint32_t mono;
	uint32_t linger_ms;
	uint32_t lead_in_ms;
	char device[DRENDER_NAME_SIZE]; /* the choice; "" is automatic */
	char input[DRENDER_NAME_SIZE];
};

int drender_get_settings(struct drender *daemon,
			 struct drender_settings *settings);

/* Strings are as their client gave them: escape them before showing them. */
struct drender_stream_info {
	uint32_t size;
	uint32_t id;
	uint32_t flags; /* DRENDER_CAPTURE, DRENDER_MONITOR, DRENDER_GATEWAY */
	uint32_t state; /* enum drender_state */
	uint32_t uid;
	uint32_t pid;
	struct drender_format format;
	uint32_t queued_ms;
	uint32_t queue_ms;
	uint32_t underruns;
	float volume_db;
	float peak[2]; /* left and right, just now; full scale is 1.0 */
	uint32_t reserved;
	uint64_t position;
	uint64_t lost;
	char name[DRENDER_NAME_SIZE];
	char device[DRENDER_NAME_SIZE];
	char process[16];
};

/* Replaces info with the stream after info->id.  Returns 1, or 0 at the end. */
int drender_next_stream(struct drender *daemon,
			struct drender_stream_info *info);

enum drender_device_flags {
	DRENDER_DEVICE_PLAYS = 1 << 0,
	DRENDER_DEVICE_RECORDS = 1 << 1,
	DRENDER_DEVICE_DEFAULT_OUTPUT = 1 << 2,
	DRENDER_DEVICE_DEFAULT_INPUT = 1 << 3,
	DRENDER_DEVICE_OPEN = 1 << 4,
	DRENDER_DEVICE_USB = 1 << 5,
	DRENDER_DEVICE_HDMI = 1 << 6,
};

struct drender_device_info {
	uint32_t size;
	uint32_t flags; /* enum drender_device_flags */
	int32_t alsa_card; /* -1 if it is not a sound card */
	int32_t alsa_device;
	struct drender_format format; /* of its output, while that is open */
	char id[DRENDER_NAME_SIZE]; /* survives renumbering and replugging */
	char name[DRENDER_NAME_SIZE];
};

/* Counts from 0.  Returns 1, or 0 past the last device. */
int drender_get_device(struct drender *daemon, unsigned int index,
		       struct drender_device_info *info);

/* From here on, a NULL device is the default output. */

/* Stores up to capacity rates, ascending, in Hz.  Returns how many there are. */
int drender_get_rates(struct drender *daemon, const char *device,
		      uint32_t *rates, size_t capacity);

/* The hardware mixer, in the terms of RISC OS's SoundControl. */

enum drender_category {
	DRENDER_AUX_OUT = -4,
	DRENDER_LINE_OUT = -3,
	DRENDER_HEADPHONES = -2,
	DRENDER_SPEAKER = -1,
	DRENDER_SYSTEM = 0,
	DRENDER_MICROPHONE = 1,
	DRENDER_LINE_IN = 2,
	DRENDER_AUX_IN = 3,
};

enum drender_mixer_flags {
	DRENDER_MIXER_MUTED = 1 << 0,
	DRENDER_MIXER_CAN_MUTE = 1 << 1,
	DRENDER_MIXER_FIXED = 1 << 2, /* the gain cannot be changed */
	DRENDER_MIXER_MONO = 1 << 3,
};

/* Gains are in 1/16 dB. */
struct drender_mixer_channel {
	uint32_t size;
	int32_t category; /* enum drender_category */
	uint32_t index; /* among those of its category, from 0 */
	uint32_t flags; /* enum drender_mixer_flags */
	int32_t gain;
	int32_t min_gain;
	int32_t max_gain;
	int32_t step;
	char name[64];
};

/* Counts from 0.  Returns 1, or 0 past the last channel. */
int drender_mixer_get(struct drender *daemon, const char *device,
		      unsigned int number,
		      struct drender_mixer_channel *channel);

#define DRENDER_KEEP INT32_MIN

/*
 * Gain is rounded to the nearest that the channel has.  Gain or mute may be
 * DRENDER_KEEP.  -ENODEV: no such device.  -ENOENT: no such channel.
 */
int drender_mixer_set(struct drender *daemon, const char *device,
		      enum drender_category category, unsigned int index,
		      int32_t gain, int32_t mute);

#ifdef __cplusplus
}
#endif

#endif
