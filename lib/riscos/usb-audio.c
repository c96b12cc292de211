// SPDX-License-Identifier: MIT
/* USBAudio: a handle is a stream that is tied to one device. */
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include <drender/usb.h>

#include "common/list.h"
#include "common/text.h"
#include "lib/riscos/swi.h"
#include "lib/riscos/system.h"

#define MAX_DEVICES 128
#define FIRST_HANDLE 0x1000 /* above any that a filing system gives */
#define MAX_FRAME_BYTES (DRENDER_MAX_CHANNELS * 4)
#define FORMAT_PCM 1
#define WAIT_MS 100
#define RECHECK_NS (250 * NSEC_PER_MSEC)

enum {
	GBPB_WRITE = 2,
	GBPB_READ = 4
};

enum {
	ERROR_BAD_HANDLE = 0xDE,
	ERROR_NOT_FOR_READING = 0x413,
	ERROR_NOT_FOR_WRITING = 0xC1,
	ERROR_NO_DEVICE = 0x81F900,
	ERROR_NO_FORMAT = 0x81F901,
};

struct parameter_block {
	uint32_t rate;
	uint8_t bits;
	uint8_t sample_bytes;
	uint8_t channels;
	uint8_t format;
	uint32_t reserved;
	uint32_t buffer_bytes;
};

struct connection {
	struct list_head node;
	uint32_t handle;
	struct drender_stream *stream;
	uint32_t usb_number;
	int64_t seen_ns; /* when the device was last found plugged in */
	bool records;
	size_t frame_bytes;
	/* A transfer may end within a frame. */
	uint8_t split_frame[MAX_FRAME_BYTES];
	size_t split_at;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(connections);
static uint32_t next_handle = FIRST_HANDLE;

static _kernel_oserror *enumerate_devices(struct swi_call *call)
{
	char list[MAX_DEVICES * sizeof(",USB4294967295")] = "";
	uint32_t numbers[MAX_DEVICES];
	int count = drender_usb_list(numbers, MAX_DEVICES);
	size_t length = 0;

	for (int i = 0; i < count && i < MAX_DEVICES; i++)
		length += sprintf(list + length, "%sUSB%u", i ? "," : "",
				  numbers[i]);
	return swi_result(count) ?: swi_give(call, 0, list, length + 1);
}

static _kernel_oserror *read_device(struct swi_call *call,
				    const struct drender_usb **usb)
{
	char name[32], *end;
	int err = -ENODEV;

	if (!swi_string(call, 0, name, sizeof(name), ' '))
		return call->fault;
	if (!strncasecmp(name, "USB", 3)) {
		unsigned long number = strtoul(name + 3, &end, 10);

		if (!*end && number <= UINT32_MAX)
			err = drender_usb_read(usb, number);
	}
	if (err == -ENODEV)
		return swi_error(ERROR_NO_DEVICE,
				 "USB audio device %s not found", QUOTED(name));
	return swi_result(err);
}

static bool has_rate(const struct drender_usb_setting *setting, uint32_t rate)
{
	if (setting->flags & DRENDER_USB_RATE_RANGE)
		return rate >= setting->rates[0] && rate <= setting->rates[1];
	for (uint32_t i = 0; i < setting->rate_count; i++)
		if (setting->rates[i] == rate)
			return true;
	return false;
}

static const struct drender_usb_setting *
find_setting(const struct drender_usb *usb, const struct parameter_block *block,
	     bool records)
{
	const struct drender_usb_setting *setting;

	if (block->format != FORMAT_PCM || block->sample_bytes - 1U >= 4)
		return NULL;
	for (unsigned int i = 0; (setting = drender_usb_setting(usb, i)); i++)
		if (!(setting->flags & DRENDER_USB_RECORDS) == !records &&
		    setting->alsa_device >= 0 && setting->formats & BIT(0) &&
		    setting->channels == block->channels &&
		    setting->bits == block->bits &&
		    setting->subslot_bytes == block->sample_bytes &&
		    has_rate(setting, block->rate))
			break;
	return setting;
}

static _kernel_oserror *find_device(const struct drender_usb *usb,
				    const struct parameter_block *block,
				    bool records,
				    struct drender_device_info *device)
{
	const struct drender_usb_setting *setting = find_setting(usb, block,
								 records);
	struct drender *daemon;

