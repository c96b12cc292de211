// SPDX-License-Identifier: MIT
/* SoundDMA: the settings of the sound system, and its controllers. */
#include "lib/riscos/handlers.h"
#include "lib/riscos/swi.h"
#include "lib/riscos/system.h"
#include "lib/riscos/vidc.h"

enum {
	READ,
	OFF,
	ON
};

#define READ_POSITION (-128)

#define MODE_16_BIT 1
#define MODE_OVERSAMPLING BIT(4)
#define MODE_MONO BIT(5)

#define FEATURE_SERVICE_CALLS BIT(0)
#define FEATURE_CONTROLLERS BIT(1)

/* Kept for programs that read them back. */
static uint32_t voices = 1;
static uint32_t period_us = 45;
static bool oversampling;

static _kernel_oserror *configure(struct swi_call *call)
{
	uint32_t channels = swi_word(call, 0), frames = swi_word(call, 1);
	uint32_t period = swi_word(call, 2);
	_kernel_oserror *error = NULL;

	if (call->r[3] || call->r[4])
		return swi_error(
			ERROR_BAD_PARAMETERS,
			"The channel handler and scheduler cannot be replaced");
	if (period && period != period_us)
		error = handlers_set_rate(1000000 / period);
	if (error)
		return error;
	swi_set(call, 0, voices);
	swi_set(call, 1, handlers.buffer_frames);
	swi_set(call, 2, period_us);
	if (channels)
		voices = vidc_round_channels(channels);
	if (frames)
		handlers.buffer_frames = clamp64((frames + 3LL) / 4 * 4, 16,
						 MAX_HANDLER_FRAMES);
	period_us = period ?: period_us;
	return NULL;
}

static _kernel_oserror *switch_setting(struct swi_call *call, const char *name,
				       bool is_on)
{
	uint32_t wanted = swi_word(call, 0);

	if (wanted > ON)
		return swi_bad_reason(call);
	swi_set(call, 0, is_on ? ON : OFF);
	if (wanted == READ)
		return NULL;
	return system_control("%s %s", name, wanted == ON ? "on" : "off");
}

static _kernel_oserror *enable(struct swi_call *call)
{
	struct drender_settings settings;

	return system_settings(&settings) ?:
		       switch_setting(call, "sound", settings.sound_on);
}

static _kernel_oserror *speaker(struct swi_call *call)
{
	struct drender_mixer_channel channel;
	struct drender *daemon;
	_kernel_oserror *error = system_connect(&daemon);
	int err;

	if (error)
		return error;
	err = mixer_find(daemon, NULL, DRENDER_SPEAKER, 0, &channel);
	if (err == -ENOENT || err == -ENODEV) {
		error = swi_word(call, 0) > ON ? swi_bad_reason(call) : NULL;
		swi_set(call, 0, ON);
		return error;
	}
	if (err)
		return swi_result(err);
	return switch_setting(call, "speaker",
			      !(channel.flags & DRENDER_MIXER_MUTED));
}

static _kernel_oserror *stereo(struct swi_call *call)
{
	uint32_t channel = swi_word(call, 0) - 1;
	int32_t position = swi_int(call, 1);

	if (channel >= VIDC_CHANNELS) {
		swi_set(call, 1, READ_POSITION);
		return NULL;
	}
	swi_set(call, 1, vidc_position(channel));
	if (position > READ_POSITION && position < -READ_POSITION)
		vidc_set_position(channel, position);
	return NULL;
}

static _kernel_oserror *mode(struct swi_call *call)
{
	struct drender_settings settings;
	_kernel_oserror *error = system_settings(&settings);
	bool on = swi_word(call, 1);

	if (error)
		return error;
	switch (swi_word(call, 0)) {
	case 0:
		swi_set(call, 0, 1);
		swi_set(call, 1,
			MODE_16_BIT | (oversampling ? MODE_OVERSAMPLING : 0) |
				(settings.mono ? MODE_MONO : 0));
		return NULL;
	case 1:
		swi_set(call, 1, oversampling);
		oversampling = on;
		return NULL;
	case 3:
		swi_set(call, 1, settings.mono != 0);
		return system_control("mono %s", on ? "on" : "off");
	default:
		return swi_bad_reason(call);
	}
}

static _kernel_oserror *linear_handler(struct swi_call *call)
{
	struct handler *slot = &handlers.slots[0], before = *slot;
	struct handler wanted = {
		.parameter = call->r[2],
		.type = HANDLER_LINEAR,
		.volume = FULL_VOLUME,
	};
	bool installing = swi_word(call, 0);
	_kernel_oserror *error = NULL;

	if (swi_word(call, 0) > 1)
		return swi_bad_reason(call);
	if (installing && call->r[1])
		error = swi_routine(call, 1, &wanted.routine) ?:
				handler_install(slot, &wanted);
	else if (installing)
		handler_remove(slot);
	swi_set_address(call, 1, before.routine.address);
	swi_set_address(call, 2,
			before.routine.address ? before.parameter : -1);
	return error;
}

