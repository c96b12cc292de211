/* SPDX-License-Identifier: MIT */
/*
 * A route is one direction of one controller: its engine, and its record of
 * failures.  Context: the main thread.
 */
#ifndef DAEMON_SERVER_ROUTE_H
#define DAEMON_SERVER_ROUTE_H

#include "daemon/mixer/engine.h"
#include "daemon/server/loop.h"

/* What the command line has fixed; 0 leaves the choice to the first stream. */
extern struct drender_format pinned_format;

struct route {
	struct engine engine;
	void (*attention)(void);
	struct watch notice;
	struct watch wanted; /* watched only while the PCM is closed */
	int64_t opened_ns;
	bool underrun_logged;

	int failure; /* cleared only by an open that works */
	char failure_text[ERROR_TEXT_SIZE];
	int64_t retry_ns;
	unsigned int strikes; /* failures in a row, for the back-off */
	bool unreliable; /* opens, then fails: not worth leaving another for */
};

static inline struct route *route_of(struct engine *engine)
{
	return container_of(engine, struct route, engine);
}

/* attention() is called whenever its streams or its state need looking at. */
int route_new(struct controller *controller, enum direction direction,
	      void (*attention)(void), struct route **result);
void route_free(struct route *route);

/* Opens it for a stream of that rate, which may be 0. */
int route_open(struct route *route, uint32_t stream_rate);
void route_close(struct route *route, bool gently);

/* Lets the next open be tried at once. */
void route_forgive(struct route *route);

/* Sets the error text to its failure, and returns that. */
int route_failure(const struct route *route);

#endif