	if (!setting)
		return swi_error(
			ERROR_NO_FORMAT,
			"USB%u cannot %s %u channels of %u bits in %u bytes at %u Hz",
			usb->number, records ? "record" : "play",
			block->channels, block->bits, block->sample_bytes,
			block->rate);
	return system_connect(&daemon) ?:
		       swi_result(drender_usb_device(daemon, usb, setting,
						     device));
}

static _kernel_oserror *connect_to(struct swi_call *call, uint32_t usb_number,
				   const char *device,
				   const struct parameter_block *block,
				   bool records)
{
	/* USB puts a sample in the top of its slot. */
	static const uint32_t samples[] = { DRENDER_S8, DRENDER_S16_LE,
					    DRENDER_S24_3LE, DRENDER_S32_LE };
	size_t frame_bytes = (size_t)block->channels * block->sample_bytes;
	struct drender_params params = {
		.size = sizeof(params),
		.flags = DRENDER_NONBLOCK | (records ? DRENDER_CAPTURE : 0),
		.format = { samples[block->sample_bytes - 1], block->rate,
			    block->channels },
		.queue_frames =
			clamp64((int64_t)(block->buffer_bytes / frame_bytes),
				block->rate / 10, block->rate * 10LL),
		.name = "USBAudio",
		.device = device,
	};
	struct connection *connection = calloc(1, sizeof(*connection));
	int err;

	if (!connection)
		return swi_error(DRENDER_RISCOS_ERRNO + ENOMEM,
				 "Out of memory");
	err = drender_stream_open(&connection->stream, &params);
	if (err) {
		free(connection);
		return swi_result(err);
	}
	connection->usb_number = usb_number;
	connection->records = records;
	connection->frame_bytes = frame_bytes;
	pthread_mutex_lock(&lock);
	connection->handle = next_handle++;
	swi_set(call, 0, connection->handle);
	list_add_tail(&connection->node, &connections);
	pthread_mutex_unlock(&lock);
	return NULL;
}

static _kernel_oserror *open_connection(struct swi_call *call, bool records)
{
	struct drender_device_info device = { .size = sizeof(device) };
	const void *given = swi_input(call, 1, sizeof(struct parameter_block));
	const struct drender_usb *usb = NULL;
	struct parameter_block block = { 0 };
	_kernel_oserror *error = given ? read_device(call, &usb) : call->fault;

	/* Programs tell a failure by a handle of 0. */
	swi_set(call, 0, 0);
	call->keeps_r0 = true;
	if (!usb)
		return error;
	memcpy(&block, given, sizeof(block));
	error = find_device(usb, &block, records, &device);
	error = error ?:
			connect_to(call, usb->number, device.id, &block,
				   records);
	drender_usb_free(usb);
	return error;
}

static _kernel_oserror *open_out(struct swi_call *call)
{
	return open_connection(call, false);
}

static _kernel_oserror *open_in(struct swi_call *call)
{
	return open_connection(call, true);
}

/* Context: lock held.  NULL sets call->fault. */
static struct connection *named_connection(struct swi_call *call, int reg)
{
	struct connection *connection;

