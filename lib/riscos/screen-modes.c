// SPDX-License-Identifier: MIT
/* ScreenModes: the sound that the display accepts. */
#include <drender/hdmi.h>

#include "lib/riscos/swi.h"

#define MAX_SINKS 32
#define LINEAR_PCM 1
#define LAST_FRIENDLY_CODE 8
#define LAST_CODE 15
#define SPEAKER_BITS 0x7F

/* The first sink that takes sound, or else the first; NULL if there is none. */
static _kernel_oserror *read_display(const struct drender_hdmi **display)
{
	_kernel_oserror *error = NULL;

	*display = NULL;
	for (unsigned int index = 0; index < MAX_SINKS; index++) {
		const struct drender_hdmi *sink;
		int found = drender_hdmi_read(&sink, index);

		if (!found)
			break;
		if (found < 0) {
			error = swi_result(found);
		} else if (drender_hdmi_format(sink, 0)) {
			drender_hdmi_free(*display);
			*display = sink;
			break;
		} else if (*display) {
			drender_hdmi_free(sink);
		} else {
			*display = sink;
		}
	}
	return *display ? NULL : error;
}

static _kernel_oserror *give_info(struct swi_call *call,
				  const struct drender_hdmi *display)
{
	enum {
		NAME,
		DPMS,
		SPEAKERS
	};
	bool has_speakers = display->flags & DRENDER_HDMI_HAS_SPEAKERS;
	struct workspace *workspace;

	switch (swi_word(call, 0)) {
	case NAME:
		workspace = swi_workspace(call);
		if (!workspace)
			return call->fault;
		strscpy(workspace->monitor_name, display->name,
			sizeof(display->name));
		swi_set_address(call, 0,
				workspace_address(call->guest, monitor_name));
		return NULL;
	case DPMS:
		/* The deepest state: 1 standby, 2 suspend, 3 off. */
		swi_set(call, 0,
			display->dpms ? 3 - __builtin_ctz(display->dpms) : 0);
		swi_set(call, 1, 0);
		return NULL;
	case SPEAKERS:
		swi_set(call, 0, display->speakers & SPEAKER_BITS);
		swi_set(call, 1, has_speakers ? SPEAKER_BITS : 0);
		return NULL;
	default:
		return swi_bad_reason(call);
	}
}

static _kernel_oserror *read_info(struct swi_call *call)
{
	static const struct drender_hdmi no_display;
	const struct drender_hdmi *display;
	_kernel_oserror *error = read_display(&display);

	error = error ?: give_info(call, display ?: &no_display);
	drender_hdmi_free(display);
	return error;
}

static int64_t count_rates(const struct drender_hdmi_format *format)
{
	int64_t count = 0;

	while (format->rates[count])
		count++;
	return count;
}

/* A friendly entry has one rate and, for linear PCM, one depth. */
static int64_t count_entries(const struct drender_hdmi_format *format,
			     bool friendly)
{
	if (!friendly)
		return 1;
	if (format->code == LINEAR_PCM)
		return count_rates(format) *
		       (int64_t)strlen((const char *)format->bits);
	return format->code <= LAST_FRIENDLY_CODE ? count_rates(format) : 0;
}

/* A token counts the entries of one format code.  Sets R3 to R5 if it exists. */
static bool give_entry(struct swi_call *call,
		       const struct drender_hdmi *display, int code,
		       int64_t token)
{
	const struct drender_hdmi_format *format;
	bool friendly = swi_word(call, 0) & 1;

	for (unsigned int i = 0; (format = drender_hdmi_format(display, i));
	     i++) {
		if (format->code != code)
			continue;
		if (token < count_entries(format, friendly))
			break;
		token -= count_entries(format, friendly);
	}
	if (!format)
		return false;
	swi_set(call, 3, (format->raw[0] & 7) + 1);
	swi_set(call, 4, format->raw[1]);
	swi_set(call, 5, format->raw[2]);
	if (friendly) {
		int64_t rates = max64(count_rates(format), 1);

		swi_set(call, 4, format->rates[token % rates] * RATE_UNITS);
		swi_set(call, 5,
			code == LINEAR_PCM ? format->bits[token / rates] :
					     format->max_bit_rate);
	}
	return true;
}

static _kernel_oserror *enumerate_audio_formats(struct swi_call *call)
{
	int64_t token = max64(swi_int(call, 2), -1) + 1;
	int code = swi_int(call, 1);
	const struct drender_hdmi *display;
	_kernel_oserror *error = read_display(&display);

	swi_set(call, 1, -1);
	swi_set(call, 2, -1);
	for (code = (int)max64(code, 0); display && code <= LAST_CODE; code++) {
		if (give_entry(call, display, code, token)) {
			swi_set(call, 1, code);
			swi_set(call, 2, token);
			break;
		}
		token = 0;
	}
	drender_hdmi_free(display);
	return error;
}

static const struct swi swis[] = {
	SWI(ScreenModes_ReadInfo, read_info),
	SWI(ScreenModes_EnumerateAudioFormats, enumerate_audio_formats),
	{ 0 },
};

const struct module screen_modes_module = {
	.title = "ScreenModes",
	.chunk = ScreenModes_ReadInfo,
	.swis = swis,
};
