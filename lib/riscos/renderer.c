// SPDX-License-Identifier: MIT
/* DigitalRenderer's SWIs. */
#include <unistd.h>

#include "lib/riscos/renderer-defaults.h"
#include "lib/riscos/renderer-session.h"
#include "lib/riscos/swi.h"

#define STATE_RESTORE 64
#define MAX_BUFFERS (1 << 20)
#define DEFAULT_PERIOD_US 45

static _kernel_oserror *not_active(void)
{
	return swi_error(ERROR_INACTIVE, "Digital renderer not activated.");
}

static _kernel_oserror *require_active(void)
{
	return session_update() ?: session.queue ? NULL : not_active();
}

/* A buffer that is part-filled counts, but not on its own. */
static uint32_t buffers_waiting(void)
{
	uint64_t written = session.queue->written;
	uint32_t whole = written / session.size - session.taken / session.size;

	return whole ? whole + (written % session.size != 0) : 0;
}

/* A session whose daemon has gone does not stand in the way of a new one. */
static _kernel_oserror *require_inactive(void)
{
	if (session.queue && queue_update(session.queue))
		session_end(false);
	if (session.queue)
		return swi_error(ERROR_ACTIVE,
				 "Digital Renderer is already active.");
	return NULL;
}

static _kernel_oserror *bad_buffer_size(void)
{
	return swi_error(ERROR_BUFFER_SIZE,
			 "Bad buffer size (must be multiple of 16).");
}

static _kernel_oserror *bad_rate(void)
{
	return swi_error(ERROR_RATE, "No sample rate found");
}

/* Turns a rate into a period in microseconds, or the other way. */
static uint32_t million_over(uint32_t value)
{
	return (1000000 + value / 2) / value;
}

static _kernel_oserror *prepare_call_back(struct swi_call *call,
					  struct session *wanted)
{
	_kernel_oserror *error = swi_routine(call, 3, &wanted->fill);

	if (error)
		return error;
	if (wanted->size > MAX_CALLBACK_BYTES / wanted->channels)
		return swi_error(ERROR_MEMORY, "Couldn't claim enough memory.");
	wanted->mode = CALLING_BACK;
	vidc_fill_tables(wanted->fill.workspace);
	return NULL;
}

static _kernel_oserror *activate(struct swi_call *call)
{
	struct session wanted = {
		.state = DRState_Active,
		.channels = vidc_round_channels(swi_word(call, 0) & 0xFF),
		.size = swi_word(call, 1),
		.period_us = swi_word(call, 2) ?: DEFAULT_PERIOD_US,
	};
	_kernel_oserror *error = require_inactive();

	if (error)
		return error;
	if (swi_int(call, 1) <= 0 || wanted.size % 16)
		return bad_buffer_size();
	wanted.rate = million_over(wanted.period_us);
	if (wanted.rate < DRENDER_MIN_RATE || wanted.rate > DRENDER_MAX_RATE)
		return bad_rate();
	if (swi_int(call, 0) & DRActivate_Callback)
		error = prepare_call_back(call, &wanted);
	return error ?: session_begin(&wanted);
}

static _kernel_oserror *activate_16(struct swi_call *call)
{
	struct session wanted = {
		.state = DRState_Active | DRState_16bit,
		.channels = swi_word(call, 0),
		.size = swi_word(call, 1),
		.rate = clamp64(swi_int(call, 2), DRENDER_MIN_RATE,
				DRENDER_MAX_RATE),
	};
	_kernel_oserror *error = require_inactive();

	if (error)
		return error;
	if (wanted.channels != 1 && wanted.channels != 2)
		return swi_error(
			ERROR_CHANNELS,
			"Number of channels must be 1 or 2 in 16bit mode");
	if (swi_int(call, 1) <= 0)
		return bad_buffer_size();
	if (swi_int(call, 2) <= 0)
		return bad_rate();
	if (swi_word(call, 3) & DRActivate_Restore)
		wanted.state |= STATE_RESTORE;
	return session_begin(&wanted);
}

static _kernel_oserror *activate_auto(struct swi_call *call)
{
	struct swi_call attempt = *call;

	swi_set(&attempt, 3, DRActivate_Restore);
	if (!activate_16(&attempt))
		return NULL;
	if (swi_int(call, 2) <= 0)
		return require_inactive() ?: bad_rate();
	swi_set(&attempt, 0, swi_word(call, 0) & 0xFF);
	swi_set(&attempt, 2, million_over(swi_word(call, 2)));
	return activate(&attempt);
}

