// SPDX-License-Identifier: MIT
/*
 * pcm.drender: ALSA programs as clients of the daemon.
 *
 * There is a stream only from snd_pcm_start() to the stop.  Frames written
 * before the start wait in "staging".  The descriptor that programs poll must
 * outlive the streams, so it is an epoll set that holds the stream's own or,
 * between streams, one that is always ready.
 *
 * alsa-lib holds the PCM's lock round every callback but prepare, sw_params and
 * poll_revents.
 */
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <limits.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>

#include <drender/drender.h>

#include "common/util.h"
#include "lib/alsa/formats.h"

#define MAX_QUEUE_SECONDS 10

struct plugin {
	snd_pcm_ioplug_t io;
	struct drender_params params;
	char device[DRENDER_NAME_SIZE];
	struct drender_stream *stream;
	int always_ready;
	int error; /* what ended the stream */

	snd_pcm_uframes_t avail_min;
	snd_pcm_uframes_t boundary; /* where ALSA's positions wrap */
	snd_pcm_uframes_t next; /* the position of the next frame to move */

	char *staging; /* one buffer, interleaved */
	snd_pcm_uframes_t staged;
	snd_pcm_channel_area_t staging_areas[DRENDER_MAX_CHANNELS];
};

static bool is_playback(const struct plugin *plugin)
{
	return plugin->io.stream == SND_PCM_STREAM_PLAYBACK;
}

static int watch(struct plugin *plugin, int operation, int fd)
{
	struct epoll_event event = { .events = EPOLLIN };

	return epoll_ctl(plugin->io.poll_fd, operation, fd, &event) ? -errno :
								      0;
}

/*
 * The loss of the daemon is reported as an xrun, from which a program recovers
 * onto the restarted one.  Anything else is final.
 */
static int stream_failed(struct plugin *plugin, int error)
{
	if (error != -EPIPE && !plugin->error)
		SNDERR("drender: %s", drender_last_error());
	plugin->error = error == -EPIPE ? -EPIPE : -ENODEV;
	snd_pcm_ioplug_set_state(&plugin->io,
				 error == -EPIPE ? SND_PCM_STATE_XRUN :
						   SND_PCM_STATE_DISCONNECTED);
	return plugin->error;
}

/* This waits only when ALSA's buffer is longer than a queue may be. */
static int send_staged(struct plugin *plugin)
{
	size_t frame_bytes = drender_frame_bytes(&plugin->params.format);
	const char *data = plugin->staging;

	while (plugin->staged) {
		ssize_t sent = drender_stream_write(plugin->stream, data,
						    plugin->staged);

		if (sent == -EINTR)
			continue;
		if (sent < 0)
			return stream_failed(plugin, (int)sent);
		data += sent * frame_bytes;
		plugin->staged -= sent;
	}
	return 0;
}

static int plugin_start(snd_pcm_ioplug_t *io)
{
	struct plugin *plugin = io->private_data;
	struct drender_params *params = &plugin->params;
	int error;

	params->queue_frames = min64(io->buffer_size,
				     MAX_QUEUE_SECONDS * io->rate);
	params->period_frames = clamp64(plugin->avail_min, 1,
					params->queue_frames);
	params->start_frames = 1;
	error = drender_stream_open(&plugin->stream, params);
	if (error) {
		plugin->stream = NULL;
		stream_failed(plugin, -ENODEV);
		return error;
	}
	watch(plugin, EPOLL_CTL_DEL, plugin->always_ready);
	error = watch(plugin, EPOLL_CTL_ADD, drender_stream_fd(plugin->stream));
	return error ?: send_staged(plugin);
}

static int plugin_stop(snd_pcm_ioplug_t *io)
{
	struct plugin *plugin = io->private_data;

	if (plugin->stream)
		watch(plugin, EPOLL_CTL_DEL, drender_stream_fd(plugin->stream));
	drender_stream_close(plugin->stream);
	plugin->stream = NULL;
	plugin->staged = 0;
	watch(plugin, EPOLL_CTL_ADD, plugin->always_ready);
	return 0;
}

