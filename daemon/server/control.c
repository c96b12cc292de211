// SPDX-License-Identifier: MIT
#include <errno.h>
#include <math.h>

#include "common/text.h"
#include "daemon/server/control.h"
#include "daemon/server/router.h"
#include "daemon/server/settings.h"

static bool may_control(const struct user *user, const struct session *session)
{
	return user->trusted || user->uid == session->owner.uid;
}

int control_find_device(const char *name, struct controller **controller)
{
	*controller = *name ? router_find(name) : router_default(PLAYBACK);
	if (*controller)
		return 0;
	if (!*name)
		return no_device(PLAYBACK);
	return failed(-ENODEV,
		      "there is no device called '%s': see drender devices",
		      QUOTED(name));
}

int control_set_mixer(struct controller *controller, int category,
		      unsigned int index, int32_t gain, int32_t mute)
{
	if (!controller->ops->mixer_set)
		return failed(-ENOENT,
			      "%s has no hardware mixer: use the system volume",
			      controller->id);
	return controller->ops->mixer_set(controller, category, index, gain,
					  mute);
}

/* Turns a name into an ID.  The present choice passes even while unplugged. */
static int check_choice(char *choice, const char *present,
			enum direction direction)
{
	struct controller *controller;
	int err;

	if (!*choice || !strcmp(choice, present) ||
	    (direction == CAPTURE && !strcmp(choice, INPUT_MONITOR)))
		return 0;
	err = control_find_device(choice, &controller);
	if (err)
		return err;
	if (!controller->engine[direction])
		return failed(-EINVAL, "%s cannot %s: see drender devices",
			      controller->id,
			      direction == PLAYBACK ? "play" : "record");
	strscpy(choice, controller->id, DRENDER_NAME_SIZE);
	return 0;
}

static int check_script(const struct user *user, struct script *script)
{
	int err;

	for (size_t i = 0; i < script->order_count; i++) {
		uint32_t id = script->orders[i].stream;
		struct session *session = session_find(id);

		if (!session)
			return failed(
				-ESRCH,
				"there is no stream %u: see drender status",
				id);
		if (!may_control(user, session))
			return failed(
				-EPERM,
				"stream %u belongs to user %u: only they or root can control it",
				id, session->owner.uid);
	}
	if (script->settings_given || script->save ||
	    script->speaker_on != DRENDER_KEEP) {
		err = user_check_right(user, false);
		if (err)
			return err;
	}
	err = check_choice(script->settings.device, settings.device, PLAYBACK);
	if (err)
		return err;
	return check_choice(script->settings.input, settings.input, CAPTURE);
}

static int set_speaker(bool on)
{
	struct controller *controller;
	int err = control_find_device("", &controller);

	return err ? err :
		     control_set_mixer(controller, DRENDER_SPEAKER, 0,
				       DRENDER_KEEP, !on);
}

static void carry_out(const struct stream_order *order)
{
	struct session *session = session_find(order->stream);

	if (order->what == ORDER_VOLUME)
		session_set_volume(session, order->volume_db);
	else if (order->what == ORDER_STOP)
		session_stop(session);
	else
		session_pause(session, order->what == ORDER_PAUSE);
}

/* Holding them all makes a script's orders take effect on the same frame. */
static void with_engines(void (*action)(struct engine *engine))
{
	struct controller *controller;

	list_for_each_entry(controller, &controllers, node)
		for (int i = 0; i < DIRECTIONS; i++)
			if (controller->engine[i])
				action(controller->engine[i]);
}

/* The two steps that can still fail come before anything else changes. */
static int run_script(const struct script *script)
{
	int err = 0;

	if (script->speaker_on != DRENDER_KEEP)
		err = set_speaker(script->speaker_on);
	if (!err && script->save)
		err = settings_save(&script->settings);
	if (err)
		return err;

	settings = script->settings;
	if (script->device_given)
		settings_override(PLAYBACK, NULL);
	if (script->input_given)
		settings_override(CAPTURE, NULL);
	with_engines(engine_lock);
	for (size_t i = 0; i < script->order_count; i++)
		carry_out(&script->orders[i]);
	with_engines(engine_unlock);
	if (script->settings_given)
		router_configure(script->device_given || script->input_given);
	else
		router_update();
	return 0;
}

int control_run(const struct user *user, const char *lines, size_t size)
{
	struct script script;
	int err;

	script_init(&script, &settings);
	err = script_parse(&script, lines, size, FROM_CLIENT);
	if (!err)
		err = check_script(user, &script);
	if (!err)
		err = run_script(&script);
	script_destroy(&script);
	return err;
}

size_t control_describe(const struct user *user, char *text, size_t size)
{
	FILE *file = fmemopen(text, size, "w");
	struct drender_settings shown = settings_in_force();
	struct session *session;
	char *last_newline;

	if (!file)
		return 0;
	settings_print(file, &shown);
	list_for_each_entry(session, &sessions, node)
		if (!session->abandoned && may_control(user, session))
			fprintf(file, "stream %u volume %g\nstream %u %s\n",
				session->id,
				roundf(session->volume_db * 1000) / 1000,
				session->id,
				session->stream.paused ? "pause" : "resume");
	fclose(file);
	last_newline = memrchr(text, '\n', strnlen(text, size));
	return last_newline ? last_newline + 1 - text : 0;
}
