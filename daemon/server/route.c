// SPDX-License-Identifier: MIT
#include <errno.h>
#include <sys/eventfd.h>

#include "daemon/server/log.h"
#include "daemon/server/route.h"

#define USUAL_RATE 48000

#define FIRST_RETRY_MS 100
#define LONGEST_RETRY_MS 3200
#define STRIKES_ALLOWED 4
/* Running for this long wipes the record clean. */
#define PROVEN_NS (10 * NSEC_PER_SEC)

struct drender_format pinned_format;

static const char *role(const struct route *route)
{
	return route->engine.direction == PLAYBACK ? "output" : "input";
}

int route_failure(const struct route *route)
{
	return failed(route->failure, "%s", route->failure_text);
}

static int note_failure(struct route *route, int err)
{
	int64_t delay_ms = (int64_t)FIRST_RETRY_MS << min64(route->strikes, 16);

	drender_set_error("%s %s: %s", role(route),
			  route->engine.controller->id, drender_last_error());
	if (strcmp(route->failure_text, drender_last_error()) != 0)
		log_line("%s", drender_last_error());
	strscpy(route->failure_text, drender_last_error(),
		sizeof(route->failure_text));
	route->failure = err;
	route->strikes++;
	route->retry_ns = monotonic_ns() +
			  min64(delay_ms, LONGEST_RETRY_MS) * NSEC_PER_MSEC;
	return err;
}

void route_forgive(struct route *route)
{
	route->retry_ns = 0;
	route->strikes = 0;
	route->unreliable = false;
}

static uint32_t rate_for(uint32_t stream_rate)
{
	if (pinned_format.rate)
		return pinned_format.rate;
	return stream_rate >= LOWEST_FOLLOWED_RATE ? stream_rate : USUAL_RATE;
}

int route_open(struct route *route, uint32_t stream_rate)
{
	struct drender_format wanted = pinned_format;
	int err;

	wanted.rate = rate_for(stream_rate);
	err = engine_open(&route->engine, &wanted, !pinned_format.rate);
	if (err)
		return note_failure(route, err);
	if (route->failure && !route->engine.controller->failure_is_final &&
	    route->failure_text[0] && !route->unreliable)
		log_line("%s %s is open again", role(route),
			 route->engine.controller->id);
	loop_unwatch(&route->wanted);
	route->failure = 0;
	route->opened_ns = monotonic_ns();
	route->underrun_logged = false;
	return 0;
}

void route_close(struct route *route, bool gently)
{
	int err;

	if (!route->engine.pcm)
		return;
	err = engine_close(&route->engine, gently);
	if (!err || monotonic_ns() - route->opened_ns > PROVEN_NS) {
		route_forgive(route);
		route->failure_text[0] = '\0';
	}
	if (err) {
		note_failure(route, err);
		route->unreliable = err == -ETIMEDOUT ||
				    route->strikes > STRIKES_ALLOWED;
	}
	if (loop_watch(&route->wanted))
		log_line("%s", drender_last_error());
}

static void on_notice(struct watch *watch)
{
	struct route *route = container_of(watch, struct route, notice);
	struct engine *engine = &route->engine;
	bool ended, underran;
	eventfd_t count;

	eventfd_read(watch->fd, &count);
	engine_lock(engine);
	ended = engine->thread_ended;
	underran = engine->pcm && engine->pcm->underruns;
	engine_unlock(engine);

	if (underran && !route->underrun_logged) {
		log_line(
			"%s %s had an %s because drenderd was held up: give it real-time priority (LimitRTPRIO=20)",
			role(route), engine->controller->id,
			engine->direction == PLAYBACK ? "underrun" : "overrun");
		route->underrun_logged = true;
	}
	if (ended)
		route_close(route, false);
	route->attention();
}

static void on_wanted(struct watch *watch)
{
	struct route *route = container_of(watch, struct route, wanted);

	engine_poke(&route->engine);
	route->attention();
}

int route_new(struct controller *controller, enum direction direction,
	      void (*attention)(void), struct route **result)
{
	struct route *route = calloc(1, sizeof(*route));
	int err;

	if (!route)
		return failed(-ENOMEM, "drenderd is out of memory");
	err = engine_init(&route->engine, controller, direction);
	if (err) {
		free(route);
		return err;
	}
	route->attention = attention;
	route->notice = (struct watch){ route->engine.notice_fd, on_notice };
	route->wanted = (struct watch){ route->engine.epoll_fd, on_wanted };
	err = loop_watch(&route->notice);
	if (!err)
		err = loop_watch(&route->wanted);
	if (err)
		route_free(route);
	else
		*result = route;
	return err;
}

void route_free(struct route *route)
{
	loop_unwatch(&route->notice);
	loop_unwatch(&route->wanted);
	engine_destroy(&route->engine);
	free(route);
}
