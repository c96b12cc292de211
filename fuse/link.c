// SPDX-License-Identifier: MIT
#include <errno.h>
#include <poll.h>

#include "common/error.h"
#include "fuse/link.h"

#define RECONNECT_EVERY_MS 20
#define RECONNECT_FOR_S 10

static struct drender *connection;

int link_get_defaults(struct drender_settings *settings)
{
	int err = connection ? 0 : drender_connect(&connection, NULL);

	*settings = (struct drender_settings){ .size = sizeof(*settings) };
	return err ?: drender_get_settings(connection, settings);
}

void link_disconnect(void)
{
	if (connection)
		drender_disconnect(connection);
	connection = NULL;
}

int link_open(struct link *link, const struct file *file, uint32_t flags,
	      const struct link_setup *setup)
{
	const struct drender_params params = {
		.size = sizeof(params),
		.flags = flags | DRENDER_NONBLOCK,
		.format = setup->format,
		.queue_frames = setup->queue_frames,
		.period_frames = setup->period_frames,
		.volume_db = file->options.volume_db,
		.name = file->node->name,
		.device = file->options.device[0] ? file->options.device : NULL,
		.on_behalf_of = &file->caller.user,
	};
	struct drender_stream *stream;
	int err = drender_stream_open(&stream, &params);

	if (err)
		return err;
	trigger_clear(&link->trigger);
	drender_stream_close(link->stream);
	link->stream = stream;
	link->lost_ns = 0;
	return 0;
}

void link_close(struct link *link)
{
	task_cancel(&link->task);
	trigger_clear(&link->trigger);
	drender_stream_close(link->stream);
	link->stream = NULL;
}

void link_watch(struct link *link, bool watch)
{
	trigger_set(&link->trigger, &link->task,
		    watch && !link->lost_ns ? drender_stream_fd(link->stream) :
					      -1,
		    POLLIN);
}

ssize_t link_result(struct link *link, ssize_t result)
{
	if (result != -EPIPE)
		return result;
	trigger_clear(&link->trigger);
	if (!link->lost_ns)
		link->lost_ns = monotonic_ns();
	if (!drender_stream_reconnect(link->stream)) {
		link->lost_ns = 0;
		task_run_in(&link->task, 0);
	} else if (monotonic_ns() - link->lost_ns <
		   RECONNECT_FOR_S * NSEC_PER_SEC) {
		task_run_in(&link->task, RECONNECT_EVERY_MS);
	} else {
		return failed(-EPIPE, "the daemon has been gone for %d s: %s",
			      RECONNECT_FOR_S, drender_last_error());
	}
	return -EAGAIN;
}

struct drender_status link_status(const struct link *link)
{
	struct drender_status status = { .size = sizeof(status) };

	drender_stream_status(link->stream, &status);
	return status;
}

bool link_is_ready(struct link *link)
{
	ssize_t frames = link_result(link,
				     drender_stream_available(link->stream));

	if (frames < 0)
		return frames != -EAGAIN;
	return frames && frames >= link_status(link).period_frames;
}
