/* SPDX-License-Identifier: MIT */
/* Driving a plug-in's controller as the daemon would, in this process. */
#ifndef SELFTESTS_HOST_AHI_CONTROLLER_H
#define SELFTESTS_HOST_AHI_CONTROLLER_H

#include <errno.h>

#include "daemon/controllers/controller.h"
#include "selftests/host/ahi/support.h"

static const struct drender_format stereo_s16 = {
	.sample = DRENDER_S16_LE,
	.rate = 48000,
	.channels = 2,
};

static inline struct pcm *open_as(struct controller *controller,
				  enum direction direction,
				  struct drender_format format)
{
	struct pcm *pcm;

	if (controller->ops->open(controller, direction, &format, &pcm))
		fail_msg("%s", drender_last_error());
	return pcm;
}

static inline void assert_open_fails(struct controller *controller,
				     enum direction direction, int err,
				     const char *text)
{
	struct pcm *pcm;

	assert_int_equal(controller->ops->open(controller, direction,
					       &stereo_s16, &pcm),
			 err);
	assert_contains(drender_last_error(), text);
}

static inline struct pcm_position position_of(struct pcm *pcm)
{
	struct pcm_position position = { 0 };

	assert_int_equal(pcm->ops->position(pcm, &position), 0);
	return position;
}

static inline void play(struct pcm *pcm, const void *data, size_t frames)
{
	assert_int_equal(
		pcm->ops->write(pcm, position_of(pcm).end, data, frames), 0);
	assert_int_equal(pcm->ops->commit(pcm), 0);
}

/* A plug-in's thread starts its driver before it answers any later call. */
static inline void await_start(struct controller *controller)
{
	assert_int_equal(controller->ops->mixer_set(controller, 99, 0, 0, 0),
			 -ENOENT);
}

static inline void start_recording(struct controller *controller,
				   struct pcm *pcm)
{
	int32_t frame[DRENDER_MAX_CHANNELS];

	assert_true(pcm->ops->read(pcm, frame, 0) <= 0);
	await_start(controller);
}

static inline struct drender_mixer_channel
channel_at(struct controller *controller, unsigned int number, const char *name)
{
	struct drender_mixer_channel channel = { .size = sizeof(channel) };

	assert_int_equal(
		controller->ops->mixer_get(controller, number, &channel), 1);
	assert_string_equal(channel.name, name);
	return channel;
}

#endif
