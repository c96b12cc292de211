// SPDX-License-Identifier: MIT
#include <errno.h>
#include <math.h>
#include <strings.h>

#include "daemon/server/log.h"
#include "daemon/server/router.h"
#include "daemon/server/settings.h"

enum {
	RANK_CHOSEN = RANK_REQUESTED + 1,
	RANK_NAMED_BY_STREAM,
};

LIST_HEAD(controllers);

/* Holds the streams that have no device to go to. */
static struct route *nowhere;

static void on_retry(struct timer *timer)
{
	router_update();
}

static struct timer retry_timer = { .expired = on_retry };
static int64_t next_retry_ns;

static struct route *route_to(const struct controller *controller,
			      enum direction direction)
{
	struct engine *engine = controller->engine[direction];

	return engine ? route_of(engine) : NULL;
}

static bool is_called(const struct controller *controller, const char *name)
{
	return *name && (!strcasecmp(controller->id, name) ||
			 !strcasecmp(controller->name, name));
}

struct controller *router_find(const char *name)
{
	struct controller *controller;

	list_for_each_entry(controller, &controllers, node)
		if (is_called(controller, name))
			break;
	return controller;
}

/* A card that the command line names is also found by discovery. */
static bool answers_to(const struct controller *controller, const char *name)
{
	const struct controller *twin = router_find(name);

	return is_called(controller, name) ||
	       (twin && controller->rank == RANK_REQUESTED &&
		twin->alsa_card >= 0 &&
		twin->alsa_card == controller->alsa_card &&
		twin->alsa_device == controller->alsa_device);
}

static int rank_for(const struct controller *controller,
		    enum direction direction, const char *named)
{
	if (answers_to(controller, named))
		return RANK_NAMED_BY_STREAM;
	if (answers_to(controller, settings_choice(direction)))
		return RANK_CHOSEN;
	return controller->rank;
}

/* A busy device is waited for: playing somewhere else would only puzzle. */
static bool is_usable(const struct route *route)
{
	return !route->failure || route->failure == -EBUSY ||
	       route->engine.controller->failure_is_final;
}

static struct route *best_route(enum direction direction, const char *named,
				int *best_rank)
{
	struct route *best = nowhere;
	struct controller *controller;

	*best_rank = RANK_NEVER;
	list_for_each_entry(controller, &controllers, node) {
		struct route *route = route_to(controller, direction);
		int rank = rank_for(controller, direction, named);

		if (route && is_usable(route) && rank > *best_rank) {
			best = route;
			*best_rank = rank;
		}
	}
	return best;
}

struct controller *router_default(enum direction direction)
{
	int rank;

	return best_route(direction, "", &rank)->engine.controller;
}

static bool retry_is_due(const struct route *route)
{
	if (!route->failure || route->retry_ns <= monotonic_ns())
		return true;
	next_retry_ns = min64(next_retry_ns, route->retry_ns);
	return false;
}

/*
 * Tries the failed devices that a session would prefer.  Nothing moves until one
 * has opened, so a retry that fails is not heard.
 */
static void revive(const struct session *session, uint32_t rate, bool is_new)
{
	enum direction direction = session_direction(session);
	struct controller *controller;

	list_for_each_entry(controller, &controllers, node) {
		struct route *route = route_to(controller, direction);
		bool desperate;
		int rank;

		if (!route || is_usable(route))
			continue;
		desperate = best_route(direction, session->device, &rank) ==
			    nowhere;
		if (rank_for(controller, direction, session->device) <= rank ||
		    (route->unreliable && !desperate))
			continue;
		if ((is_new && desperate) || retry_is_due(route))
			route_open(route, rate);
	}
}

int no_device(enum direction direction)
{
	struct controller *controller;

	list_for_each_entry(controller, &controllers, node) {
		struct route *route = route_to(controller, direction);

		if (route && route->failure)
			return route_failure(route);
	}
	return failed(
		-ENODEV,
		"there is no sound device to %s: plug one in, load its driver (such as modprobe snd-drender), or start drenderd with %s",
		direction == PLAYBACK ? "play on" : "record from",
		direction == PLAYBACK ? "--output" : "--input");
}

static bool is_in_use(struct route *route)
{
	struct stream *stream;

	list_for_each_entry(stream, &route->engine.streams, node)
		if (!session_of(stream)->abandoned)
			break;
	return stream;
}

/* A half-duplex device may only be lingering in the other direction. */
static bool free_other_direction(const struct route *route)
{
	struct route *other = route_to(route->engine.controller,
				       !route->engine.direction);

	if (!other || !other->engine.pcm || is_in_use(other))
		return false;
	route_close(other, true);
	return true;
}

int router_admit(const struct session *session, uint32_t rate,
		 struct engine **engine)
{
	enum direction direction = session_direction(session);
	struct route *route;
	int rank, err;

	revive(session, rate, true);
	do {
		route = best_route(direction, session->device, &rank);
		if (route == nowhere)
			return no_device(direction);
		err = route->engine.pcm ? 0 : route_open(route, rate);
		if (err == -EBUSY && free_other_direction(route))
			err = route_open(route, rate);
	} while (err && !is_usable(route));

	*engine = &route->engine;
	return err;
}

int router_probe(struct controller *controller, enum direction direction)
{
	struct route *route = route_to(controller, direction);
	int err = route ? route_open(route, 0) : no_device(direction);

	if (!err)
		route_close(route, false);
	return err;
}

