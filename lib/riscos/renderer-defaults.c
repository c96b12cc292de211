// SPDX-License-Identifier: MIT
/* DigitalRenderer_SetDefaults: how the DRender: filesystem plays raw data. */
#include <stdio.h>

#include <drender/riscos/swis.h>
#include <drender/riscos/DRender.h>

#include "lib/riscos/renderer-defaults.h"
#include "lib/riscos/system.h"

enum {
	CHANNELS,
	FORMAT,
	PERIOD,
	SIZE,
	BUFFERS,
	RATE
};

static const char *const keys[] = {
	[CHANNELS] = "channels", [FORMAT] = "format",	[PERIOD] = "period",
	[SIZE] = "size",	 [BUFFERS] = "buffers", [RATE] = "rate",
};

static uint32_t format_number(enum drender_sample sample)
{
	switch (sample) {
	case DRENDER_VIDC:
		return DRFORMAT_8ULAW;
	case DRENDER_S16_RL:
		return DRFORMAT_S16RL;
	case DRENDER_S16_LE:
		return DRFORMAT_S16LR;
	default:
		return DRFORMAT_UNDEF;
	}
}

_kernel_oserror *renderer_set_defaults(struct swi_call *call)
{
	struct drender_settings settings;
	_kernel_oserror *error;
	char changes[160];
	size_t length = 0;

	for (int reg = CHANNELS; reg <= RATE; reg++) {
		int32_t value = swi_int(call, reg);

		/* A negative rate means "use the period", which the daemon calls 0. */
		if (value)
			length += snprintf(changes + length,
					   sizeof(changes) - length, " %s=%d",
					   keys[reg],
					   reg == RATE && value < 0 ? 0 :
								      value);
	}
	error = length ? system_control("defaults%s", changes) : NULL;
	error = error ?: system_settings(&settings);
	if (error)
		return error;
	swi_set(call, CHANNELS, settings.raw.channels);
	swi_set(call, FORMAT, format_number(settings.raw.sample));
	swi_set(call, PERIOD, settings.raw_period_us);
	swi_set(call, SIZE, settings.raw_buffer_frames);
	swi_set(call, BUFFERS, settings.raw_buffers);
	swi_set(call, RATE, settings.raw_rate);
	return NULL;
}
