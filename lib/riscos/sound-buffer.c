// SPDX-License-Identifier: MIT
/*
 * SharedSoundBuffer, and the part of StreamManager that feeds it.  One handle
 * serves both.  Each stream goes to the daemon at its own rate.
 */
#include <stdlib.h>

#include "common/list.h"
#include "lib/riscos/queue.h"
#include "lib/riscos/swi.h"

#define FRAME_BYTES sizeof(struct frame)
#define DEFAULT_RATE 44100
#define PLAY BIT(0)

struct buffer {
	struct list_head node;
	uint32_t handle; /* 0 after StreamEnd */
	struct queue *queue;
	uint32_t limit; /* bytes; 0 for none */
	uint8_t odd_bytes[FRAME_BYTES]; /* a frame that is not complete yet */
	size_t odd_count;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(buffers);
static uint32_t last_handle;

static void close_buffer(struct buffer *buffer, bool play_out)
{
	struct queue *queue = buffer->queue;

	list_del(&buffer->node);
	free(buffer);
	queue_close(queue, play_out);
}

static struct buffer *find_ended(bool even_if_playing)
{
	struct buffer *buffer;

	list_for_each_entry(buffer, &buffers, node)
		if (!buffer->handle &&
		    (even_if_playing || buffer->queue->error))
			return buffer;
	return NULL;
}

static void close_ended(bool even_if_playing)
{
	struct buffer *buffer;

	while ((buffer = find_ended(even_if_playing)))
		close_buffer(buffer, true);
}

/* On RISC OS an ended stream outlives its program. */
__attribute__((destructor)) static void finish_at_exit(void)
{
	if (!queue_lock_at_exit(&lock))
		return;
	close_ended(true);
	pthread_mutex_unlock(&lock);
}

/* The stream whose handle is in R0, up to date; NULL sets call->fault. */
static struct buffer *named_buffer(struct swi_call *call)
{
	struct buffer *buffer;