	list_for_each_entry(connection, &connections, node)
		if (connection->handle == swi_word(call, reg))
			return connection;
	call->fault = swi_error(ERROR_BAD_HANDLE,
				"Handle is either illegal or has been closed");
	return NULL;
}

static bool is_plugged_in(struct connection *connection)
{
	uint32_t numbers[MAX_DEVICES];
	int count;

	if (monotonic_ns() - connection->seen_ns < RECHECK_NS)
		return true;
	count = drender_usb_list(numbers, MAX_DEVICES);
	for (int i = 0; i < count && i < MAX_DEVICES; i++) {
		if (numbers[i] == connection->usb_number) {
			connection->seen_ns = monotonic_ns();
			return true;
		}
	}
	return false;
}

/* The daemon would move the stream to another device, or keep it waiting. */
static _kernel_oserror *check_connected(struct connection *connection)
{
	struct drender_status status = { .size = sizeof(status) };
	int err = drender_stream_status(connection->stream, &status);

	if (!err && (status.state == DRENDER_STATE_NO_DEVICE ||
		     !is_plugged_in(connection)))
		return swi_error(ERROR_NO_DEVICE,
				 "The USB audio device has been disconnected");
	return swi_result(err);
}

static _kernel_oserror *close_connection(struct swi_call *call)
{
	struct connection *connection;
	int err = 0;

	pthread_mutex_lock(&lock);
	connection = named_connection(call, 0);
	if (connection)
		list_del(&connection->node);
	pthread_mutex_unlock(&lock);
	if (!connection)
		return call->fault;
	while (!connection->records &&
	       !(call->fault = check_connected(connection))) {
		struct pollfd ready = { drender_stream_fd(connection->stream),
					POLLIN, 0 };

		err = drender_stream_drain(connection->stream);
		if (err != -EAGAIN)
			break;
		poll(&ready, 1, WAIT_MS);
	}
	call->fault = call->fault ?: swi_result(err);
	drender_stream_close(connection->stream);
	free(connection);
	return call->fault;
}

/* Each returns the bytes that it moved, or an error such as -EAGAIN. */

static ssize_t move_frames(struct connection *connection, void *data,
			   size_t frames)
{
	ssize_t moved =
		connection->records ?
			drender_stream_read(connection->stream, data, frames) :
			drender_stream_write(connection->stream, data, frames);

	return moved < 0 ? moved : moved * (ssize_t)connection->frame_bytes;
}

static ssize_t move_split_frame(struct connection *connection, void *data,
				size_t bytes)
{
	size_t at = connection->split_at;
	size_t count = min64(bytes, connection->frame_bytes - at);
	bool completes = at + count == connection->frame_bytes;
	ssize_t moved = 0;

	if (!connection->records)
		memcpy(connection->split_frame + at, data, count);
	if (connection->records ? !at : completes)
		moved = move_frames(connection, connection->split_frame, 1);
	if (moved < 0)
		return moved;
	if (connection->records)
		memcpy(data, connection->split_frame + at, count);
	connection->split_at = completes ? 0 : at + count;
	return (ssize_t)count;
}

/* Moves what it can, and then gives the descriptor to wait on if need be. */
static _kernel_oserror *transfer_some(struct swi_call *call, int *wait_fd)
{
	struct connection *connection = named_connection(call, 1);
	bool reading = swi_word(call, 0) == GBPB_READ;
	size_t bytes = max64(swi_int(call, 3), 0);
	ssize_t moved;
	void *data;

	if (!connection)
		return call->fault;
	if (reading != connection->records)
		return swi_error(reading ? ERROR_NOT_FOR_READING :
					   ERROR_NOT_FOR_WRITING,
				 "Not open for %s",
				 reading ? "reading" : "update");
	call->fault = check_connected(connection);
	if (call->fault || !bytes)
		return call->fault;
	data = reading ? swi_output(call, 2, bytes) :
			 (void *)swi_input(call, 2, bytes);
	if (!data)
		return call->fault;
	if (connection->split_at || bytes < connection->frame_bytes)
		moved = move_split_frame(connection, data, bytes);
	else
		moved = move_frames(connection, data,
				    bytes / connection->frame_bytes);
	if (moved == -EAGAIN) {
		*wait_fd = drender_stream_fd(connection->stream);
		return NULL;
	}
	if (moved > 0) {
		call->r[2] += moved;
		swi_set(call, 3, bytes - moved);
	}
	return swi_result(moved);
}

_kernel_oserror *usb_transfer(struct swi_call *call)
{
	_kernel_oserror *error;

	if (swi_word(call, 0) != GBPB_WRITE && swi_word(call, 0) != GBPB_READ)
		return swi_bad_reason(call);
	do {
		struct pollfd ready = { -1, POLLIN, 0 };

		pthread_mutex_lock(&lock);
		error = transfer_some(call, &ready.fd);
		pthread_mutex_unlock(&lock);
		if (!error && ready.fd >= 0)
			poll(&ready, 1, WAIT_MS);
	} while (!error && swi_int(call, 3) > 0);
	/* A loop that ignores errors, and runs until R3 is 0, must end. */
	swi_set(call, 3, 0);
	return error;
}

static const struct swi swis[] = {
	SWI(USBAudio_EnumerateDevices, enumerate_devices),
	SWI(USBAudio_OpenOut, open_out),
	SWI(USBAudio_OpenIn, open_in),
	SWI(USBAudio_Close, close_connection),
	{ 0 },
};

const struct module usb_audio_module = {
	.title = "USBAudio",
	.chunk = USBAudio_EnumerateDevices,
	.swis = swis,
};