/* Returns true once the stream is silent, and so free to go. */
static bool set_leaving(struct stream *stream, bool leaving)
{
	struct engine *engine = stream->engine;
	bool changed, busy;

	engine_lock(engine);
	changed = stream->leaving != leaving;
	stream->leaving = leaving;
	stream->changed |= changed;
	busy = stream_is_busy(stream);
	engine_unlock(engine);
	if (changed)
		engine_poke(engine);
	return !engine->pcm || !busy;
}

static void move(struct session *session, struct route *route)
{
	struct stream *stream = &session->stream;
	int err;

	engine_remove_stream(stream);
	err = engine_add_stream(&route->engine, stream);
	if (err) {
		stream_fail(stream, err);
		engine_add_stream(&nowhere->engine, stream);
	}
	engine_poke(stream->engine);
}

static void place(struct session *session)
{
	struct stream *stream = &session->stream;
	struct route *best;
	bool busy, ended;
	uint32_t rate;
	int rank;

	session_tidy(session);
	if (session->abandoned) {
		if (set_leaving(stream, true))
			session_free(session);
		return;
	}

	engine_lock(stream->engine);
	busy = stream_is_busy(stream);
	ended = stream->error;
	rate = stream_next_voice(stream)->shape.format.rate;
	engine_unlock(stream->engine);
	if (busy)
		revive(session, rate, false);
	best = ended ? nowhere :
		       best_route(session_direction(session), session->device,
				  &rank);
	if (&best->engine == stream->engine)
		set_leaving(stream, false);
	else if (set_leaving(stream, true))
		move(session, best);
}

static void fail_streams(struct route *route)
{
	struct stream *stream;

	list_for_each_entry(stream, &route->engine.streams, node)
		stream_fail(stream, route_failure(route));
	engine_poke(&route->engine);
	route->failure = 0;
}

/* Returns false if the route has just failed, so its streams must move. */
static bool open_if_wanted(struct route *route)
{
	struct stream *stream;

	if (!route || route->engine.pcm)
		return true;
	if (route->failure && route->engine.controller->failure_is_final)
		fail_streams(route);
	stream = engine_wanted_by(&route->engine);
	if (!stream || !retry_is_due(route))
		return true;
	return !route_open(route, stream_next_voice(stream)->shape.format.rate);
}

void router_update(void)
{
	bool settled;

	do {
		struct session *session, *next;
		struct controller *controller;

		settled = true;
		next_retry_ns = INT64_MAX;
		list_for_each_entry_safe(session, next, &sessions, node)
			place(session);
		list_for_each_entry(controller, &controllers, node)
			for (int i = 0; i < DIRECTIONS; i++)
				settled &=
					open_if_wanted(route_to(controller, i));
	} while (!settled);

	if (next_retry_ns == INT64_MAX)
		timer_cancel(&retry_timer);
	else
		timer_start(&retry_timer,
			    (next_retry_ns - monotonic_ns()) / NSEC_PER_MSEC +
				    1);
}

static void configure_route(struct route *route, bool forgive)
{
	struct engine_settings wanted = {
		.gain = exp2(((double)settings.volume - MAX_VOLUME) / 16),
		.mono = settings.mono,
		.linger_ms = settings.linger_ms,
		.lead_in_ms = settings.lead_in_ms,
	};

	if (!route)
		return;
	if (!settings.sound_on)
		wanted.gain = 0;
	engine_configure(&route->engine, &wanted);
	if (forgive)
		route_forgive(route);
}

void router_configure(bool devices_chosen)
{
	struct controller *controller;

	list_for_each_entry(controller, &controllers, node)
		for (int i = 0; i < DIRECTIONS; i++)
			configure_route(route_to(controller, i),
					devices_chosen);
	router_update();
}

void router_add_controller(struct controller *controller)
{
	static const uint32_t needs[DIRECTIONS] = { DRENDER_DEVICE_PLAYS,
						    DRENDER_DEVICE_RECORDS };
	struct controller *other;

	for (int i = 0; i < DIRECTIONS; i++) {
		struct route *route;

		if (!(controller->flags & needs[i]))
			continue;
		if (route_new(controller, i, router_update, &route))
			log_line("%s: %s", controller->id,
				 drender_last_error());
		else
			controller->engine[i] = &route->engine;
	}
	list_add_tail(&controller->node, &controllers);

	/* It may be the very card that a failed "alsa:" output stands for. */
	list_for_each_entry(other, &controllers, node)
		for (int i = 0; i < DIRECTIONS; i++)
			if (other->engine[i])
				route_to(other, i)->retry_ns = 0;
	router_configure(false);
}

static void retire(struct controller *controller, bool gently)
{
	list_del(&controller->node);
	for (int i = 0; i < DIRECTIONS; i++) {
		struct route *route = route_to(controller, i);
		struct stream *stream, *next;

		if (!route)
			continue;
		if (gently)
			list_for_each_entry(stream, &route->engine.streams,
					    node)
				set_leaving(stream, true);
		route_close(route, gently);
		list_for_each_entry_safe(stream, next, &route->engine.streams,
					 node)
			move(session_of(stream), nowhere);
		route_free(route);
	}
	controller->ops->destroy(controller);
}

void router_remove_controller(struct controller *controller)
{
	retire(controller, false);
	router_update();
}

int router_init(void)
{
	return route_new(NULL, PLAYBACK, router_update, &nowhere);
}

void router_shut_down(void)
{
	struct controller *controller, *next;

	list_for_each_entry_safe(controller, next, &controllers, node)
		retire(controller, true);
}
