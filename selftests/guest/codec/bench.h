/* SPDX-License-Identifier: MIT */
/* A simulated card, worked as a user would: through ALSA, and by its plugs. */
#ifndef BENCH_H
#define BENCH_H

#include <alsa/asoundlib.h>

#include "trace.h"

#define PLAYBACK SND_PCM_STREAM_PLAYBACK
#define CAPTURE SND_PCM_STREAM_CAPTURE
#define SIM_DEVICE "/sys/devices/platform/snd-drender-sim"

/* Counts a fault and prints it, unless the condition holds.  Returns that. */
bool expect(bool condition, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
/* Returns how many there have been since the last call. */
unsigned int take_faults(void);
/* For what must work if anything is to be tested; exits. */
void require(bool condition, const char *what);

struct bench_case {
	const char *name;
	void (*run)(void);
};

#define BENCH_CASE(function)        \
	{                           \
#function, function \
	}

/* Runs each case, or the one that $CASE names, and exits. */
void bench_run(const struct bench_case *cases, size_t count,
	       bool may_log_errors);

/* Loads the modules. */
void bench_init(void);
void bench_add_dump(const char *path);
void bench_add_text(const char *text);
/* Sends the simulator a command.  Returns 0 or a negative error code. */
int bench_command(const char *format, ...)
	__attribute__((format(printf, 1, 2)));
/* Makes the card.  Its codecs stay awake, and power down with no delay. */
int bench_probe(void);
void bench_remove(void);
int bench_card(void);
snd_ctl_t *bench_ctl(void);

bool bench_has_codec(unsigned int addr);
/* The registers as they are now, valid until the next call. */
const struct sim_codec *bench_registers(unsigned int addr);

/* Lets codec 0 sleep and waits until it does, or wakes it and keeps it so. */
void bench_sleep(void);
void bench_wake(void);

/* Returns how many warnings or worse the kernel has logged since the last call. */
unsigned int bench_warnings(bool print);

bool bench_has_pcm(int device, snd_pcm_stream_t direction);
int bench_open(snd_pcm_t **pcm, int device, snd_pcm_stream_t direction);
int bench_prepare(snd_pcm_t *pcm, snd_pcm_format_t format,
		  unsigned int channels, unsigned int rate);

struct limits {
	unsigned int channels;
	unsigned int min_rate;
	unsigned int max_rate;
	bool wide; /* takes 32-bit samples */
};

/* Of an open PCM, for so many channels; 0 for any. */
struct limits bench_limits(snd_pcm_t *pcm, unsigned int channels);

/* Controls go by amixer's names: "name='Mic Boost Volume',index=1". */
bool control_exists(const char *id);
long control_get(const char *id);
long control_max(const char *id);
/* Sets every value.  Returns a negative error code if that fails. */
int control_set(const char *id, long number);
const char *control_item(const char *id, unsigned int item);
/* Calls a function for each control of the card. */
void control_for_each(void (*function)(const char *id, const char *name,
				       void *data),
		      void *data);
/* Waits for an event on a control.  Returns whether one came. */
bool control_await(const char *name);

#endif