	list_for_each_entry(buffer, &buffers, node) {
		if (buffer->handle && buffer->handle == swi_word(call, 0)) {
			queue_update(buffer->queue);
			return buffer;
		}
	}
	call->fault = swi_error(DRENDER_RISCOS_ERRNO + EBADF,
				"Bad stream handle");
	return NULL;
}

static _kernel_oserror *open_stream(struct swi_call *call)
{
	char name[DRENDER_NAME_SIZE] = "SharedSoundBuffer";
	struct buffer *buffer;
	_kernel_oserror *error;

	close_ended(false);
	if (call->r[1] && !swi_string(call, 1, name, sizeof(name), 31))
		return call->fault;
	buffer = calloc(1, sizeof(*buffer));
	if (!buffer)
		return swi_error(DRENDER_RISCOS_ERRNO + ENOMEM,
				 "Out of memory");
	error = queue_open(&buffer->queue, &lock, name, DEFAULT_RATE);
	if (error) {
		free(buffer);
		return error;
	}
	buffer->handle = ++last_handle;
	list_add_tail(&buffer->node, &buffers);
	swi_set(call, 0, buffer->handle);
	return NULL;
}

static _kernel_oserror *close_stream(struct swi_call *call)
{
	struct buffer *buffer = named_buffer(call);

	if (!buffer)
		return call->fault;
	close_buffer(buffer, !queue_left(buffer->queue));
	return NULL;
}

static _kernel_oserror *stream_end(struct swi_call *call)
{
	struct buffer *buffer = named_buffer(call);

	if (!buffer)
		return call->fault;
	buffer->handle = 0;
	buffer->queue->ending = true;
	queue_pause(buffer->queue, false);
	return queue_error(buffer->queue);
}

static _kernel_oserror *add_block(struct swi_call *call)
{
	struct buffer *buffer = named_buffer(call);
	size_t bytes = max64(0, swi_int(call, 2)), whole, odd;
	const uint8_t *from = buffer ? swi_input(call, 1, bytes) : NULL;
	uint8_t *to;

	if (!from)
		return call->fault;
	if (buffer->queue->error)
		return queue_error(buffer->queue);
	if (buffer->limit &&
	    queue_left(buffer->queue) * FRAME_BYTES + bytes > buffer->limit)
		return swi_error(DRENDER_RISCOS_ERRNO + ENOBUFS,
				 "The stream's buffer is full");
	odd = buffer->odd_count;
	whole = (odd + bytes) / FRAME_BYTES * FRAME_BYTES;
	if (whole) {
		to = (uint8_t *)queue_append(buffer->queue,
					     whole / FRAME_BYTES);
		if (!to)
			return queue_error(buffer->queue);
		memcpy(mempcpy(to, buffer->odd_bytes, odd), from, whole - odd);
		from += whole - odd;
		bytes -= whole - odd;
		odd = 0;
	}
	memcpy(buffer->odd_bytes + odd, from, bytes);
	buffer->odd_count = odd + bytes;
	queue_flush(buffer->queue);
	return queue_error(buffer->queue);
}

static _kernel_oserror *set_volume(struct swi_call *call)
{
	struct buffer *buffer = named_buffer(call);
	uint32_t volume = swi_word(call, 1);

	if (!buffer)
		return call->fault;
	queue_set_gains(buffer->queue, (float)(volume >> 16) / 0xFFFF,
			(float)(volume & 0xFFFF) / 0xFFFF);
	return queue_error(buffer->queue);
}

static _kernel_oserror *set_rate(struct swi_call *call)
{
	uint32_t rate = (swi_word(call, 1) + RATE_UNITS / 2ULL) / RATE_UNITS;
	struct buffer *buffer = named_buffer(call);

	if (!buffer)
		return call->fault;
	if (rate < DRENDER_MIN_RATE || rate > DRENDER_MAX_RATE)
		return swi_error(ERROR_BAD_PARAMETERS,
				 "Bad sample rate %u Hz: give it in Hz * 1024",
				 rate);
	if (rate != buffer->queue->rate)
		queue_restart(buffer->queue, rate);
	return queue_error(buffer->queue);
}

static _kernel_oserror *set_limit(struct swi_call *call)
{
	struct buffer *buffer = named_buffer(call);

	if (!buffer)
		return call->fault;
	buffer->limit = swi_word(call, 1);
	return queue_error(buffer->queue);
}

static _kernel_oserror *statistics(struct swi_call *call)
{
	struct buffer *buffer = named_buffer(call);

	if (!buffer)
		return call->fault;
	swi_set(call, 0, buffer->queue->written * FRAME_BYTES);
	swi_set(call, 1, buffer->queue->played * FRAME_BYTES);
	return queue_error(buffer->queue);
}

static _kernel_oserror *pause_stream(struct swi_call *call)
{
	struct buffer *buffer = named_buffer(call);

	if (!buffer)
		return call->fault;
	queue_pause(buffer->queue, !(swi_word(call, 1) & PLAY));
	return queue_error(buffer->queue);
}

static _kernel_oserror *flush(struct swi_call *call)
{
	struct buffer *buffer = named_buffer(call);

	if (!buffer)
		return call->fault;
	buffer->odd_count = 0;
	queue_discard(buffer->queue);
	return queue_error(buffer->queue);
}

static _kernel_oserror *return_stream_handle(struct swi_call *call)
{
	return named_buffer(call) ? NULL : call->fault;
}

static const struct swi buffer_swis[] = {
	SWI(SharedSoundBuffer_OpenStream, open_stream),
	SWI(SharedSoundBuffer_CloseStream, close_stream),
	SWI(SharedSoundBuffer_AddBlock, add_block),
	SWI(SharedSoundBuffer_Volume, set_volume),
	SWI(SharedSoundBuffer_SampleRate, set_rate),
	SWI(SharedSoundBuffer_SetBuffer, set_limit),
	SWI(SharedSoundBuffer_BufferStats, statistics),
	SWI(SharedSoundBuffer_Pause, pause_stream),
	SWI(SharedSoundBuffer_StreamEnd, stream_end),
	SWI(SharedSoundBuffer_Flush, flush),
	SWI(SharedSoundBuffer_ReturnStreamHandle, return_stream_handle),
	{ 0 },
};

const struct module shared_sound_buffer_module = {
	.title = "SharedSoundBuffer",
	.chunk = SharedSoundBuffer_OpenStream,
	.swis = buffer_swis,
	.lock = &lock,
};

static const struct swi manager_swis[] = {
	SWI(StreamManager_AddBlock, add_block),
	SWI(StreamManager_SetBuffer, set_limit),
	SWI(StreamManager_BufferStats, statistics),
	SWI(StreamManager_Flush, flush),
	{ 0 },
};

const struct module stream_manager_module = {
	.title = "StreamManager",
	.chunk = StreamManager_AddBlock & -SWI_CHUNK_SIZE,
	.swis = manager_swis,
	.lock = &lock,
};
