// SPDX-License-Identifier: MIT
/* Calls about the daemon as a whole: settings, listings and mixers. */
#include <errno.h>
#include <stdlib.h>

#include "lib/connection.h"

int drender_connect(struct drender **daemon,
		    const struct drender_user *on_behalf_of)
{
	struct drender *new_daemon = malloc(sizeof(*new_daemon));
	int err;

	*daemon = NULL;
	if (!new_daemon)
		return failed(-ENOMEM, "out of memory");
	err = connection_init(new_daemon, on_behalf_of);
	if (!err)
		err = connection_open(new_daemon);
	if (err)
		drender_disconnect(new_daemon);
	else
		*daemon = new_daemon;
	return err;
}

void drender_disconnect(struct drender *daemon)
{
	if (!daemon)
		return;
	connection_destroy(daemon);
	free(daemon);
}

/* Every request made here can safely be made twice. */
static int call(struct drender *daemon, enum request_type type,
		const void *body, size_t size, struct message *reply)
{
	int result = connection_call(daemon, type, body, size, reply);

	if (result != -EPIPE)
		return result;
	result = connection_open(daemon);
	return result ? result :
			connection_call(daemon, type, body, size, reply);
}

/* Fills in a caller's sized structure, unless the result is an error or 0. */
static int fetch(struct drender *daemon, enum request_type type,
		 const void *body, size_t size, void *theirs, size_t first_size)
{
	union {
		struct drender_settings settings;
		struct drender_stream_info stream;
		struct drender_device_info device;
		struct drender_mixer_channel channel;
	} ours;
	struct message reply = { .body = &ours, .size = sizeof(ours) };
	int result = sized_check(theirs, first_size);

	if (!result)
		result = call(daemon, type, body, size, &reply);
	if (result > 0)
		sized_copy_out(theirs, &ours, sizeof(ours));
	return result;
}

int drender_control(struct drender *daemon, const char *lines, size_t length)
{
	if (length > PROTOCOL_MAX_BODY)
		return failed(
			-EMSGSIZE,
			"too many control lines: send at most %d bytes at a time",
			PROTOCOL_MAX_BODY);
	return call(daemon, REQUEST_CONTROL, lines, length, NULL);
}

int drender_describe(struct drender *daemon, char **lines)
{
	struct message reply = { .size = PROTOCOL_MAX_BODY };
	int err;

	*lines = NULL;
	reply.body = malloc(reply.size);
	if (!reply.body)
		return failed(-ENOMEM, "out of memory");
	err = call(daemon, REQUEST_DESCRIBE, NULL, 0, &reply);
	if (!err) {
		*lines = strndup(reply.body, reply.size);
		if (!*lines)
			err = failed(-ENOMEM, "out of memory");
	}
	free(reply.body);
	return err;
}

int drender_get_settings(struct drender *daemon,
			 struct drender_settings *settings)
{
	int result = fetch(daemon, REQUEST_SETTINGS, NULL, 0, settings,
			   sizeof_through(struct drender_settings, input));

	return result < 0 ? result : 0;
}

int drender_next_stream(struct drender *daemon,
			struct drender_stream_info *info)
{
	return fetch(daemon, REQUEST_NEXT_STREAM, &info->id, sizeof(info->id),
		     info, sizeof_through(struct drender_stream_info, process));
}

int drender_get_device(struct drender *daemon, unsigned int index,
		       struct drender_device_info *info)
{
	return fetch(daemon, REQUEST_DEVICE, &index, sizeof(index), info,
		     sizeof_through(struct drender_device_info, name));
}

static struct wire_device about_device(const char *device, unsigned int number)
{
	struct wire_device request = { .number = number };

	strscpy(request.device, device ? device : "", sizeof(request.device));
	return request;
}

int drender_get_rates(struct drender *daemon, const char *device,
		      uint32_t *rates, size_t capacity)
{
	struct wire_device request = about_device(device, 0);
	struct message reply = {
		.body = rates,
		.size = capacity * sizeof(*rates),
	};

	return call(daemon, REQUEST_RATES, &request, sizeof(request), &reply);
}

int drender_mixer_get(struct drender *daemon, const char *device,
		      unsigned int number,
		      struct drender_mixer_channel *channel)
{
	struct wire_device request = about_device(device, number);

	return fetch(daemon, REQUEST_MIXER_GET, &request, sizeof(request),
		     channel,
		     sizeof_through(struct drender_mixer_channel, name));
}

int drender_mixer_set(struct drender *daemon, const char *device,
		      enum drender_category category, unsigned int index,
		      int32_t gain, int32_t mute)
{
	struct wire_device request = about_device(device, index);

	request.category = category;
	request.gain = gain;
	request.mute = mute;
	return call(daemon, REQUEST_MIXER_SET, &request, sizeof(request), NULL);
}
