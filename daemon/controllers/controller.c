// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdio.h>

#include "common/error.h"
#include "common/text.h"
#include "daemon/controllers/controller.h"

const uint32_t common_rates[] = {
	8000,  11025, 12000, 16000, 22050,  24000,  32000,
	44100, 48000, 88200, 96000, 176400, 192000,
};

static const struct {
	const char *name;
	int (*make)(const char *argument, struct controller **controller);
	bool has_argument;
} kinds[] = {
	{ "alsa", alsa_controller_new, true },
	{ "wav", wav_controller_new, true },
	{ "null", null_controller_new, false },
	{ "audio9", audio9_controller_new, true },
	{ "ahi", ahi_controller_new, true },
};

void controller_init(struct controller *controller,
		     const struct controller_ops *ops, const char *kind,
		     const char *argument)
{
	char description[DRENDER_NAME_SIZE];

	snprintf(description, sizeof(description), "%s%s%s", kind,
		 *argument ? ":" : "", argument);
	text_escape(controller->name, sizeof(controller->name), description);
	/* An ID has to fit in a file name's "device=". */
	for (char *c = description; *c; c++)
		if (*c <= ' ' || *c > '~' || strchr(",/#\"'", *c))
			*c = '_';
	strscpy(controller->id, description, sizeof(controller->id));
	controller->ops = ops;
	controller->alsa_card = -1;
	controller->alsa_device = -1;
}

int controller_new(const char *description, struct controller **controller)
{
	size_t length = strcspn(description, ":");
	const char *argument = description + length + !!description[length];

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (strlen(kinds[i].name) == length &&
		    !strncmp(description, kinds[i].name, length) &&
		    kinds[i].has_argument == !!*argument)
			return kinds[i].make(argument, controller);
	return failed(
		-EINVAL,
		"no such kind of device: use alsa:NAME, wav:FILE, null, audio9:FILE.so or ahi:FILE.so");
}