static int plugin_prepare(snd_pcm_ioplug_t *io)
{
	struct plugin *plugin = io->private_data;

	plugin_stop(io);
	plugin->next = 0;
	plugin->error = 0;
	/* A capture that has not started has nothing to wake anyone for. */
	if (!is_playback(plugin))
		watch(plugin, EPOLL_CTL_DEL, plugin->always_ready);
	return 0;
}

static int plugin_pause(snd_pcm_ioplug_t *io, int paused)
{
	struct plugin *plugin = io->private_data;
	int error = drender_stream_pause(plugin->stream, paused);

	return error ? stream_failed(plugin, error) : 0;
}

/*
 * Frames that were moved but which ALSA counts as still to come: the program has
 * rewound, or has mapped more of a capture than it committed.
 */
static snd_pcm_uframes_t frames_ahead(struct plugin *plugin)
{
	snd_pcm_uframes_t ahead =
		(plugin->next + plugin->boundary - plugin->io.appl_ptr) %
		plugin->boundary;

	if (ahead <= plugin->io.buffer_size)
		return ahead;
	plugin->next = plugin->io.appl_ptr; /* it has skipped forward */
	return 0;
}

/*
 * alsa-lib ends a drain once the whole buffer is available.  So a playback's last
 * frame stays in until it is heard, and a capture, which stops at once, is full.
 */
static snd_pcm_sframes_t count_undrained(struct plugin *plugin)
{
	snd_pcm_ioplug_t *io = &plugin->io;
	int error;

	if (!is_playback(plugin))
		return (snd_pcm_sframes_t)io->buffer_size;
	drender_stream_set_nonblock(plugin->stream, true);
	error = drender_stream_drain(plugin->stream);
	if (error != -EAGAIN)
		return error ? stream_failed(plugin, error) : 0;
	return max64(snd_pcm_ioplug_hw_avail(io, io->hw_ptr, io->appl_ptr), 1);
}

/* Returns the frames in the buffer, and brings the descriptor up to date. */
static snd_pcm_sframes_t count_queued(struct plugin *plugin)
{
	struct drender_status status = { .size = sizeof(status) };
	ssize_t available;
	int error;

	if (!plugin->stream)
		return (snd_pcm_sframes_t)plugin->staged;
	if (plugin->io.state == SND_PCM_STATE_DRAINING)
		return count_undrained(plugin);
	available = drender_stream_available(plugin->stream);
	error = drender_stream_status(plugin->stream, &status);
	if (error || status.lost)
		return stream_failed(plugin, error ?: -EPIPE);
	if (!is_playback(plugin))
		return available;
	/* The daemon may have made a very short queue longer. */
	return max64(min64(status.queue_frames, plugin->io.buffer_size) -
			     available,
		     0);
}

static snd_pcm_sframes_t plugin_pointer(snd_pcm_ioplug_t *io)
{
	struct plugin *plugin = io->private_data;
	snd_pcm_sframes_t queued = plugin->error ?: count_queued(plugin);
	snd_pcm_uframes_t ahead = frames_ahead(plugin), position;

	/* An error from here would turn a disconnection into an xrun. */
	if (queued < 0)
		return queued == -EPIPE ? queued :
					  (snd_pcm_sframes_t)io->hw_ptr;
	if (is_playback(plugin))
		position = plugin->next + plugin->boundary -
			   max64(queued, ahead);
	else
		position = plugin->next +
			   min64(queued, io->buffer_size - ahead);
	return (snd_pcm_sframes_t)(position % plugin->boundary);
}

static int play(struct plugin *plugin, const snd_pcm_channel_area_t *areas,
		snd_pcm_uframes_t offset, snd_pcm_uframes_t frames)
{
	snd_pcm_ioplug_t *io = &plugin->io;

	if (frames > io->buffer_size - plugin->staged)
		return -EINVAL;
	snd_pcm_areas_copy(plugin->staging_areas, plugin->staged, areas, offset,
			   io->channels, frames, io->format);
	plugin->staged += frames;
	return plugin->stream ? send_staged(plugin) : 0;
}