static _kernel_oserror *sample_rate(struct swi_call *call)
{
	enum {
		COUNT,
		CURRENT,
		LOOK_UP,
		SELECT
	} reason = swi_word(call, 0);
	uint32_t index = swi_word(call, 1) - 1;
	_kernel_oserror *error;
	struct rates rates;

	if (reason > SELECT)
		return swi_bad_reason(call);
	error = system_rates(NULL, &rates) ?: handlers_know_rate();
	if (error)
		return error;
	if (reason >= LOOK_UP && index >= (uint32_t)rates.count)
		return swi_error(ERROR_BAD_PARAMETERS, "Bad sample rate index");
	if (reason == COUNT) {
		swi_set(call, 1, rates.count);
	} else if (reason == LOOK_UP) {
		swi_set(call, 2, rates.hz[index] * RATE_UNITS);
	} else {
		swi_set(call, 1, rates_nearest(&rates, handlers.rate) + 1);
		swi_set(call, 2, handlers.rate * RATE_UNITS);
	}
	return reason == SELECT ? handlers_set_rate(rates.hz[index]) : NULL;
}

static _kernel_oserror *give_string(struct swi_call *call, const char *text)
{
	swi_set(call, 0, 0);
	return swi_give(call, 1, text, strlen(text) + 1);
}

static _kernel_oserror *read_sys_info(struct swi_call *call)
{
	struct controller current;

	switch (swi_word(call, 0)) {
	case 1:
		swi_set(call, 0, 0);
		swi_set(call, 1, FEATURE_SERVICE_CALLS | FEATURE_CONTROLLERS);
		return NULL;
	case 2:
		return controller_find(NULL, &current, NULL) ?:
			       give_string(call, current.id);
	default:
		return NULL;
	}
}

static _kernel_oserror *select_controller(struct swi_call *call)
{
	struct controller chosen;
	_kernel_oserror *error = controller_named(call, &chosen, NULL);

	swi_set(call, 0, 0);
	return error ?: system_control("device %s", chosen.device.id);
}

static _kernel_oserror *enumerate_controllers(struct swi_call *call)
{
	struct controller controller;
	_kernel_oserror *error = NULL;
	unsigned int cursor = 0;
	char initial[2] = "";

	if (call->r[0] && !swi_string(call, 0, initial, sizeof(initial), ' '))
		return call->fault;
	if (initial[0])
		error = controller_named(call, &controller, &cursor);
	error = error ?: controller_next(&cursor, &controller);
	return error ?: give_string(call, controller.id);
}

static _kernel_oserror *give_rates(struct swi_call *call, const char *device)
{
	struct rates rates;
	_kernel_oserror *error = system_rates(device, &rates);

	if (error)
		return error;
	for (int i = 0; i < rates.count; i++)
		rates.hz[i] *= RATE_UNITS;
	swi_set(call, 0, 0);
	return swi_give(call, 1, rates.hz, rates.count * sizeof(*rates.hz));
}

static _kernel_oserror *controller_info(struct swi_call *call)
{
	static const uint32_t no_mixer_device;
	struct controller controller;
	_kernel_oserror *error = controller_named(call, &controller, NULL);

	if (error)
		return error;
	switch (swi_word(call, 3)) {
	case 0:
		return give_string(call, controller.device.name);
	case 1:
		swi_set(call, 0, 0);
		return swi_give(call, 1, &no_mixer_device, sizeof(uint32_t));
	case 2:
		return give_rates(call, controller.device.id);
	default:
		return swi_error(ERROR_BAD_PARAMETERS, "Bad item %d in R3",
				 swi_int(call, 3));
	}
}

static const struct swi swis[] = {
	SWI(Sound_Configure, configure),
	SWI(Sound_Enable, enable),
	SWI(Sound_Stereo, stereo),
	SWI(Sound_Speaker, speaker),
	SWI(Sound_Mode, mode),
	SWI(Sound_LinearHandler, linear_handler),
	SWI(Sound_SampleRate, sample_rate),
	SWI(Sound_ReadSysInfo, read_sys_info),
	SWI(Sound_SelectDefaultDevice, select_controller),
	SWI(Sound_EnumerateDevices, enumerate_controllers),
	SWI(Sound_DeviceInfo, controller_info),
	SWI(Sound_SelectDefaultController, select_controller),
	SWI(Sound_EnumerateControllers, enumerate_controllers),
	SWI(Sound_ControllerInfo, controller_info),
	{ 0 },
};

const struct module sound_dma_module = {
	.title = "SoundDMA",
	.chunk = Sound_Configure,
	.swis = swis,
	.lock = &handlers.lock,
};
