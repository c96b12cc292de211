// SPDX-License-Identifier: MIT
/*
 * AHIsub_HardwareControl() as mixer channels: one for each level that can vary,
 * and one for each of several inputs or outputs, muted unless it is chosen.
 */
#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "daemon/controllers/ahi/ahi.h"

#define MAX_PORTS 32

static const struct control {
	const char *name;
	int category;
	Tag set, query;
	Tag minimum, maximum; /* of a level */
	Tag count, port_name; /* of a choice */
} controls[AHI_SETTINGS] = {
	{ "Output volume", DRENDER_SYSTEM, AHIC_OutputVolume,
	  AHIC_OutputVolume_Query, .minimum = AHIDB_MinOutputVolume,
	  .maximum = AHIDB_MaxOutputVolume },
	{ "Input gain", DRENDER_LINE_IN, AHIC_InputGain, AHIC_InputGain_Query,
	  .minimum = AHIDB_MinInputGain, .maximum = AHIDB_MaxInputGain },
	{ "Monitor volume", DRENDER_AUX_IN, AHIC_MonitorVolume,
	  AHIC_MonitorVolume_Query, .minimum = AHIDB_MinMonitorVolume,
	  .maximum = AHIDB_MaxMonitorVolume },
	{ "Output", DRENDER_AUX_OUT, AHIC_Output, AHIC_Output_Query,
	  .count = AHIDB_Outputs, .port_name = AHIDB_Output },
	{ "Input", DRENDER_AUX_IN, AHIC_Input, AHIC_Input_Query,
	  .count = AHIDB_Inputs, .port_name = AHIDB_Input },
};

static LONG attribute(struct ahi_controller *ahi, ULONG tag)
{
	return (LONG)ahi_attribute(ahi->audio, tag, 0);
}

static LONG hardware_control(struct ahi_controller *ahi, ULONG tag, LONG value)
{
	return ahi->driver.HardwareControl(tag, value, &ahi->audio->ctrl);
}

void ahi_restore_controls(struct ahi_controller *ahi)
{
	for (size_t i = 0; i < AHI_SETTINGS; i++)
		if (ahi->kept[i].is_set)
			hardware_control(ahi, controls[i].set,
					 ahi->kept[i].value);
}

static unsigned int channel_count(struct ahi_controller *ahi,
				  const struct control *control)
{
	LONG ports;

	if (!control->count)
		return attribute(ahi, control->minimum) <
		       attribute(ahi, control->maximum);
	ports = attribute(ahi, control->count);
	return ports > 1 ? min64(ports, MAX_PORTS) : 0;
}

/* Leaves number as that of the port.  NULL past the last channel. */
static const struct control *find_control(struct ahi_controller *ahi,
					  unsigned int *number)
{
	for (size_t i = 0; i < AHI_SETTINGS; i++) {
		unsigned int count = channel_count(ahi, &controls[i]);

		if (*number < count)
			return &controls[i];
		*number -= count;
	}
	return NULL;
}

static int32_t gain_of(Fixed level)
{
	return plugin_gain_of(fixed_to_double(level));
}

static void describe(struct ahi_controller *ahi, const struct control *control,
		     LONG port, struct drender_mixer_channel *channel)
{
	LONG value = hardware_control(ahi, control->query, 0);
	const char *port_name;

	channel->category = control->category;
	if (!control->count) {
		strscpy(channel->name, control->name, sizeof(channel->name));
		channel->gain = gain_of(value);
		channel->min_gain = gain_of(attribute(ahi, control->minimum));
		channel->max_gain = gain_of(attribute(ahi, control->maximum));
		channel->step = 1;
		return;
	}
	port_name = tag_pointer(
		ahi_attribute(ahi->audio, control->port_name, port));
	snprintf(channel->name, sizeof(channel->name), "%s: %s", control->name,
		 port_name ? port_name : "");
	channel->flags = DRENDER_MIXER_FIXED | DRENDER_MIXER_CAN_MUTE |
			 (value == port ? 0 : DRENDER_MIXER_MUTED);
}

/* A driver takes hardware controls only while its audio is allocated. */
static int acquire(struct ahi_controller *ahi)
{
	static const struct drender_format any = { 0 };

	return ahi_acquire(ahi, PLAYBACK, &any);
}

int ahi_controls_get(struct plugin *plugin, unsigned int number,
		     struct drender_mixer_channel *channel)
{
	struct ahi_controller *ahi = to_ahi(plugin);
	const struct control *control;
	int err = acquire(ahi);

	if (err)
		return err;
	control = find_control(ahi, &number);
	if (control)
		describe(ahi, control, (LONG)number, channel);
	ahi_release(ahi);
	return control ? 1 : 0;
}

static int set_value(struct ahi_controller *ahi, const struct control *control,
		     LONG value)
{
	if (!hardware_control(ahi, control->set, value))
		return failed(-EINVAL, "the driver refused to set \"%s\"",
			      control->name);
	ahi->kept[control - controls] = (struct ahi_kept_control){ true,
								   value };
	return 0;
}

static int set_channel(struct ahi_controller *ahi, unsigned int number,
		       int32_t gain, int32_t mute)
{
	const struct control *control = find_control(ahi, &number);

	if (!control)
		return failed(-ENOENT, "the driver's controls have changed");
	if (gain != DRENDER_KEEP)
		return set_value(ahi, control,
				 (LONG)clamp64(llround(plugin_factor_of(gain) *
						       FIXED_ONE),
					       attribute(ahi, control->minimum),
					       attribute(ahi,
							 control->maximum)));
	if (!mute)
		return set_value(ahi, control, (LONG)number);
	if (mute != DRENDER_KEEP &&
	    hardware_control(ahi, control->query, 0) == (LONG)number)
		return failed(
			-EINVAL,
			"that %s is one of a choice: unmute another instead",
			control->set == AHIC_Input ? "input" : "output");
	return 0;
}

int ahi_controls_set(struct plugin *plugin, unsigned int number, int32_t gain,
		     int32_t mute)
{
	struct ahi_controller *ahi = to_ahi(plugin);
	int err = acquire(ahi);

	if (!err)
		err = set_channel(ahi, number, gain, mute);
	ahi_release(ahi);
	return err;
}
