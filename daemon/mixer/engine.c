// SPDX-License-Identifier: MIT
/* The main thread's side of an engine: all that allocates, opens or waits. */
#include <errno.h>
#include <sched.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/format.h"
#include "daemon/mixer/engine.h"

#define AUDIO_PRIORITY 20
#define AUDIO_STACK_BYTES (512 * 1024UL)
/* Unused buses that outlast the start of a sound, to save making a filter. */
#define SPARE_BUSES 1

static int out_of_memory(void)
{
	return failed(-ENOMEM, "drenderd is out of memory: close some streams");
}

static int watch(struct engine *engine, int fd, uint32_t events, void *owner)
{
	struct epoll_event event = { .events = events, .data.ptr = owner };

	if (epoll_ctl(engine->epoll_fd, EPOLL_CTL_ADD, fd, &event))
		return failed(
			-errno,
			"drenderd cannot watch another file (%m): close some streams");
	return 0;
}

int engine_init(struct engine *engine, struct controller *controller,
		enum direction direction)
{
	pthread_mutexattr_t attributes;
	int err;

	*engine = (struct engine){
		.controller = controller,
		.direction = direction,
		.epoll_fd = epoll_create1(EPOLL_CLOEXEC),
		.poke_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
		.notice_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
	};
	list_init(&engine->streams);
	list_init(&engine->buses);
	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
	pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
	pthread_mutex_init(&engine->lock, &attributes);
	pthread_mutexattr_destroy(&attributes);

	if (engine->epoll_fd < 0 || engine->poke_fd < 0 ||
	    engine->notice_fd < 0)
		err = failed(
			-errno,
			"drenderd cannot open another file (%m): close some streams");
	else /* Edge-triggered, so it never has to be read. */
		err = watch(engine, engine->poke_fd, EPOLLIN | EPOLLET, NULL);
	if (err)
		engine_destroy(engine);
	return err;
}

void engine_destroy(struct engine *engine)
{
	int fds[] = { engine->epoll_fd, engine->poke_fd, engine->notice_fd };

	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		if (fds[i] >= 0)
			close(fds[i]);
	pthread_mutex_destroy(&engine->lock);
}

void engine_lock(struct engine *engine)
{
	pthread_mutex_lock(&engine->lock);
}

void engine_unlock(struct engine *engine)
{
	pthread_mutex_unlock(&engine->lock);
}

static void remove_bus(struct engine *engine, struct bus *bus)
{
	engine_lock(engine);
	list_del(&bus->node);
	engine_unlock(engine);
	bus_free(bus);
}

static void remove_oldest_spares(struct engine *engine)
{
	unsigned int spares = 0;
	struct bus *bus, *next;

	list_for_each_entry(bus, &engine->buses, node)
		spares += !bus->users;
	list_for_each_entry_safe(bus, next, &engine->buses, node)
		if (!bus->users && spares-- > SPARE_BUSES)
			remove_bus(engine, bus);
}

static struct bus *get_bus(struct engine *engine, uint32_t rate)
{
	struct bus *bus;

	list_for_each_entry(bus, &engine->buses, node)
		if (bus->rate == rate)
			return bus;

	bus = bus_new(rate, engine->pcm);
	if (!bus)
		return NULL;
	engine_lock(engine);
	list_add_tail(&bus->node, &engine->buses);
	engine_unlock(engine);
	return bus;
}

static bool make_tap(struct engine *engine)
{
	const struct pcm *pcm = engine->pcm;
	struct frame_ring tap;

	/* Half a second more holds the history that any resampler needs. */
	if (!sums_alloc(&tap, pcm->buffer_frames + pcm->format.rate / 2,
			pcm->format.channels))
		return false;
	engine_lock(engine);
	engine->tap = tap;
	/* What is already in the device has to be made again, into the tap. */
	engine->settings_changed = true;
	engine_unlock(engine);
	return true;
}

