// SPDX-License-Identifier: MIT
/* Attaching an audio(9) driver, and opening and closing it. */
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>

#include "daemon/controllers/audio9/audio9.h"

#define OFFERED_BYTES 65536
#define BOTH_MODES (AUMODE_PLAY | AUMODE_RECORD)

static const struct plugin_ops audio9_ops;

int audio9_result(const char *method, int result)
{
	/* Whatever the driver says, it must not read as "try again". */
	int err = result > 0 && result != EAGAIN && result != EINTR ? result :
								      EIO;

	if (!result)
		return 0;
	return failed(-err, "the driver's %s() failed: %s", method,
		      strerror(result > 0 ? result : EIO));
}

int audio9_commit(struct audio9 *driver)
{
	if (!driver->hw.commit_settings)
		return 0;
	return audio9_result("commit_settings",
			     driver->hw.commit_settings(driver->hdl));
}

static const char *missing_method(const struct audio_hw_if *hw)
{
	const struct {
		bool present;
		const char *name;
	} needed[] = {
		{ hw->open, "open" },
		{ hw->close, "close" },
		{ hw->set_params, "set_params" },
		{ hw->start_output || hw->trigger_output,
		  "start_output or trigger_output" },
		{ hw->start_input || hw->trigger_input,
		  "start_input or trigger_input" },
		{ hw->halt_output, "halt_output" },
		{ hw->halt_input, "halt_input" },
		{ hw->set_port, "set_port" },
		{ hw->get_port, "get_port" },
		{ hw->query_devinfo, "query_devinfo" },
		{ hw->get_props, "get_props" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(needed); i++)
		if (!needed[i].present)
			return needed[i].name;
	return NULL;
}

struct device *audio_attach_mi(const struct audio_hw_if *methods, void *hdl,
			       struct device *self)
{
	struct plugin *plugin = plugin_self();
	struct audio9 *driver;

	if (!plugin || plugin->ops != &audio9_ops || !methods)
		return NULL;
	driver = to_audio9(plugin);
	if (driver->attached)
		return NULL;
	driver->missing = missing_method(methods);
	if (driver->missing)
		return NULL;
	driver->hw = *methods;
	driver->hdl = hdl;
	driver->attached = true;
	driver->child = (struct device){ "audio0" };
	return &driver->child;
}

static int allocate_ring(struct audio9 *driver, enum direction direction)
{
	struct audio9_ring *ring = &driver->rings[direction];
	const struct audio_hw_if *hw = &driver->hw;
	int mode = audio9_mode_of(direction);

	ring->driver = driver;
	ring->direction = direction;
	ring->size = OFFERED_BYTES;
	if (hw->round_buffersize)
		ring->size = hw->round_buffersize(driver->hdl, mode,
						  ring->size);
	if (!ring->size || ring->size > INT_MAX)
		return failed(-EINVAL,
			      "the driver's round_buffersize() gave %zu bytes",
			      ring->size);

	ring->memory = hw->allocm ? hw->allocm(driver->hdl, mode, ring->size,
					       M_DEVBUF, M_WAITOK) :
				    calloc(1, ring->size);
	if (!ring->memory)
		return failed(-ENOMEM, "the driver's %s() refused %zu bytes",
			      hw->allocm ? "allocm" : "malloc", ring->size);
	return 0;
}

/* A driver may instead have called audio_attach_mi() from a constructor. */
static int call_attach(struct audio9 *driver)
{
	__typeof__(audio9_attach) *entry = dlsym(driver->plugin.object,
						 "audio9_attach");
	int result = 0;

	strscpy(driver->self.dv_xname,
		strchr(driver->plugin.controller.id, ':') + 1,
		sizeof(driver->self.dv_xname));
	if (entry)
		result = entry(&driver->self);
	driver->needs_detach = !result && (entry || driver->attached);

	if (driver->missing)
		return failed(-EINVAL, "the driver's audio_hw_if lacks %s",
			      driver->missing);
	if (result)
		return audio9_result("audio9_attach", result);
	if (!driver->attached)
		return failed(-EINVAL, "the driver does not %s",
			      entry ? "call audio_attach_mi()" :
				      "export audio9_attach");
	return 0;
}

static int attach(struct plugin *plugin, const char *options)
{
	struct audio9 *driver = to_audio9(plugin);
	int err;

	if (*options)
		return failed(-EINVAL, "an audio9 driver takes no options");
	err = call_attach(driver);
	if (!err)
		err = allocate_ring(driver, PLAYBACK);
	if (!err)
		err = allocate_ring(driver, CAPTURE);
	if (err)
		return err;
	driver->props = driver->hw.get_props(driver->hdl);
	plugin->controller.flags = DRENDER_DEVICE_PLAYS |
				   DRENDER_DEVICE_RECORDS;
	return audio9_mixer_scan(driver);
}

static void detach(struct plugin *plugin)
{
	struct audio9 *driver = to_audio9(plugin);
	__typeof__(audio9_detach) *entry = dlsym(plugin->object,
						 "audio9_detach");

	for (enum direction way = PLAYBACK; way < DIRECTIONS; way++) {
		void *memory = driver->rings[way].memory;

		if (memory && driver->hw.freem)
			driver->hw.freem(driver->hdl, memory, M_DEVBUF);
		else
			free(memory);
	}
	free(driver->channels);
	if (entry && driver->needs_detach)
		entry(&driver->self);
}

static int open_in_mode(struct audio9 *driver, int mode)
{
	int flags = (mode & AUMODE_PLAY ? FWRITE : 0) |
		    (mode & AUMODE_RECORD ? FREAD : 0);
	int err = audio9_result("open", driver->hw.open(driver->hdl, flags));

	if (!err)
		driver->mode = mode;
	return err;
}

/*
 * Parameters cannot change while a transfer runs.  So a full-duplex device is
 * opened both ways if it can be, and the other way can join at any time.
 */
static int open_device(struct audio9 *driver, enum direction direction)
{
	bool full_duplex = driver->props & AUDIO_PROP_FULLDUPLEX;
	const struct audio_hw_if *hw = &driver->hw;
	int err;

	if (full_duplex && !open_in_mode(driver, BOTH_MODES))
		return audio9_result("setfd",
				     hw->setfd ? hw->setfd(driver->hdl, 1) : 0);

	err = open_in_mode(driver, audio9_mode_of(direction));
	if (err || full_duplex || !hw->speaker_ctl)
		return err;
	return audio9_result("speaker_ctl",
			     hw->speaker_ctl(driver->hdl,
					     direction == PLAYBACK ? SPKR_ON :
								     SPKR_OFF));
}

static int init_ring(struct audio9 *driver, struct audio9_ring *ring)
{
	bool plays = ring->direction == PLAYBACK;
	int (*init)(void *hdl, void *buffer, int size) =
		plays ? driver->hw.init_output : driver->hw.init_input;

	if (!init)
		return 0;
	return audio9_result(plays ? "init_output" : "init_input",
			     init(driver->hdl, ring->memory,
				  ring->block_bytes * (int)ring->blocks));
}

static int open_direction(struct plugin *plugin, enum direction direction,
			  const struct drender_format *wanted)
{
	struct audio9 *driver = to_audio9(plugin);
	struct audio9_ring *ring = &driver->rings[direction];
	uint32_t block_frames;
	int err = 0;

	if (!driver->mode) {
		err = open_device(driver, direction);
		if (!err)
			err = audio9_negotiate(driver, wanted);
	} else if (!(driver->mode & audio9_mode_of(direction))) {
		err = failed(-EBUSY, "the driver is half duplex, and is %s",
			     direction == PLAYBACK ? "recording" : "playing");
	}
	if (!err)
		err = init_ring(driver, ring);
	if (err)
		return err;

	ring->in_use = true;
	block_frames = ring->block_bytes / drender_frame_bytes(&ring->format);
	return plugin_pcm_prepare(&plugin->pcms[direction], &ring->format,
				  AUDIO9_PLAY_BLOCKS * block_frames,
				  block_frames);
}

static void close_direction(struct plugin *plugin, enum direction direction)
{
	struct audio9 *driver = to_audio9(plugin);

	audio9_halt(&driver->rings[direction]);
	driver->rings[direction].in_use = false;
	if (driver->mode && !driver->rings[PLAYBACK].in_use &&
	    !driver->rings[CAPTURE].in_use) {
		driver->hw.close(driver->hdl);
		driver->mode = 0;
	}
}

static const struct plugin_ops audio9_ops = {
	.kind = "audio9",
	.size = sizeof(struct audio9),
	.attach = attach,
	.detach = detach,
	.open = open_direction,
	.start = audio9_start,
	.close = close_direction,
	.mixer_get = audio9_mixer_get,
	.mixer_set = audio9_mixer_set,
	.woken = audio9_woken,
};

int audio9_controller_new(const char *path, struct controller **controller)
{
	return plugin_new(&audio9_ops, path, controller);
}
