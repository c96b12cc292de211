// SPDX-License-Identifier: MIT
#include <errno.h>
#include <unistd.h>

#include "daemon/devices/discovery.h"
#include "daemon/outputs.h"
#include "daemon/server/log.h"
#include "daemon/server/router.h"
#include "daemon/server/settings.h"

static bool is_plug_in(const char *description)
{
	return !strncmp(description, "audio9:", 7) ||
	       !strncmp(description, "ahi:", 4);
}

static struct controller *add(const char *description,
			      enum controller_rank rank,
			      uint32_t unwanted_flags)
{
	struct controller *controller, *twin;

	if (controller_new(description, &controller)) {
		log_line("cannot use %s: %s", description,
			 drender_last_error());
		return NULL;
	}
	twin = router_find(controller->id);
	if (twin && twin->ops == controller->ops && !twin->failure_is_final &&
	    !is_plug_in(description)) {
		controller->ops->destroy(controller);
		return twin;
	}
	/* Files of one name in different folders. */
	while (router_find(controller->id) &&
	       strlen(controller->id) + 1 < sizeof(controller->id))
		controller->id[strlen(controller->id)] = '+';
	controller->rank = rank;
	controller->flags &= ~unwanted_flags;
	router_add_controller(controller);
	return controller;
}

/* Taking the card from a desktop's own sound server would silence the desktop. */
static bool desktop_has_server(void)
{
	static const char *const sockets[] = { "pipewire-0", "pulse/native" };
	const char *folder = getenv("XDG_RUNTIME_DIR");
	char path[PATH_MAX];

	for (size_t i = 0; folder && i < ARRAY_SIZE(sockets); i++) {
		snprintf(path, sizeof(path), "%s/%s", folder, sockets[i]);
		if (!access(path, F_OK))
			return true;
	}
	return false;
}

static int add_outputs(const struct options *options)
{
	bool any_works = false, any_plug_in = false;

	for (unsigned int i = 0; i < options->output_count; i++) {
		const char *description = options->outputs[i];
		struct controller *output = add(description, RANK_REQUESTED, 0);

		if (is_plug_in(description))
			any_plug_in = true;
		else if (output && !router_probe(output, PLAYBACK))
			any_works = true;
		else if (!output)
			return -EINVAL;
	}
	settings_override(PLAYBACK, "");
	/* A plug-in that fails must not leave its streams stuck. */
	if (any_plug_in)
		return add("null", RANK_LAST_RESORT, 0) ? 0 : -ENOMEM;
	return any_works ? 0 : -ENODEV;
}

static int add_input(const char *description)
{
	struct controller *input = NULL;

	if (!strcmp(description, INPUT_MONITOR)) {
		settings_override(CAPTURE, INPUT_MONITOR);
		return 0;
	}
	/* Making a wav: controller would empty the file that they meant to read. */
	if (!strncmp(description, "wav:", 4))
		log_line(
			"cannot record from %s: use alsa:NAME, monitor, null or a plug-in",
			description);
	else
		input = add(description, RANK_REQUESTED, DRENDER_DEVICE_PLAYS);
	if (!input)
		return -EINVAL;
	settings_override(CAPTURE, input->id);
	return is_plug_in(description) ? 0 : router_probe(input, CAPTURE);
}

int outputs_start(const struct options *options)
{
	static const struct discovery_listener listener = {
		.added = router_add_controller,
		.removed = router_remove_controller,
	};
	int err = 0;

	if (options->output_count)
		err = add_outputs(options);
	else if (!options->no_cards && desktop_has_server())
		add("alsa:default", RANK_REQUESTED, 0);
	if (!err && options->input)
		err = add_input(options->input);
	if (err)
		return err;

	if (!options->no_cards && discovery_start(&listener))
		log_line("cannot look for sound cards: %s",
			 drender_last_error());
	if (!router_default(PLAYBACK)) {
		no_device(PLAYBACK);
		log_line("%s", drender_last_error());
	}
	return 0;
}