/* Fits a voice that the audio thread cannot see yet to the open PCM. */
static int equip(struct engine *engine, struct voice *voice, bool reads)
{
	const struct drender_format *own = &voice->shape.format, *device;

	if (!engine->pcm)
		return 0;
	device = &engine->pcm->format;
	if (!reads) {
		mix_matrix_init(&voice->matrix, own, device);
		voice->bus = get_bus(engine, own->rate);
		if (!voice->bus)
			return out_of_memory();
		voice->bus->users++;
		remove_oldest_spares(engine);
		return 0;
	}

	mix_matrix_init(&voice->matrix, device, own);
	if (!engine->tap.samples && !make_tap(engine))
		return out_of_memory();
	if (own->rate == device->rate)
		return 0;
	voice->resampler = resampler_new(device->rate, own->rate,
					 device->channels);
	return voice->resampler ? 0 : out_of_memory();
}

static void unequip(struct voice *voice)
{
	if (voice->bus)
		voice->bus->users--;
	if (voice->resampler)
		resampler_free(voice->resampler);
	voice->bus = NULL;
	voice->resampler = NULL;
	voice_withdraw(voice);
}

static void unequip_stream(struct stream *stream)
{
	struct voice *voice;

	list_for_each_entry(voice, &stream->voices, node)
		unequip(voice);
	stream->changed = true;
}

static int equip_stream(struct engine *engine, struct stream *stream)
{
	struct voice *voice;

	list_for_each_entry(voice, &stream->voices, node) {
		int err = equip(engine, voice, stream->reads);

		if (err) {
			unequip_stream(stream);
			return err;
		}
	}
	return 0;
}

static void release_pcm(struct engine *engine)
{
	struct pcm *pcm = engine->pcm;
	struct stream *stream;
	struct bus *bus, *next;

	list_for_each_entry(stream, &engine->streams, node)
		unequip_stream(stream);
	list_for_each_entry_safe(bus, next, &engine->buses, node)
		remove_bus(engine, bus);
	free(engine->tap.samples);
	engine->tap.samples = NULL;
	free(engine->scratch[0]);
	if (pcm->wake.fd >= 0)
		epoll_ctl(engine->epoll_fd, EPOLL_CTL_DEL, pcm->wake.fd, NULL);
	pcm->ops->close(pcm);
	engine->pcm = NULL;
}

/* Real-time priority is a help, not a need: without the right, go on without. */
static void raise_priority(pthread_t thread)
{
	struct sched_param param = { .sched_priority = AUDIO_PRIORITY };
	struct rlimit limit;

	if (!pthread_setschedparam(thread, SCHED_FIFO, &param) ||
	    getrlimit(RLIMIT_RTPRIO, &limit) || !limit.rlim_cur)
		return;
	param.sched_priority = (int)limit.rlim_cur;
	pthread_setschedparam(thread, SCHED_FIFO, &param);
}

static int start_thread(struct engine *engine)
{
	pthread_attr_t attributes;
	int err;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, AUDIO_STACK_BYTES);
	err = pthread_create(&engine->thread, &attributes, engine_thread,
			     engine);
	pthread_attr_destroy(&attributes);
	if (err)
		return failed(-err, "drenderd cannot start a thread: %s",
			      strerror(err));
	raise_priority(engine->thread);
	return 0;
}

static void reset_times(struct engine *engine)
{
	double gain = engine->settings.gain;

	engine->order = ENGINE_RUN;
	engine->thread_ended = false;
	engine->error = 0;
	engine->started = false;
	engine->changing_rate = false;
	engine->busy = false;
	engine->heard = 0;
	engine->played = 0;
	engine->safe = 0;
	engine->end = 0;
	engine->lead_in = scale64(engine->settings.lead_in_ms,
				  engine->pcm->format.rate, 1000);
	engine->now_ns = monotonic_ns();
	engine->busy_ns = engine->now_ns;
	engine->master = ramp_steady((struct mix_gain){ gain, gain });
	engine->settings_changed = false;
}

static int prepare(struct engine *engine)
{
	struct pcm *pcm = engine->pcm;
	struct stream *stream;
	int err;

	engine->scratch[0] = malloc(sizeof(double[3][SCRATCH_SAMPLES]));
	if (!engine->scratch[0])
		return out_of_memory();
	engine->scratch[1] = engine->scratch[0] + SCRATCH_SAMPLES;
	engine->device_data = engine->scratch[1] + SCRATCH_SAMPLES;

	err = format_check(&pcm->format);
	if (err)
		return err;
	format_fill_map(&pcm->format);
	mix_matrix_init(&engine->identity, &pcm->format, &pcm->format);
	if (engine->direction == CAPTURE && !make_tap(engine))
		return out_of_memory();
	list_for_each_entry(stream, &engine->streams, node) {
		err = equip_stream(engine, stream);
		if (err)
			return err;
	}
	reset_times(engine);
	if (pcm->wake.fd < 0)
		return 0;
	return watch(engine, pcm->wake.fd, pcm->wake.events | EPOLLET, NULL);
}

