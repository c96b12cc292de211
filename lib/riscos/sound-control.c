// SPDX-License-Identifier: MIT
/* SoundControl: the hardware mixer. */
#include "lib/riscos/swi.h"
#include "lib/riscos/system.h"

#define ERROR_NO_MIXER 0x813102
#define ERROR_NO_CHANNEL 0x813103

/* Up to here R0 is a number, as on older systems, rather than an address. */
#define MAX_MIXER_NUMBER 255

#define BLOCK_FIXED BIT(0)
#define BLOCK_MONO BIT(1)
#define BLOCK_MUTED BIT(2)

struct mixer_block {
	uint16_t flags;
	int16_t category;
	int32_t min_gain;
	int32_t max_gain;
	int32_t step;
};

struct mixer {
	struct drender *daemon;
	struct controller controller;
};

static _kernel_oserror *no_mixer(void)
{
	return swi_error(ERROR_NO_MIXER, "Mixer not found");
}

static _kernel_oserror *named_mixer(struct swi_call *call, struct mixer *mixer)
{
	uint32_t number = swi_word(call, 0);
	_kernel_oserror *error = system_connect(&mixer->daemon);

	if (error)
		return error;
	if (number > MAX_MIXER_NUMBER)
		error = controller_named(call, &mixer->controller, NULL);
	else if (!number)
		error = controller_find(NULL, &mixer->controller, NULL);
	else
		return no_mixer();
	return error && error->errnum == ERROR_NO_CONTROLLER ? no_mixer() :
							       error;
}

static _kernel_oserror *mixer_result(int result)
{
	if (result == -ENOENT)
		return swi_error(ERROR_NO_CHANNEL, "Mixer channel not found");
	return result == -ENODEV ? no_mixer() : swi_result(result);
}

static struct mixer_block block_of(const struct drender_mixer_channel *channel)
{
	uint32_t flags = channel->flags;

	return (struct mixer_block){
		.flags = (flags & DRENDER_MIXER_FIXED ? BLOCK_FIXED : 0) |
			 (flags & DRENDER_MIXER_MONO ? BLOCK_MONO : 0) |
			 (flags & DRENDER_MIXER_MUTED ? BLOCK_MUTED : 0),
		.category = (int16_t)channel->category,
		.min_gain = channel->min_gain,
		.max_gain = channel->max_gain,
		.step = channel->step,
	};
}

static _kernel_oserror *examine_mixer(struct swi_call *call)
{
	const size_t size = sizeof(struct mixer_block);
	size_t room = max64(0, swi_int(call, 2)) / size, count;
	struct drender_mixer_channel channel = { .size = sizeof(channel) };
	struct mixer mixer;
	_kernel_oserror *error = named_mixer(call, &mixer);

	if (error)
		return error;
	for (count = 0;; count++) {
		int found = drender_mixer_get(mixer.daemon,
					      mixer.controller.device.id, count,
					      &channel);
		struct mixer_block block = block_of(&channel);
		char *blocks;

		if (found < 0)
			return mixer_result(found);
		if (!found)
			break;
		if (count >= room)
			continue;
		blocks = swi_output(call, 1, (count + 1) * size);
		if (!blocks)
			return call->fault;
		memcpy(blocks + count * size, &block, size);
	}
	swi_set(call, 2, swi_word(call, 2) - count * size);
	swi_set(call, 3, size);
	swi_set(call, 4, min64(count, room));
	return NULL;
}

static _kernel_oserror *named_channel(struct swi_call *call,
				      struct mixer *mixer,
				      struct drender_mixer_channel *channel)
{
	_kernel_oserror *error = named_mixer(call, mixer);

	if (error)
		return error;
	return mixer_result(
		mixer_find(mixer->daemon, mixer->controller.device.id,
			   swi_int(call, 1), swi_word(call, 2), channel));
}

/* The call always carries both settings, so one that is fixed is passed over. */
static _kernel_oserror *set_mix(struct swi_call *call)
{
	int32_t mute = swi_int(call, 3) & 1, gain = swi_int(call, 4);
	struct drender_mixer_channel channel;
	struct mixer mixer;
	_kernel_oserror *error = named_channel(call, &mixer, &channel);

	if (error)
		return error;
	if (channel.flags & DRENDER_MIXER_FIXED)
		gain = DRENDER_KEEP;
	if (!mute == !(channel.flags & DRENDER_MIXER_MUTED))
		mute = DRENDER_KEEP;
	return mixer_result(
		drender_mixer_set(mixer.daemon, mixer.controller.device.id,
				  channel.category, channel.index, gain, mute));
}

static _kernel_oserror *get_mix(struct swi_call *call)
{
	struct drender_mixer_channel channel;
	struct mixer mixer;
	_kernel_oserror *error = named_channel(call, &mixer, &channel);

	if (error)
		return error;
	swi_set(call, 3, (channel.flags & DRENDER_MIXER_MUTED) != 0);
	swi_set(call, 4, channel.gain);
	return NULL;
}

static const struct swi swis[] = {
	SWI(SoundCtrl_ExamineMixer, examine_mixer),
	SWI(SoundCtrl_SetMix, set_mix),
	SWI(SoundCtrl_GetMix, get_mix),
	{ 0 },
};

const struct module sound_control_module = {
	.title = "SoundControl",
	.chunk = SoundCtrl_ExamineMixer,
	.swis = swis,
};
