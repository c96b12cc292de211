// SPDX-License-Identifier: MIT
/* SharedSound's SWIs.  Its one driver is the daemon. */
#include "lib/riscos/fill.h"
#include "lib/riscos/handlers.h"
#include "lib/riscos/swi.h"
#include "lib/riscos/system.h"

#define TYPE_GIVEN BIT(0)

enum {
	LINEAR_DRIVER = 1,
	LOG_DRIVER
};

enum {
	ERROR_TOO_MANY_HANDLERS = 0x817242,
	ERROR_HANDLER_RANGE,
	ERROR_NO_HANDLER,
	ERROR_DRIVER_RANGE,
	ERROR_NO_DRIVER,
	ERROR_DEFAULT_DRIVER,
};

/* The handler whose number is in R0; NULL sets call->fault. */
static struct handler *named_handler(struct swi_call *call)
{
	uint32_t number = swi_word(call, 0);

	if (number < 1 || number > MAX_HANDLERS)
		call->fault = swi_error(ERROR_HANDLER_RANGE,
					"Handler number out of range");
	else if (!handlers.slots[number].routine.address)
		call->fault = swi_error(ERROR_NO_HANDLER,
					"Handler not installed");
	else
		return &handlers.slots[number];
	return NULL;
}

static _kernel_oserror *check_type(int32_t type)
{
	if (type >= HANDLER_IMMEDIATE && type <= HANDLER_PROCESS)
		return NULL;
	return swi_error(ERROR_BAD_PARAMETERS, "Bad handler type %d", type);
}

/* The slot that it has already, or else the first free one, or 0. */
static int slot_for(const struct handler *wanted)
{
	int free_slot = 0;

	for (int i = MAX_HANDLERS; i >= 1; i--) {
		const struct handler *handler = &handlers.slots[i];

		if (handler->routine.address == wanted->routine.address &&
		    handler->routine.guest == wanted->routine.guest &&
		    handler->parameter == wanted->parameter)
			return i;
		if (!handler->routine.address)
			free_slot = i;
	}
	return free_slot;
}

static _kernel_oserror *install_handler(struct swi_call *call)
{
	struct handler handler = {
		.parameter = call->r[1],
		.flags = swi_word(call, 2),
		.volume = FULL_VOLUME,
	};
	_kernel_oserror *error;
	int number;

	if (handler.flags & TYPE_GIVEN)
		handler.type = swi_int(call, 4);
	error = check_type(handler.type);
	if (!error)
		error = swi_routine(call, 0, &handler.routine);
	if (error)
		return error;
	if (call->r[3] && !swi_string(call, 3, handler.name, NAME_SIZE, 31))
		return call->fault;
	number = slot_for(&handler);
	if (!number)
		return swi_error(ERROR_TOO_MANY_HANDLERS,
				 "Maximum number of handlers reached");
	swi_set(call, 0, number);
	return handler_install(&handlers.slots[number], &handler);
}

static _kernel_oserror *remove_handler(struct swi_call *call)
{
	struct handler *handler = named_handler(call);

	if (!handler)
		return call->fault;
	handler_remove(handler);
	return NULL;
}

static uint32_t handler_after(uint32_t number)
{
	while (++number <= MAX_HANDLERS)
		if (handlers.slots[number].routine.address)
			return number;
	return 0;
}

static _kernel_oserror *handler_info(struct swi_call *call)
{
	uint32_t number = swi_word(call, 0);
	const struct handler *handler;
	struct workspace *workspace;

	if (!number) {
		swi_set(call, 0, handler_after(0));
		return NULL;
	}
	handler = named_handler(call);
	workspace = handler ? swi_workspace(call) : NULL;
	if (!workspace)
		return call->fault;
	memcpy(workspace->handler_names[number - 1], handler->name, NAME_SIZE);
	swi_set(call, 0, handler_after(number));
	swi_set(call, 1, handler->flags);
	swi_set_address(call, 2,
			workspace_address(call->guest, handler_names) +
				(intptr_t)(number - 1) * NAME_SIZE);
	swi_set(call, 3, handler->rate ?: handlers.rate * RATE_UNITS);
	swi_set(call, 4, handler->type);
	swi_set(call, 5, handler->volume);
	return handlers_check();
}

static _kernel_oserror *handler_volume(struct swi_call *call)
{
	struct handler *handler = named_handler(call);

	if (!handler)
		return call->fault;
	handler->volume = swi_word(call, 1);
	return handlers_check();
}

/* The real module accepts these calls and does nothing. */
static _kernel_oserror *reserved(struct swi_call *call)
{
	return NULL;
}

static _kernel_oserror *sample_rate(struct swi_call *call)
{
	struct handler system = { 0 }, *handler = &system;
	uint32_t rate = swi_word(call, 1);
	_kernel_oserror *error;

	if (swi_word(call, 0)) {
		handler = named_handler(call);
		if (!handler)
			return call->fault;
		handler->rate = rate;
	}
	if (handler == &system && rate)
		error = handlers_set_rate(rate / RATE_UNITS);
	else
		error = handlers_know_rate();
	if (error)
		return error;
	swi_set(call, 1, handlers.rate * RATE_UNITS);
	swi_set(call, 2, handlers_period());
	swi_set(call, 3, handler_step(handler));
	return handlers_check();
}

static _kernel_oserror *check_driver_number(uint32_t number)
{
	if (number == LINEAR_DRIVER)
		return NULL;
	if (number == LOG_DRIVER)
		return swi_error(ERROR_NO_DRIVER, "Driver not installed");
	return swi_error(ERROR_DRIVER_RANGE, "Driver number out of range");
}

