// SPDX-License-Identifier: MIT
#include "lib/riscos/fill.h"
#include "lib/riscos/handlers.h"
#include "lib/riscos/queue.h"
#include "lib/riscos/system.h"

#define USUAL_RATE 48000

struct handlers handlers = {
	.lock = PTHREAD_MUTEX_INITIALIZER,
	.buffer_frames = 224,
	.driver_volume = FULL_VOLUME,
};

static struct queue *output;
static const struct handler *running;
static pthread_cond_t returned = PTHREAD_COND_INITIALIZER;
static __thread bool in_handler;
static int64_t hold_until_ns;

_kernel_oserror *handlers_set_rate(uint32_t hz)
{
	struct rates rates;
	_kernel_oserror *error = system_rates(NULL, &rates);

	if (!error)
		handlers.rate = rates.hz[rates_nearest(&rates, hz)];
	return error;
}

/* An output that is running already saves resampling by keeping its rate. */
_kernel_oserror *handlers_know_rate(void)
{
	struct controller current;

	if (handlers.rate)
		return NULL;
	if (controller_find(NULL, &current, NULL))
		return handlers_set_rate(USUAL_RATE);
	return handlers_set_rate(current.device.format.rate ?: USUAL_RATE);
}

uint32_t handlers_period(void)
{
	return min64((1000000LL << STEP_BITS) / handlers.rate, UINT32_MAX);
}

uint32_t handler_step(const struct handler *handler)
{
	if (!handler->rate)
		return BIT(STEP_BITS);
	return min64(((int64_t)handler->rate << STEP_BITS) /
			     ((int64_t)handlers.rate * RATE_UNITS),
		     UINT32_MAX);
}

static uint32_t volume_of(const struct handler *handler)
{
	uint32_t own = handler->volume, driver = handlers.driver_volume;

	if (driver == FULL_VOLUME)
		return own;
	return ((own >> 16) * (driver >> 16) & 0xFFFF0000) |
	       (own & 0xFFFF) * (driver & 0xFFFF) >> 16;
}

static _kernel_swi_regs registers_for(const struct handler *handler,
				      size_t bytes, bool has_sound)
{
	intptr_t buffer = workspace_address(handler->routine.guest,
					    handler_frames);
	uint32_t volume = volume_of(handler);
	uint32_t flags = has_sound ? HANDLER_MIX : 0;

	if (handler->type == HANDLER_LINEAR)
		flags = HANDLER_ZEROED;
	else if (volume != FULL_VOLUME)
		flags |= HANDLER_SCALED | (volume ? 0 : HANDLER_MUTED);
	return (_kernel_swi_regs){ {
		handler->parameter,
		buffer,
		buffer + (intptr_t)bytes,
		(int32_t)flags,
		(int32_t)(handlers.rate * RATE_UNITS),
		(int32_t)handlers_period(),
		(int32_t)handler_step(handler),
		(int32_t)volume,
		fill_table_address(handler->routine.guest),
	} };
}

static void run_handler(const struct handler *handler, uint32_t *frames,
			size_t count, bool has_sound)
{
	size_t bytes = count * sizeof(*frames);
	_kernel_swi_regs registers = registers_for(handler, bytes, has_sound);
	struct routine routine = handler->routine;

	memcpy(routine.workspace->handler_frames, frames, bytes);
	running = handler;
	in_handler = true;
	pthread_mutex_unlock(&handlers.lock);
	routine_run(&routine, &registers);
	pthread_mutex_lock(&handlers.lock);
	in_handler = false;
	running = NULL;
	pthread_cond_broadcast(&returned);
	memcpy(frames, routine.workspace->handler_frames, bytes);
}

/*
 * A program sets a new handler's rate and volume straight after installing it,
 * and counts on doing so before the first interrupt.
 */
static void hold_for_new_handler(void)
{
	hold_until_ns = monotonic_ns() + queue_lead(handlers.rate) / 6 *
						 NSEC_PER_SEC / handlers.rate;
}

/* The thread of a queue that is closing may still be in a handler. */
static void wait_for_turn(void)
{
	while (running || monotonic_ns() < hold_until_ns) {
		struct timespec until = ns_to_timespec(hold_until_ns);

		if (running)
			pthread_cond_wait(&returned, &handlers.lock);
		else
			pthread_cond_clockwait(&returned, &handlers.lock,
					       CLOCK_MONOTONIC, &until);
	}
}

static bool is_due(const struct handler *handler, int type)
{
	return handler->routine.address && handler->type == type;
}

static void fill_buffer(struct queue *queue)
{
	uint32_t frames[MAX_HANDLER_FRAMES] = { 0 };
	size_t count = handlers.buffer_frames;
	bool has_sound = false;
	struct frame *to;

	wait_for_turn();
	if (queue->rate != handlers.rate) {
		queue_set_rate(queue, handlers.rate);
		queue->low_water = queue_lead(queue->rate);
	}
	for (int type = HANDLER_LINEAR; type <= HANDLER_PROCESS; type++) {
		for (size_t i = 0; i < ARRAY_SIZE(handlers.slots); i++) {
			const struct handler *handler = &handlers.slots[i];

			if (is_due(handler, type))
				wait_for_turn();
			if (!is_due(handler, type) || queue->closing)
				continue;
			run_handler(handler, frames, count, has_sound);
			has_sound = true;
		}
	}
	to = queue_append(queue, count);
	for (size_t i = 0; to && i < count; i++)
		to[i] = (struct frame){ (int16_t)(frames[i] >> 16),
					(int16_t)frames[i] };
}

static _kernel_oserror *open_output(void)
{
	_kernel_oserror *error = handlers_know_rate();

	error = error ?:
			queue_open(&output, &handlers.lock, "SharedSound",
				   handlers.rate);
	if (error)
		return error;
	output->refill = fill_buffer;
	output->low_water = queue_lead(handlers.rate);
	queue_flush(output);
	return NULL;
}

/* What the handlers have made is as good as heard, for all that they know. */
static void close_output(void)
{
	struct queue *queue = output;

	output = NULL;
	queue_close(queue, true);
}

static bool any_installed(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(handlers.slots); i++)
		if (handlers.slots[i].routine.address)
			return true;
	return false;
}

uint32_t handlers_underruns(void)
{
	return output && !queue_update(output) ? output->underruns : 0;
}

_kernel_oserror *handlers_check(void)
{
	return output && queue_update(output) ? queue_error(output) : NULL;
}

_kernel_oserror *handlers_revive(void)
{
	if (output && queue_update(output))
		close_output();
	return !output && any_installed() ? open_output() : NULL;
}

_kernel_oserror *handler_install(struct handler *slot,
				 const struct handler *handler)
{
	_kernel_oserror *error;

	*slot = *handler;
	fill_table_prepare(&handler->routine);
	error = handlers_revive();
	if (error)
		*slot = (struct handler){ 0 };
	else if (monotonic_ns() >= hold_until_ns)
		hold_for_new_handler();
	return error;
}

void handler_remove(struct handler *slot)
{
	*slot = (struct handler){ 0 };
	while (running == slot && !in_handler)
		pthread_cond_wait(&returned, &handlers.lock);
	if (!any_installed())
		close_output();
}
