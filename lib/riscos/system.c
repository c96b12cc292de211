// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "common/text.h"
#include "lib/riscos/hash.h"
#include "lib/riscos/system.h"

_kernel_oserror *system_connect(struct drender **daemon)
{
	static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
	static struct drender *connection;
	static pid_t owner;
	int err = 0;

	pthread_mutex_lock(&lock);
	/* A child that shared its parent's socket would take its replies. */
	if (owner != getpid())
		err = drender_connect(&connection, NULL);
	if (!err)
		owner = getpid();
	*daemon = connection;
	pthread_mutex_unlock(&lock);
	return swi_result(err);
}

_kernel_oserror *system_settings(struct drender_settings *settings)
{
	struct drender *daemon;

	*settings = (struct drender_settings){ .size = sizeof(*settings) };
	return system_connect(&daemon) ?:
		       swi_result(drender_get_settings(daemon, settings));
}

_kernel_oserror *system_control(const char *format, ...)
{
	char line[2 * DRENDER_NAME_SIZE];
	struct drender *daemon;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	return system_connect(&daemon) ?:
		       swi_result(drender_control(daemon, line, strlen(line)));
}

_kernel_oserror *system_rates(const char *device, struct rates *rates)
{
	struct drender *daemon;
	_kernel_oserror *error = system_connect(&daemon);
	int count;

	if (error)
		return error;
	count = drender_get_rates(daemon, device, rates->hz, MAX_RATES);
	/* Streams wait for an output to appear, and are resampled to suit it. */
	if (!count || (count == -ENODEV && !device)) {
		rates->hz[0] = 48000;
		count = 1;
	}
	rates->count = (int)min64(count, MAX_RATES);
	return swi_result(count);
}

int rates_nearest(const struct rates *rates, uint32_t hz)
{
	int best = 0;

	for (int i = 1; i < rates->count; i++)
		if (llabs((int64_t)rates->hz[i] - hz) <=
		    llabs((int64_t)rates->hz[best] - hz))
			best = i;
	return best;
}

_kernel_oserror *controller_next(unsigned int *cursor,
				 struct controller *controller)
{
	struct drender_device_info *device = &controller->device;
	struct drender *daemon;
	_kernel_oserror *error = system_connect(&daemon);
	int found;

	controller->id[0] = '\0';
	if (error)
		return error;
	do {
		*device =
			(struct drender_device_info){ .size = sizeof(*device) };
		found = drender_get_device(daemon, (*cursor)++, device);
	} while (found > 0 && !(device->flags & DRENDER_DEVICE_PLAYS));
	if (found > 0)
		snprintf(controller->id, sizeof(controller->id),
			 "SoundDMA#HAL_%04X_%08X",
			 device->flags & DRENDER_DEVICE_HDMI ? 7 : 5,
			 hash_text(device->id));
	return swi_result(found);
}

static bool is_called(const struct controller *controller, const char *id)
{
	if (!id)
		return controller->device.flags & DRENDER_DEVICE_DEFAULT_OUTPUT;
	return !strcasecmp(id, controller->id) ||
	       !strcmp(id, controller->device.id) ||
	       !strcasecmp(id, controller->device.name);
}

_kernel_oserror *controller_find(const char *id, struct controller *controller,
				 unsigned int *cursor)
{
	_kernel_oserror *error;
	unsigned int next = 0;

	do
		error = controller_next(&next, controller);
	while (!error && controller->id[0] && !is_called(controller, id));
	if (cursor)
		*cursor = next;
	if (error || controller->id[0])
		return error;
	if (!id)
		return swi_error(ERROR_NO_CONTROLLER,
				 "There is no sound controller");
	return swi_error(ERROR_NO_CONTROLLER, "Sound controller %s not found",
			 QUOTED(id));
}

_kernel_oserror *controller_named(struct swi_call *call,
				  struct controller *controller,
				  unsigned int *cursor)
{
	char id[DRENDER_NAME_SIZE];

	if (!swi_string(call, 0, id, sizeof(id), ' '))
		return call->fault;
	return controller_find(id, controller, cursor);
}

int mixer_find(struct drender *daemon, const char *device, int category,
	       uint32_t index, struct drender_mixer_channel *channel)
{
	channel->size = sizeof(*channel);
	for (unsigned int number = 0;; number++) {
		int found = drender_mixer_get(daemon, device, number, channel);

		if (found <= 0)
			return found ?: -ENOENT;
		if (channel->category == category && channel->index == index)
			return 0;
	}
}