static _kernel_oserror *install_driver(struct swi_call *call)
{
	if (call->r[0] != LINEAR_DRIVER && call->r[0] != LOG_DRIVER)
		return swi_error(
			ERROR_DRIVER_RANGE,
			"Driver tables cannot be installed: outputs belong to drenderd");
	handlers.driver_volume = swi_word(call, 3);
	swi_set(call, 0, LINEAR_DRIVER);
	return NULL;
}

static _kernel_oserror *remove_driver(struct swi_call *call)
{
	return check_driver_number(swi_word(call, 0)) ?:
		       swi_error(ERROR_DEFAULT_DRIVER,
				 "Cannot remove the default driver");
}

static _kernel_oserror *driver_info(struct swi_call *call)
{
	struct workspace *workspace;
	_kernel_oserror *error;

	if (!swi_word(call, 0)) {
		swi_set(call, 0, LINEAR_DRIVER);
		return NULL;
	}
	error = check_driver_number(swi_word(call, 0));
	if (error)
		return error;
	workspace = swi_workspace(call);
	if (!workspace)
		return call->fault;
	strscpy(workspace->driver_name, "DRender", NAME_SIZE);
	swi_set(call, 0, 0);
	swi_set(call, 1, 1);
	swi_set_address(call, 2, workspace_address(call->guest, driver_name));
	swi_set(call, 3, handlers.driver_volume);
	swi_set(call, 4, handlers_underruns());
	return NULL;
}

static _kernel_oserror *driver_volume(struct swi_call *call)
{
	_kernel_oserror *error = check_driver_number(swi_word(call, 0));

	if (error)
		return error;
	handlers.driver_volume = swi_word(call, 1);
	swi_set(call, 0, handlers.driver_volume);
	return NULL;
}

/* Keeps channel "wanted", if there is one.  Returns how many there are. */
static int count_mixers(struct drender *daemon, uint32_t wanted,
			struct drender_mixer_channel *channel)
{
	for (unsigned int count = 0;; count++) {
		struct drender_mixer_channel next = { .size = sizeof(next) };
		int found = drender_mixer_get(daemon, NULL, count, &next);

		if (found <= 0)
			return found ?: (int)count;
		if (count == wanted)
			*channel = next;
	}
}

/* Its mixers are the channels of the hardware mixer, from 0, in 1/16 dB. */
static _kernel_oserror *driver_mixer(struct swi_call *call)
{
	struct workspace *workspace = swi_workspace(call);
	struct drender_mixer_channel channel = { 0 };
	uint32_t number = swi_word(call, 2);
	struct drender *daemon;
	_kernel_oserror *error;
	int count;

	if (!workspace)
		return call->fault;
	error = check_driver_number(swi_word(call, 0));
	if (!error)
		error = system_connect(&daemon);
	if (error)
		return error;
	count = count_mixers(daemon, number, &channel);
	if (count >= 0 && swi_word(call, 1)) {
		if (number >= (uint32_t)count)
			return swi_error(ERROR_BAD_PARAMETERS, "No such mixer");
		count = drender_mixer_set(daemon, NULL, channel.category,
					  channel.index, swi_int(call, 3),
					  DRENDER_KEEP);
		if (count >= 0)
			count = count_mixers(daemon, number, &channel);
	}
	strscpy(workspace->mixer_name, channel.name,
		sizeof(workspace->mixer_name));
	swi_set(call, 1, count);
	swi_set(call, 2, channel.gain);
	swi_set_address(call, 3, workspace_address(call->guest, mixer_name));
	return swi_result(count);
}

static _kernel_oserror *check_driver(struct swi_call *call)
{
	return handlers_revive();
}

static _kernel_oserror *control_word(struct swi_call *call)
{
	if (!swi_workspace(call))
		return call->fault;
	swi_set_address(call, 0, workspace_address(call->guest, control_word));
	return NULL;
}

static _kernel_oserror *handler_type(struct swi_call *call)
{
	struct handler *handler = named_handler(call);
	_kernel_oserror *error;

	if (!handler)
		return call->fault;
	error = check_type(swi_int(call, 1));
	if (!error)
		handler->type = swi_int(call, 1);
	return error;
}

static const struct swi swis[] = {
	SWI(SharedSound_InstallHandler, install_handler),
	SWI(SharedSound_RemoveHandler, remove_handler),
	SWI(SharedSound_HandlerInfo, handler_info),
	SWI(SharedSound_HandlerVolume, handler_volume),
	SWI(SharedSound_HandlerSampleType, reserved),
	SWI(SharedSound_HandlerPause, reserved),
	SWI(SharedSound_SampleRate, sample_rate),
	SWI(SharedSound_InstallDriver, install_driver),
	SWI(SharedSound_RemoveDriver, remove_driver),
	SWI(SharedSound_DriverInfo, driver_info),
	SWI(SharedSound_DriverVolume, driver_volume),
	SWI(SharedSound_DriverMixer, driver_mixer),
	SWI(SharedSound_CheckDriver, check_driver),
	SWI(SharedSound_ControlWord, control_word),
	SWI(SharedSound_HandlerType, handler_type),
	SWI(SharedSound_FillSilence, fill_silence),
	SWI(SharedSound_FillData, fill_data),
	{ 0 },
};

const struct module shared_sound_module = {
	.title = "SharedSound",
	.chunk = SharedSound_InstallHandler,
	.swis = swis,
	.lock = &handlers.lock,
};
