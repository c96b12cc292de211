// SPDX-License-Identifier: MIT
#include <errno.h>

#include "daemon/server/control.h"
#include "daemon/server/requests.h"
#include "daemon/server/router.h"
#include "daemon/server/settings.h"

struct call {
	struct client *client;
	const struct message *request;
	struct message *reply;
};

#define unpack(call, to) message_unpack((call)->request, to, sizeof(*(to)))

/* Gives 1, as a listing does for each thing that it has. */
static int reply_with(struct call *call, const void *body, size_t size)
{
	memcpy(call->reply->body, body, size);
	call->reply->size = size;
	return 1;
}

static int serve_hello(struct call *call)
{
	struct client *client = call->client;
	struct user user = client->user;
	struct wire_hello hello;
	int err;

	unpack(call, &hello);
	if (!hello.version)
		return failed(-EPROTO, "there is no protocol version 0");
	if (hello.on_behalf) {
		err = user_from_hello(&user, &hello);
		if (!err)
			err = user_charge(user.uid, CONNECTIONS, 1);
		if (err)
			return err;
		user_refund(client->user.uid, CONNECTIONS, 1);
		client->user = user;
	}
	client->greeted = true;
	return (int)min64(hello.version, PROTOCOL_VERSION);
}

static int serve_open(struct call *call)
{
	struct client *client = call->client;
	struct wire_open request;

	if (client->session)
		return failed(-EBUSY, "this connection has a stream already");
	unpack(call, &request);
	request.name[sizeof(request.name) - 1] = '\0';
	request.device[sizeof(request.device) - 1] = '\0';
	return session_open(&client->user, &request, &client->session,
			    call->reply);
}

static int serve_set_format(struct call *call)
{
	struct wire_ring shape;

	unpack(call, &shape);
	return session_set_format(call->client->session, &shape, call->reply);
}

static int serve_drop(struct call *call)
{
	return session_drop(call->client->session, call->reply);
}

static int serve_drain(struct call *call)
{
	session_drain(call->client->session);
	return 0;
}

static int serve_stop(struct call *call)
{
	session_stop(call->client->session);
	return 0;
}

static int serve_pause(struct call *call)
{
	uint32_t paused;

	unpack(call, &paused);
	session_pause(call->client->session, paused);
	return 0;
}

static int serve_set_volume(struct call *call)
{
	float db;

	unpack(call, &db);
	return session_set_volume(call->client->session, db);
}

static int serve_set_gains(struct call *call)
{
	float gains[2];

	unpack(call, &gains);
	return session_set_gains(call->client->session, gains);
}

static int serve_look(struct call *call)
{
	engine_poke(call->client->session->stream.engine);
	return 0;
}

static int serve_control(struct call *call)
{
	return control_run(&call->client->user, call->request->body,
			   call->request->size);
}

static int serve_describe(struct call *call)
{
	call->reply->size = control_describe(&call->client->user,
					     call->reply->body,
					     PROTOCOL_MAX_BODY);
	return 0;
}

static int serve_settings(struct call *call)
{
	struct drender_settings shown = settings_in_force();

	return reply_with(call, &shown, sizeof(shown));
}

static int serve_next_stream(struct call *call)
{
	const struct user *user = &call->client->user;
	struct drender_stream_info info;
	struct session *session;
	uint32_t after;

	unpack(call, &after);
	list_for_each_entry(session, &sessions, node)
		if (session->id > after && !session->abandoned)
			break;
	if (!session)
		return 0;
	session_describe(session, &info);
	/* Asked for often enough, levels are a recording of sorts. */
	if (!user->may_record && user->uid != session->owner.uid)
		memset(info.peak, 0, sizeof(info.peak));
	return reply_with(call, &info, sizeof(info));
}

static int serve_device(struct call *call)
{
	struct drender_device_info info = { .size = sizeof(info) };
	struct controller *controller;
	uint32_t index;

	unpack(call, &index);
	list_for_each_entry(controller, &controllers, node)
		if (!index--)
			break;
	if (!controller)
		return 0;

	info.flags = controller->flags;
	if (controller == router_default(PLAYBACK))
		info.flags |= DRENDER_DEVICE_DEFAULT_OUTPUT;
	if (controller == router_default(CAPTURE))
		info.flags |= DRENDER_DEVICE_DEFAULT_INPUT;
	for (int i = 0; i < DIRECTIONS; i++) {
		if (!controller->engine[i] || !controller->engine[i]->pcm)
			continue;
		info.flags |= DRENDER_DEVICE_OPEN;
		if (i == PLAYBACK)
			info.format = controller->engine[i]->pcm->format;
	}
	info.alsa_card = controller->alsa_card;
	info.alsa_device = controller->alsa_device;
	strscpy(info.id, controller->id, sizeof(info.id));
	strscpy(info.name, controller->name, sizeof(info.name));
	return reply_with(call, &info, sizeof(info));
}