static int capture(struct plugin *plugin, const snd_pcm_channel_area_t *areas,
		   snd_pcm_uframes_t offset, snd_pcm_uframes_t frames)
{
	snd_pcm_ioplug_t *io = &plugin->io;
	ssize_t got;

	if (!plugin->stream)
		return -EBADFD;
	got = drender_stream_read(plugin->stream, plugin->staging, frames);
	if (got != (ssize_t)frames)
		return stream_failed(plugin, got < 0 ? (int)got : -EPIPE);
	return snd_pcm_areas_copy(areas, offset, plugin->staging_areas, 0,
				  io->channels, frames, io->format);
}

static snd_pcm_sframes_t plugin_transfer(snd_pcm_ioplug_t *io,
					 const snd_pcm_channel_area_t *areas,
					 snd_pcm_uframes_t offset,
					 snd_pcm_uframes_t frames)
{
	struct plugin *plugin = io->private_data;
	snd_pcm_uframes_t done = frames_ahead(plugin);
	int error = plugin->error;

	if (!error && frames > done) {
		error = (is_playback(plugin) ? play : capture)(plugin, areas,
							       offset + done,
							       frames - done);
		plugin->next = (io->appl_ptr + frames) % plugin->boundary;
	}
	return error ?: (snd_pcm_sframes_t)frames;
}

static int plugin_delay(snd_pcm_ioplug_t *io, snd_pcm_sframes_t *delay)
{
	struct drender_status status = { .size = sizeof(status) };
	struct plugin *plugin = io->private_data;
	int error = 0;

	if (plugin->stream)
		error = drender_stream_status(plugin->stream, &status);
	*delay = (snd_pcm_sframes_t)(status.delay + plugin->staged);
	return error ? stream_failed(plugin, error) : 0;
}

static int plugin_poll_revents(snd_pcm_ioplug_t *io, struct pollfd *fds,
			       unsigned int count, unsigned short *events)
{
	struct plugin *plugin = io->private_data;
	unsigned short ready = is_playback(plugin) ? POLLOUT : POLLIN;
	snd_pcm_sframes_t available = snd_pcm_avail_update(io->pcm);

	if (available < 0 || plugin->error)
		*events = ready | POLLERR;
	else if (io->state == SND_PCM_STATE_DRAINING)
		*events = 0;
	else if (io->state == SND_PCM_STATE_SETUP ||
		 available >= (plugin->stream ?
				       plugin->params.period_frames :
				       (snd_pcm_sframes_t)plugin->avail_min))
		*events = ready;
	else
		*events = 0;
	return 0;
}

/*
 * A short sound starts only when it is drained, and programs ignore the errors
 * of that.  So a missing right or device must show before then.
 */
static int try_stream(struct drender_params params)
{
	struct drender_stream *stream;
	int error;

	params.flags |= DRENDER_PAUSED;
	params.queue_frames = 0;
	params.period_frames = 0;
	error = drender_stream_open(&stream, &params);
	if (error)
		SNDERR("drender: %s", drender_last_error());
	else
		drender_stream_close(stream);
	return error;
}

static int plugin_hw_params(snd_pcm_ioplug_t *io, snd_pcm_hw_params_t *params)
{
	struct plugin *plugin = io->private_data;
	unsigned int bits = snd_pcm_format_physical_width(io->format);

	plugin_stop(io);
	plugin->params.format = format_from_alsa(io);
	free(plugin->staging);
	plugin->staging = calloc(io->buffer_size, io->channels * bits / 8);
	for (unsigned int i = 0; i < io->channels; i++)
		plugin->staging_areas[i] = (snd_pcm_channel_area_t){
			.addr = plugin->staging,
			.first = i * bits,
			.step = io->channels * bits,
		};
	return plugin->staging ? try_stream(plugin->params) : -ENOMEM;
}

static int plugin_sw_params(snd_pcm_ioplug_t *io, snd_pcm_sw_params_t *params)
{
	struct plugin *plugin = io->private_data;

	snd_pcm_sw_params_get_avail_min(params, &plugin->avail_min);
	return snd_pcm_sw_params_get_boundary(params, &plugin->boundary);
}

static int plugin_close(snd_pcm_ioplug_t *io)
{
	struct plugin *plugin = io->private_data;

	drender_stream_close(plugin->stream);
	close(plugin->always_ready);
	close(io->poll_fd);
	free(plugin->staging);
	free(plugin);
	return 0;
}