int engine_open(struct engine *engine, const struct drender_format *wanted,
		bool may_follow)
{
	struct controller *controller = engine->controller;
	struct pcm *pcm;
	int err = controller->ops->open(controller, engine->direction, wanted,
					&pcm);

	if (err)
		return err;
	engine->pcm = pcm;
	engine->asked_rate = wanted->rate;
	engine->may_follow = may_follow;
	err = prepare(engine);
	if (!err)
		err = start_thread(engine);
	if (err)
		release_pcm(engine);
	return err;
}

int engine_close(struct engine *engine, bool gently)
{
	if (!engine->pcm)
		return 0;
	engine_lock(engine);
	engine->order = gently ? ENGINE_FINISH : ENGINE_ABORT;
	engine_unlock(engine);
	engine_poke(engine);
	pthread_join(engine->thread, NULL);
	release_pcm(engine);
	engine_poke(engine);
	return engine->error ? failed(engine->error, "%s", engine->error_text) :
			       0;
}

void engine_configure(struct engine *engine,
		      const struct engine_settings *settings)
{
	engine_lock(engine);
	engine->settings_changed |= settings->gain != engine->settings.gain ||
				    settings->mono != engine->settings.mono;
	engine->settings = *settings;
	engine_unlock(engine);
	engine_poke(engine);
}

int engine_add_stream(struct engine *engine, struct stream *stream)
{
	int err = equip_stream(engine, stream);

	if (!err)
		err = watch(engine, stream->wake_fd, EPOLLIN, stream);
	if (err) {
		unequip_stream(stream);
		return err;
	}
	engine_lock(engine);
	stream->engine = engine;
	stream->leaving = false;
	stream->changed = true;
	list_add_tail(&stream->node, &engine->streams);
	/* A client that is about to write should find the device still open. */
	engine->joined_ns = monotonic_ns();
	engine_unlock(engine);
	return 0;
}

void engine_remove_stream(struct stream *stream)
{
	struct engine *engine = stream->engine;

	engine_lock(engine);
	epoll_ctl(engine->epoll_fd, EPOLL_CTL_DEL, stream->wake_fd, NULL);
	list_del(&stream->node);
	stream->engine = NULL;
	engine_unlock(engine);
	unequip_stream(stream);
}

int engine_add_voice(struct stream *stream, struct voice *voice, bool drop)
{
	struct engine *engine = stream->engine;
	int err = equip(engine, voice, stream->reads);

	if (err)
		return err;
	engine_lock(engine);
	if (drop)
		stream_drop(stream);
	stream_add_voice(stream, voice);
	engine_unlock(engine);
	return 0;
}

struct voice *engine_take_spent_voice(struct stream *stream)
{
	struct voice *voice;

	engine_lock(stream->engine);
	list_for_each_entry(voice, &stream->voices, node)
		if (voice != stream_newest(stream) && voice_is_spent(voice))
			break;
	if (voice)
		list_del(&voice->node);
	engine_unlock(stream->engine);
	if (voice)
		unequip(voice);
	return voice;
}

void engine_poke(struct engine *engine)
{
	struct stream *stream;
	int64_t now_ns;

	if (engine->pcm) {
		eventfd_write(engine->poke_fd, 1);
		return;
	}

	/* With no audio thread there is nobody to lock out. */
	now_ns = monotonic_ns();
	engine_listen(engine);
	list_for_each_entry(stream, &engine->streams, node) {
		stream_ask_for_data(stream, now_ns, false);
		stream_update(stream);
		stream_report(stream, now_ns, engine->controller);
	}
}

struct stream *engine_wanted_by(const struct engine *engine)
{
	struct stream *stream;

	list_for_each_entry(stream, &engine->streams, node)
		if (stream_is_busy(stream))
			break;
	return stream;
}