static int unpack_device(struct call *call, struct wire_device *request,
			 struct controller **controller)
{
	unpack(call, request);
	request->device[sizeof(request->device) - 1] = '\0';
	return control_find_device(request->device, controller);
}

static int serve_rates(struct call *call)
{
	uint32_t rates[PROTOCOL_MAX_RATES];
	struct controller *controller;
	struct wire_device request;
	int count = unpack_device(call, &request, &controller);

	if (count)
		return count;
	if (controller->ops->get_rates) {
		count = controller->ops->get_rates(controller, rates,
						   ARRAY_SIZE(rates));
	} else {
		count = ARRAY_SIZE(common_rates);
		memcpy(rates, common_rates, sizeof(common_rates));
	}
	if (count < 0)
		return failed(count, "%s: %s", controller->id,
			      drender_last_error());
	count = (int)min64(count, ARRAY_SIZE(rates));
	reply_with(call, rates, count * sizeof(*rates));
	return count;
}

static int serve_mixer_get(struct call *call)
{
	struct drender_mixer_channel channel = { .size = sizeof(channel) };
	struct controller *controller;
	struct wire_device request;
	int result = unpack_device(call, &request, &controller);

	if (!result && controller->ops->mixer_get)
		result = controller->ops->mixer_get(controller, request.number,
						    &channel);
	return result > 0 ? reply_with(call, &channel, sizeof(channel)) :
			    result;
}

static int serve_mixer_set(struct call *call)
{
	struct controller *controller;
	struct wire_device request;
	int err = unpack_device(call, &request, &controller);

	if (!err)
		err = user_check_right(&call->client->user, false);
	return err ? err :
		     control_set_mixer(controller, request.category,
				       request.number, request.gain,
				       request.mute);
}

static const struct {
	int (*serve)(struct call *call);
	bool needs_stream;
} handlers[] = {
	[REQUEST_HELLO] = { serve_hello },
	[REQUEST_OPEN] = { serve_open },
	[REQUEST_SET_FORMAT] = { serve_set_format, true },
	[REQUEST_DROP] = { serve_drop, true },
	[REQUEST_DRAIN] = { serve_drain, true },
	[REQUEST_STOP] = { serve_stop, true },
	[REQUEST_PAUSE] = { serve_pause, true },
	[REQUEST_SET_VOLUME] = { serve_set_volume, true },
	[REQUEST_SET_GAINS] = { serve_set_gains, true },
	[REQUEST_LOOK] = { serve_look, true },
	[REQUEST_CONTROL] = { serve_control },
	[REQUEST_DESCRIBE] = { serve_describe },
	[REQUEST_SETTINGS] = { serve_settings },
	[REQUEST_NEXT_STREAM] = { serve_next_stream },
	[REQUEST_DEVICE] = { serve_device },
	[REQUEST_RATES] = { serve_rates },
	[REQUEST_MIXER_GET] = { serve_mixer_get },
	[REQUEST_MIXER_SET] = { serve_mixer_set },
};

static int dispatch(struct call *call)
{
	uint32_t type = call->request->code;
	struct client *client = call->client;

	if (client->greeted == (type == REQUEST_HELLO))
		return failed(
			-EPROTO,
			"a connection must say hello first, and only once");
	if (type >= ARRAY_SIZE(handlers) || !handlers[type].serve)
		return failed(
			-ENOSYS,
			"this drenderd does not know request %u: upgrade it",
			type);
	if (handlers[type].needs_stream && !client->session)
		return failed(-EBADF, "this connection has no stream");
	return handlers[type].serve(call);
}

void reply_with_error(struct message *reply, int err)
{
	message_close_fds(reply);
	reply->code = err;
	reply->size = strlen(drender_last_error());
	memcpy(reply->body, drender_last_error(), reply->size);
}

void client_serve(struct client *client, const struct message *request,
		  struct message *reply)
{
	struct call call = { client, request, reply };

	reply->code = dispatch(&call);
	if (reply->code < 0)
		reply_with_error(reply, reply->code);
	/* With the device closed, no audio thread will notice what is now due. */
	if (reply->code < 0 ?
		    request->code == REQUEST_OPEN :
		    client->session && !client->session->stream.engine->pcm)
		router_update();
}

int client_begin(struct client *client)
{
	return user_charge(client->user.uid, CONNECTIONS, 1);
}

void client_end(struct client *client)
{
	user_refund(client->user.uid, CONNECTIONS, 1);
	if (!client->session)
		return;
	session_abandon(client->session);
	router_update();
}