static const snd_pcm_ioplug_callback_t callbacks = {
	.start = plugin_start,
	.stop = plugin_stop,
	.pointer = plugin_pointer,
	.transfer = plugin_transfer,
	.close = plugin_close,
	.hw_params = plugin_hw_params,
	.hw_free = plugin_stop,
	.sw_params = plugin_sw_params,
	.prepare = plugin_prepare,
	.pause = plugin_pause,
	.poll_revents = plugin_poll_revents,
	.delay = plugin_delay,
};

static int read_setting(struct plugin *plugin, snd_config_t *setting)
{
	const char *key = "", *text;
	int on;

	snd_config_get_id(setting, &key);
	if (!strcmp(key, "comment") || !strcmp(key, "type") ||
	    !strcmp(key, "hint"))
		return 0;
	if (!strcmp(key, "device") && !snd_config_get_string(setting, &text) &&
	    strscpy(plugin->device, text, sizeof(plugin->device))) {
		plugin->params.device = *text ? plugin->device : NULL;
		return 0;
	}
	on = strcmp(key, "monitor") ? -EINVAL : snd_config_get_bool(setting);
	if (on < 0) {
		SNDERR("drender: bad setting \"%s\"; use device or monitor",
		       key);
		return on;
	}
	if (on && !is_playback(plugin))
		plugin->params.flags = DRENDER_MONITOR;
	return 0;
}

/* Failing here, not at the start, lets a program try another device. */
static int check_daemon(void)
{
	const char *daemon_pid = getenv("DRENDER_DAEMON_PID");
	struct drender *daemon;
	int error;

	if (daemon_pid && strtol(daemon_pid, NULL, 10) == getpid()) {
		SNDERR("drender: drenderd cannot play to itself; give it a card, as in --output alsa:hw:0");
		return -ELOOP;
	}
	error = drender_connect(&daemon, NULL);
	if (error)
		SNDERR("drender: %s", drender_last_error());
	else
		drender_disconnect(daemon);
	return error;
}

static struct plugin *plugin_new(snd_pcm_stream_t direction, int mode)
{
	struct plugin *plugin = calloc(1, sizeof(*plugin));

	if (!plugin)
		return NULL;
	plugin->io = (snd_pcm_ioplug_t){
		.version = SND_PCM_IOPLUG_VERSION,
		.name = "DRender",
		.flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA |
			 SND_PCM_IOPLUG_FLAG_MONOTONIC,
		.poll_fd = epoll_create1(EPOLL_CLOEXEC),
		.poll_events = POLLIN,
		.callback = &callbacks,
		.private_data = plugin,
		.stream = direction,
		.nonblock = !!(mode & SND_PCM_NONBLOCK),
	};
	plugin->always_ready = eventfd(1, EFD_CLOEXEC);
	plugin->boundary = LONG_MAX;
	plugin->params.size = sizeof(plugin->params);
	plugin->params.flags = is_playback(plugin) ? 0 : DRENDER_CAPTURE;
	plugin->params.name = program_invocation_short_name;
	return plugin;
}

extern SND_PCM_PLUGIN_SYMBOL(drender);
SND_PCM_PLUGIN_DEFINE_FUNC(drender);

SND_PCM_PLUGIN_DEFINE_FUNC(drender)
{
	struct plugin *plugin = plugin_new(stream, mode);
	snd_config_iterator_t i, after;
	int error;

	if (!plugin)
		return -ENOMEM;
	error = watch(plugin, EPOLL_CTL_ADD, plugin->always_ready);
	snd_config_for_each(i, after, conf)
		error = error ?:
				read_setting(plugin,
					     snd_config_iterator_entry(i));
	error = error ?: check_daemon();
	error = error ?: snd_pcm_ioplug_create(&plugin->io, name, stream, mode);
	if (error) {
		plugin_close(&plugin->io);
		return error;
	}
	error = offer_formats(&plugin->io);
	if (error) {
		snd_pcm_ioplug_delete(&plugin->io);
		return error;
	}
	*pcmp = plugin->io.pcm;
	return 0;
}

SND_PCM_PLUGIN_SYMBOL(drender)