/* What the program can see waiting is cut; what it cannot is played. */
static _kernel_oserror *deactivate(struct swi_call *call)
{
	bool broken;

	session_stop_calling_back();
	broken = session_update();
	if (!session.queue)
		return not_active();
	renderer.buffers = 0;
	session_end(!broken &&
		    (session.mode != STREAMING || !buffers_waiting()));
	return NULL;
}

/* On RISC OS the sound that has left the ring outlives its program. */
__attribute__((destructor)) static void deactivate_at_exit(void)
{
	if (!queue_lock_at_exit(&renderer.lock))
		return;
	if (session.queue && session.queue->process == getpid() &&
	    session.mode != CALLING_BACK)
		deactivate(NULL);
	pthread_mutex_unlock(&renderer.lock);
}

static _kernel_oserror *set_paused(bool paused)
{
	_kernel_oserror *error = require_active();

	if (error || paused == session.queue->paused)
		return error;
	session.clock_ns = monotonic_ns() - session.clock_ns;
	queue_pause(session.queue, paused);
	return queue_error(session.queue);
}

static _kernel_oserror *pause_sound(struct swi_call *call)
{
	return set_paused(true);
}

static _kernel_oserror *resume_sound(struct swi_call *call)
{
	return set_paused(false);
}

static _kernel_oserror *get_tables(struct swi_call *call)
{
	_kernel_oserror *error = require_active();
	struct workspace *workspace;

	if (error)
		return error;
	workspace = swi_workspace(call);
	if (!workspace)
		return call->fault;
	/* The call-back may be reading them. */
	if (workspace != session.fill.workspace)
		vidc_fill_tables(workspace);
	swi_set_address(call, 0, workspace_address(call->guest, lin_to_log));
	swi_set_address(call, 1, workspace_address(call->guest, log_scale));
	return NULL;
}

static _kernel_oserror *read_state(struct swi_call *call)
{
	_kernel_oserror *error = session_update();
	uint32_t state = session.state;

	if (session.queue && session.queue->paused)
		state |= DRState_Paused;
	if (session.queue && (session.mode != POLLING ||
			      session.taken == session.queue->written))
		state |= DRState_NeedData;
	swi_set(call, 0, state);
	return error;
}

static _kernel_oserror *give_buffer(struct swi_call *call, bool linear)
{
	_kernel_oserror *error = require_active();
	size_t count = (size_t)session.size * session.channels;
	const void *samples;

	if (error)
		return error;
	if (session.mode == CALLING_BACK)
		return not_active();
	samples = swi_input(call, 0, count << linear);
	if (!samples)
		return call->fault;
	session.buffers_given++;
	session.state &= ~DRState_Overflow;
	/* A program that never polls must not fill the memory. */
	if (session.queue->written - session.taken < session.rate)
		session_add(samples, count, linear);
	return queue_error(session.queue);
}

static _kernel_oserror *new_sample(struct swi_call *call)
{
	return give_buffer(call, false);
}

static _kernel_oserror *new_16_bit_sample(struct swi_call *call)
{
	return give_buffer(call, true);
}

/* A dry stream stands still, yet RISC OS counts its silent buffers too. */
static uint64_t buffers_filled(void)
{
	int64_t ns = session.clock_ns;

	if (session.mode != STREAMING)
		return session.taken / session.size - session.buffers_primed;
	if (!session.queue->paused)
		ns = monotonic_ns() - ns;
	return max64(session.taken, scale64(ns, session.rate, NSEC_PER_SEC)) /
	       session.size;
}

static _kernel_oserror *buffer_statistics(struct swi_call *call)
{
	_kernel_oserror *error = session_update();

	swi_set(call, 0, session.queue ? buffers_filled() : 0);
	swi_set(call, 1, session.buffers_given);
	return error;
}

static _kernel_oserror *num_buffers(struct swi_call *call)
{
	int32_t wanted = swi_int(call, 0);

	if (wanted > MAX_BUFFERS) {
		swi_set(call, 0, -1);
		return NULL;
	}
	swi_set(call, 0, wanted > 0 ? (uint32_t)wanted : renderer.buffers);
	if (wanted >= 0)
		renderer.buffers = wanted;
	if (wanted > 0 && session.queue && session.mode != CALLING_BACK) {
		session.mode = STREAMING;
		session_pace();
	}
	return NULL;
}

static bool is_streaming(void)
{
	return session.queue && session.mode == STREAMING && renderer.buffers;
}

/* In samples over all channels. */
static size_t ring_room(void)
{
	int64_t end =
		(int64_t)(session.taken / session.size + renderer.buffers) *
		session.size;

	return max64(0, (end - (int64_t)session.queue->written) *
					session.channels -
				session.level_count);
}

