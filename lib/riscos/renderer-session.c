// SPDX-License-Identifier: MIT
#include <stdio.h>
#include <stdlib.h>

#include "lib/riscos/renderer-session.h"

#define MAX_BUFFER_FRAMES (1 << 20)

struct renderer renderer = {
	.lock = PTHREAD_MUTEX_INITIALIZER,
	.flags = DRStream_OverrunNull | DRStream_IssueUpCall,
};

struct session session;

static pthread_cond_t call_back_returned = PTHREAD_COND_INITIALIZER;
static unsigned int call_backs_running;
static __thread bool in_call_back;

void session_end(bool play_out)
{
	struct queue *queue = session.queue;

	free(session.recent);
	session = (struct session){ 0 };
	queue_close(queue, play_out);
}

_kernel_oserror *session_update(void)
{
	struct queue *queue = session.queue;

	if (!queue)
		return NULL;
	if (queue_update(queue) == -ECANCELED) {
		renderer.buffers = 0;
		session_end(false);
		return NULL;
	}
	if (!queue->paused)
		session.taken = clamp64(queue->played + session.slack,
					session.taken, queue->written);
	return queue_error(queue);
}

static int level_of(const void *samples, size_t index, bool linear)
{
	const uint8_t *bytes = samples;
	int16_t sample;

	if (!linear)
		return is_16_bit() ? vidc_to_s16(bytes[index]) :
				     vidc_to_linear(bytes[index]);
	memcpy(&sample, bytes + index * sizeof(sample), sizeof(sample));
	return is_16_bit() ? sample : vidc_to_linear(vidc_from_s16(sample));
}

static struct frame frame_of(const int *levels)
{
	int16_t first = (int16_t)levels[0];
	int16_t last = (int16_t)levels[session.channels - 1];

	if (!is_16_bit())
		return vidc_mix(levels, 0, session.channels);
	if (renderer.format == DRFORMAT_S16LR)
		return (struct frame){ first, last };
	return (struct frame){ last, first };
}

void session_add(const void *samples, size_t count, bool linear)
{
	struct queue *queue = session.queue;
	size_t place = queue->written % session.size;
	struct frame *to;

	to = queue_append(queue,
			  (session.level_count + count) / session.channels);
	for (size_t i = 0; to && i < count; i++) {
		session.levels[session.level_count++] = level_of(samples, i,
								 linear);
		if (session.level_count < session.channels)
			continue;
		session.level_count = 0;
		*to = frame_of(session.levels);
		session.recent[place] = *to++;
		place = place + 1 < session.size ? place + 1 : 0;
	}
	queue_flush(queue);
}

static void repeat_buffer(struct queue *queue)
{
	uint64_t start = queue->written;
	struct frame *to = queue_append(queue, session.size);

	for (size_t i = 0; to && i < session.size; i++)
		to[i] = session.recent[(start + i) % session.size];
	session.taken = queue->written;
}

static void cover_underrun(struct queue *queue)
{
	repeat_buffer(queue);
	session.state |= DRState_Overflow;
}

static void call_back(struct queue *queue)
{
	struct routine fill = session.fill;
	uint8_t *buffer = fill.workspace->callback_samples;
	int bytes = (int)(session.size * session.channels);
	_kernel_swi_regs registers = { {
		workspace_address(fill.guest, callback_samples),
		workspace_address(fill.guest, lin_to_log),
		bytes,
	} };

	call_backs_running++;
	in_call_back = true;
	pthread_mutex_unlock(&renderer.lock);
	if (fill.guest)
		routine_run(&fill, &registers);
	else
		((void (*)(uint8_t *, const uint8_t *, int))fill.address)(
			buffer, fill.workspace->lin_to_log, bytes);
	pthread_mutex_lock(&renderer.lock);
	in_call_back = false;
	call_backs_running--;
	pthread_cond_broadcast(&call_back_returned);
	if (!queue->closing)
		session_add(buffer, bytes, false);
}

void session_stop_calling_back(void)
{
	if (session.mode == CALLING_BACK)
		session.queue->refill = NULL;
	while (call_backs_running && !in_call_back)
		pthread_cond_wait(&call_back_returned, &renderer.lock);
}

void session_pace(void)
{
	struct queue *queue = session.queue;
	int64_t lead = queue_lead(session.rate);

	queue->refill = cover_underrun;
	queue->last_resort = session.mode != CALLING_BACK;
	queue->low_water = lead / 4;
	session.slack = lead + session.size;
	if (session.mode == CALLING_BACK) {
		queue->refill = call_back;
		queue->low_water = lead;
	} else if (session.mode == STREAMING) {
		session.slack = max64(0, lead - ((int64_t)renderer.buffers -
						 1) * session.size);
		if (renderer.flags & DRStream_OverrunNull || !queue->written)
			queue->refill = NULL;
	}
	queue_flush(queue);
}

/* *DRenderStatus reads the details back from the stream's name. */
static _kernel_oserror *open_queue(struct session *wanted)
{
	char name[DRENDER_NAME_SIZE];
	_kernel_oserror *error;

	snprintf(name, sizeof(name),
		 "DigitalRenderer channels=%u size=%u buffers=%u period=%u",
		 wanted->channels, wanted->size, renderer.buffers,
		 wanted->period_us);
	error = queue_open(&wanted->queue, &renderer.lock, name, wanted->rate);
	if (error)
		error->errnum = wanted->period_us ? ERROR_CANNOT_START :
						    ERROR_NO_16_BIT;
	return error;
}

_kernel_oserror *session_begin(struct session *wanted)
{
	_kernel_oserror *error;

	if (wanted->size <= MAX_BUFFER_FRAMES)
		wanted->recent = calloc(wanted->size, sizeof(*wanted->recent));
	if (!wanted->recent)
		return swi_error(ERROR_MEMORY, "Couldn't claim enough memory.");
	error = open_queue(wanted);
	if (error) {
		free(wanted->recent);
		return error;
	}
	if (wanted->mode == POLLING && renderer.buffers)
		wanted->mode = STREAMING;
	wanted->clock_ns = monotonic_ns();
	session = *wanted;
	renderer.format = is_16_bit() ? DRFORMAT_S16RL : DRFORMAT_8ULAW;
	session_pace();

	/* Silence first, so that the first buffer is no more urgent than the rest. */
	while (session.mode == POLLING && !session.queue->error &&
	       session.queue->written < session.slack) {
		repeat_buffer(session.queue);
		session.buffers_primed++;
	}
	queue_flush(session.queue);
	return NULL;
}
