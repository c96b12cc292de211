// SPDX-License-Identifier: MIT
/* SoundChannels and SoundScheduler: the system volume, and one voice, a beep. */
#include <math.h>

#include "lib/riscos/swi.h"
#include "lib/riscos/system.h"
#include "lib/riscos/vidc.h"

#define MAX_VOLUME 127
#define BEEP_RATE 48000
#define RAMP_SECONDS 0.005
#define FRAMES_PER_TICK (BEEP_RATE / 20)
#define FOREVER 255
#define MIDDLE_C_HZ 261.6256

struct note {
	struct queue *queue;
	double level; /* up to VIDC_PEAK */
	double cycles; /* in each frame */
	uint64_t frames;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct note notes[VIDC_CHANNELS];

static _kernel_oserror *volume(struct swi_call *call)
{
	uint32_t wanted = swi_word(call, 0) & MAX_VOLUME;
	struct drender_settings settings;
	_kernel_oserror *error = system_settings(&settings);

	if (error)
		return error;
	swi_set(call, 0, settings.volume);
	return wanted ? system_control("volume %u", wanted) : NULL;
}

static _kernel_oserror *sound_log(struct swi_call *call)
{
	swi_set(call, 0, vidc_from_s16((int16_t)(swi_int(call, 0) >> 16)));
	return NULL;
}

/* The daemon applies the system volume, so there is nothing to scale by. */
static _kernel_oserror *log_scale(struct swi_call *call)
{
	swi_set(call, 0, swi_word(call, 0) & 0xFF);
	return NULL;
}

/* From -15, loudest, to 0 as on the BBC Micro; or &100 plus a 7-bit logarithm. */
static double level_of(int16_t amplitude)
{
	int magnitude = 0;

	if (amplitude >= 0x100)
		magnitude = amplitude & MAX_VOLUME;
	else if (amplitude < 0)
		magnitude = MAX_VOLUME - 4 * (15 + (int)max64(amplitude, -15));
	return vidc_to_linear(magnitude << 1);
}

/* In quarter semitones, in 4096ths of an octave, or as a step of the phase. */
static double hertz_of(uint16_t pitch)
{
	if (pitch < 0x100)
		return MIDDLE_C_HZ * exp2((pitch - 53) / 48.0);
	if (pitch < 0x8000)
		return MIDDLE_C_HZ * exp2((pitch - 0x4000) / 4096.0);
	return (pitch - 0x8000) * 22050.0 / 65536;
}

static void synthesize(struct queue *queue)
{
	unsigned int channel = 0;
	const struct note *note;
	uint64_t at = queue->written;
	struct frame *to;
	size_t count;

	while (notes[channel].queue != queue)
		channel++;
	note = &notes[channel];
	count = min64(note->frames - at, FRAMES_PER_TICK);
	to = queue_append(queue, count);
	for (size_t i = 0; to && i < count; i++, at++) {
		double ramp = fmin((double)min64(at, note->frames - at) /
					   (RAMP_SECONDS * BEEP_RATE),
				   1);
		int level =
			(int)lrint(note->level * ramp *
				   sin(2 * M_PI * note->cycles * (double)at));

		to[i] = vidc_mix(&level, channel, 1);
	}
	if (queue->written == note->frames) {
		queue->refill = NULL;
		queue->ending = true;
	}
}

/* Another thread may start a note while the lock is dropped. */
static void silence(struct note *note)
{
	while (note->queue) {
		struct queue *queue = note->queue;

		note->queue = NULL;
		queue_close(queue, false);
	}
}

/* On RISC OS a beep outlives its program. */
__attribute__((destructor)) static void finish_at_exit(void)
{
	if (!queue_lock_at_exit(&lock))
		return;
	for (struct note *note = notes; note < notes + VIDC_CHANNELS; note++) {
		struct queue *queue = note->queue;

		note->queue = NULL;
		queue_close(queue, queue && queue->ending);
	}
	pthread_mutex_unlock(&lock);
}

static _kernel_oserror *play_note(uint32_t channel, int16_t amplitude,
				  uint16_t pitch, uint16_t ticks)
{
	_kernel_oserror *error;
	struct note *note;

	if (channel < 1 || channel > VIDC_CHANNELS)
		return swi_error(ERROR_BAD_PARAMETERS, "Bad sound channel %u",
				 channel);
	note = &notes[channel - 1];
	silence(note);
	note->level = level_of(amplitude);
	note->cycles = hertz_of(pitch) / BEEP_RATE;
	note->frames = ticks >= FOREVER ? INT64_MAX : ticks * FRAMES_PER_TICK;
	if (!note->level || !ticks)
		return NULL;
	error = queue_open(&note->queue, &lock, "WaveSynth-Beep", BEEP_RATE);
	if (error)
		return error;
	note->queue->refill = synthesize;
	note->queue->low_water = BEEP_RATE;
	while (ticks < FOREVER && note->queue->refill && !note->queue->error)
		synthesize(note->queue);
	queue_flush(note->queue);
	return queue_error(note->queue);
}

static _kernel_oserror *control(struct swi_call *call)
{
	return play_note(swi_word(call, 0), (int16_t)swi_word(call, 1),
			 swi_word(call, 2), swi_word(call, 3));
}

static _kernel_oserror *control_packed(struct swi_call *call)
{
	uint32_t first = swi_word(call, 0), second = swi_word(call, 1);

	return play_note(first & 0xFFFF, (int16_t)(first >> 16), second,
			 second >> 16);
}

static const struct swi channel_swis[] = {
	SWI(Sound_Volume, volume),
	SWI(Sound_SoundLog, sound_log),
	SWI(Sound_LogScale, log_scale),
	SWI(Sound_InstallVoice, NULL),
	SWI(Sound_RemoveVoice, NULL),
	SWI(Sound_AttachVoice, NULL),
	SWI(Sound_ControlPacked, control_packed),
	SWI(Sound_Tuning, NULL),
	SWI(Sound_Pitch, NULL),
	SWI(Sound_Control, control),
	SWI(Sound_AttachNamedVoice, NULL),
	SWI(Sound_ReadControlBlock, NULL),
	SWI(Sound_WriteControlBlock, NULL),
	{ 0 },
};

const struct module sound_channels_module = {
	.title = "SoundChannels",
	.chunk = Sound_Volume,
	.swis = channel_swis,
	.lock = &lock,
};

static const struct swi scheduler_swis[] = {
	SWI(Sound_QInit, NULL),
	SWI(Sound_QSchedule, NULL),
	SWI(Sound_QRemove, NULL),
	SWI(Sound_QFree, NULL),
	SWI(Sound_QSDispatch, NULL),
	SWI(Sound_QTempo, NULL),
	SWI(Sound_QBeat, NULL),
	SWI(Sound_QInterface, NULL),
	{ 0 },
};

const struct module sound_scheduler_module = {
	.title = "SoundScheduler",
	.chunk = Sound_QInit,
	.swis = scheduler_swis,
};