/* Short enough to notice a Pause or Deactivate from another thread. */
static void wait_for_room(void)
{
	int64_t frames = session.size - session.taken % session.size;
	struct timespec delay =
		ns_to_timespec(clamp64(frames * NSEC_PER_SEC / session.rate,
				       NSEC_PER_MSEC, 20 * NSEC_PER_MSEC));

	pthread_mutex_unlock(&renderer.lock);
	nanosleep(&delay, NULL);
	pthread_mutex_lock(&renderer.lock);
}

static _kernel_oserror *stream(struct swi_call *call, bool linear)
{
	size_t count = max64(0, swi_int(call, 1));
	_kernel_oserror *error = session_update();
	const char *samples;

	if (error || !count || !is_streaming())
		return error;
	samples = swi_input(call, 0, count << linear);
	if (!samples)
		return call->fault;
	while (!error && is_streaming()) {
		size_t part = min64(count, ring_room());
		bool dropping = !(renderer.flags & DRStream_OverBlock) ||
				session.queue->paused;

		session_add(samples, part, linear);
		session_pace();
		samples += part << linear;
		count -= part;
		if (!count || dropping)
			return queue_error(session.queue);
		if (!part)
			wait_for_room();
		error = session_update();
	}
	return error;
}

static _kernel_oserror *stream_samples(struct swi_call *call)
{
	return stream(call, false);
}

static _kernel_oserror *stream_16_bit_samples(struct swi_call *call)
{
	return stream(call, true);
}

static _kernel_oserror *stream_statistics(struct swi_call *call)
{
	_kernel_oserror *error = session_update();

	swi_set(call, 0, is_streaming() ? buffers_waiting() : 0);
	return error;
}

static _kernel_oserror *change_stream_flags(struct swi_call *call)
{
	uint32_t before = renderer.flags;

	renderer.flags = (before & swi_word(call, 1)) ^ swi_word(call, 0);
	swi_set(call, 0, before);
	if (session.mode == STREAMING)
		session_pace();
	return NULL;
}

static _kernel_oserror *get_frequency(struct swi_call *call)
{
	_kernel_oserror *error = session_update();

	swi_set(call, 0, session.rate);
	return error;
}

static void swap_sides(struct frame *frames, size_t count)
{
	for (size_t i = 0; i < count; i++)
		frames[i] = (struct frame){ frames[i].right, frames[i].left };
}

static _kernel_oserror *change_sample_format(struct swi_call *call)
{
	_kernel_oserror *error = session_update();
	uint32_t format = swi_word(call, 0) ?: renderer.format;
	bool swaps = (format == DRFORMAT_S16LR) !=
		     (renderer.format == DRFORMAT_S16LR);

	if (swaps && is_16_bit() && session.channels == 2 &&
	    queue_left(session.queue)) {
		swap_sides(session.recent, session.size);
		swap_sides(queue_unplayed(session.queue),
			   queue_left(session.queue));
		queue_restart(session.queue, session.rate);
	}
	renderer.format = format;
	swi_set(call, 0, format);
	return error;
}

static const struct swi swis[] = {
	SWI(DigitalRenderer_Activate, activate),
	SWI(DigitalRenderer_Deactivate, deactivate),
	SWI(DigitalRenderer_Pause, pause_sound),
	SWI(DigitalRenderer_Resume, resume_sound),
	SWI(DigitalRenderer_GetTables, get_tables),
	SWI(DigitalRenderer_ReadState, read_state),
	SWI(DigitalRenderer_NewSample, new_sample),
	SWI(DigitalRenderer_New16BitSample, new_16_bit_sample),
	SWI(DigitalRenderer_BufferStatistics, buffer_statistics),
	SWI(DigitalRenderer_NumBuffers, num_buffers),
	SWI(DigitalRenderer_StreamSamples, stream_samples),
	SWI(DigitalRenderer_Stream16BitSamples, stream_16_bit_samples),
	SWI(DigitalRenderer_StreamStatistics, stream_statistics),
	SWI(DigitalRenderer_StreamFlags, change_stream_flags),
	SWI(DigitalRenderer_SetDefaults, renderer_set_defaults),
	SWI(DigitalRenderer_Activate16, activate_16),
	SWI(DigitalRenderer_GetFrequency, get_frequency),
	SWI(DigitalRenderer_ActivateAuto, activate_auto),
	SWI(DigitalRenderer_SampleFormat, change_sample_format),
	{ 0 },
};

const struct module digital_renderer_module = {
	.title = "DigitalRenderer",
	.chunk = DigitalRenderer_Activate,
	.swis = swis,
	.lock = &renderer.lock,
	.bad_swi_error = ERROR_BAD_SWI,
};
