// SPDX-License-Identifier: MIT
/* *ReadEDID, *HDMIOn and *HDMIOff.  None of them touches the picture. */
#include "cli/commands/star.h"

static int read_edid(const struct invocation *call)
{
	char name[] = "hdmi", *words[2] = { name };
	int taken;
	const struct command *hdmi = command_find(words, &taken);

	return command_run(hdmi, words + taken);
}

static const struct command read_edid_command = {
	.name = "ReadEDID",
	.group = GROUP_RISCOS,
	.summary = "Read the display's EDID and show the sound that it accepts",
	.run = read_edid,
};
REGISTER_COMMAND(read_edid_command);

/* Returns how many digital outputs it has switched, or an error. */
static int switch_outputs(const char *device, bool on)
{
	struct drender_mixer_channel channel = { .size = sizeof(channel) };
	struct drender *daemon = daemon_connection();
	int switched = 0;

	for (unsigned int i = 0;; i++) {
		int result = drender_mixer_get(daemon, device, i, &channel);

		if (result <= 0)
			return result ?: switched;
		if (channel.category != DRENDER_AUX_OUT ||
		    !(channel.flags & DRENDER_MIXER_CAN_MUTE) ||
		    !(strstr(channel.name, "IEC958") ||
		      strstr(channel.name, "HDMI")))
			continue;
		result = drender_mixer_set(daemon, device, channel.category,
					   channel.index, DRENDER_KEEP, !on);
		if (result < 0)
			return result;
		switched++;
	}
}

static int switch_hdmi(bool on)
{
	struct drender_device_info device = { .size = sizeof(device) };
	int controllers = 0, switched = 0, result;

	for (unsigned int i = 0;; i++) {
		result = drender_get_device(daemon_connection(), i, &device);
		if (result <= 0)
			break;
		if (!(device.flags & DRENDER_DEVICE_HDMI))
			continue;
		result = switch_outputs(device.id, on);
		if (result < 0)
			break;
		controllers++;
		switched += result;
	}
	if (result)
		return library_result(result);
	if (!controllers)
		return fail("there is no HDMI sound controller");
	if (!on && !switched)
		return fail(
			"this HDMI controller has no switch: choose another with Audio");
	return 0;
}

static int hdmi_on(const struct invocation *call)
{
	return switch_hdmi(true);
}

static const struct command hdmi_on_command = {
	.name = "HDMIOn",
	.group = GROUP_RISCOS,
	.summary = "Let HDMI controllers carry sound",
	.details = "Then choose one with \"drender Audio ID\".",
	.run = hdmi_on,
};
REGISTER_COMMAND(hdmi_on_command);

static int hdmi_off(const struct invocation *call)
{
	return switch_hdmi(false);
}

static const struct command hdmi_off_command = {
	.name = "HDMIOff",
	.group = GROUP_RISCOS,
	.summary = "Mute HDMI controllers",
	.run = hdmi_off,
};
REGISTER_COMMAND(hdmi_off_command);
