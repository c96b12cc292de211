// SPDX-License-Identifier: MIT
/* An ALSA device as a controller: opening it and settling its parameters. */
#include "common/error.h"
#include "daemon/controllers/alsa.h"

#define SHORT_BUFFER_US 48000 /* hardware that cannot rewind, such as USB */
#define SERVER_BUFFER_US 100000 /* a plug-in, perhaps to another sound server */
#define SHORT_BUFFER_PERIODS 8

struct alsa_controller {
	struct controller controller;
	/* A busy device cannot be asked, so these are kept from the last open. */
	uint32_t rates[ARRAY_SIZE(common_rates)];
	unsigned int rate_count;
	char pcm_name[];
};

static const struct {
	enum drender_sample ours;
	snd_pcm_format_t alsa;
} widest_first[] = {
	{ DRENDER_S32_LE, SND_PCM_FORMAT_S32_LE },
	{ DRENDER_S24_3LE, SND_PCM_FORMAT_S24_3LE },
	{ DRENDER_S24_LE, SND_PCM_FORMAT_S24_LE },
	{ DRENDER_F32_LE, SND_PCM_FORMAT_FLOAT_LE },
	{ DRENDER_S32_BE, SND_PCM_FORMAT_S32_BE },
	{ DRENDER_S24_3BE, SND_PCM_FORMAT_S24_3BE },
	{ DRENDER_S16_LE, SND_PCM_FORMAT_S16_LE },
	{ DRENDER_S16_BE, SND_PCM_FORMAT_S16_BE },
	{ DRENDER_U8, SND_PCM_FORMAT_U8 },
	{ DRENDER_S8, SND_PCM_FORMAT_S8 },
};

static struct alsa_controller *to_alsa(struct controller *controller)
{
	return container_of(controller, struct alsa_controller, controller);
}

/* alsa-lib would print several lines for each failure; ours is one. */
static void ignore_message(const char *file, int line, const char *function,
			   int err, const char *format, ...)
{
}

static int open_handle(struct alsa_controller *alsa, enum direction direction,
		       snd_pcm_t **handle)
{
	int err = snd_pcm_open(handle, alsa->pcm_name,
			       direction == PLAYBACK ? SND_PCM_STREAM_PLAYBACK :
						       SND_PCM_STREAM_CAPTURE,
			       SND_PCM_NONBLOCK | SND_PCM_NO_AUTO_RESAMPLE);

	switch (err) {
	case 0:
		return 0;
	case -EBUSY:
		return failed(
			err,
			"it is busy: stop the program that holds it, or share it with --output alsa:default");
	case -EACCES:
		return failed(
			err,
			"permission denied: add drenderd's user to the audio group");
	case -ELOOP:
		return failed(
			err,
			"it leads back to drenderd: name a card, as in --output alsa:hw:0");
	case -ENOENT:
	case -ENODEV:
	case -EINVAL:
		return failed(
			-ENODEV,
			"no such ALSA device: load its driver (such as modprobe snd-drender), and see %s -l",
			direction == PLAYBACK ? "aplay" : "arecord");
	default:
		return failed(err,
			      "ALSA cannot open it (%s): see whether aplay can",
			      snd_strerror(err));
	}
}

static void learn_device(struct alsa_controller *alsa, snd_pcm_t *handle,
			 snd_pcm_hw_params_t *params)
{
	snd_pcm_info_t *info;

	snd_pcm_info_alloca(&info);
	if (!snd_pcm_info(handle, info) && snd_pcm_info_get_card(info) >= 0) {
		alsa->controller.alsa_card = snd_pcm_info_get_card(info);
		alsa->controller.alsa_device =
			(int)snd_pcm_info_get_device(info);
	}
	if (alsa->rate_count && !(alsa->controller.flags & DRENDER_DEVICE_HDMI))
		return;
	alsa->rate_count = 0;
	for (size_t i = 0; i < ARRAY_SIZE(common_rates); i++)
		if (!snd_pcm_hw_params_test_rate(handle, params,
						 common_rates[i], 0))
			alsa->rates[alsa->rate_count++] = common_rates[i];
}

static int choose_sample(snd_pcm_t *handle, snd_pcm_hw_params_t *params,
			 enum drender_sample wanted, uint32_t *sample)
{
	for (int any = !wanted; any <= 1; any++) {
		for (size_t i = 0; i < ARRAY_SIZE(widest_first); i++) {
			snd_pcm_format_t format = widest_first[i].alsa;

			if ((!any && widest_first[i].ours != wanted) ||
			    snd_pcm_hw_params_test_format(handle, params,
							  format))
				continue;
			*sample = widest_first[i].ours;
			return snd_pcm_hw_params_set_format(handle, params,
							    format);
		}
	}
	return -EINVAL;
}

static int choose_format(struct alsa_pcm *pcm, snd_pcm_hw_params_t *params,
			 const struct drender_format *wanted)
{
	struct drender_format *format = &pcm->pcm.format;
	snd_pcm_t *handle = pcm->handle;
	int err;

	*format = *wanted;
	err = snd_pcm_hw_params_set_access(handle, params,
					   SND_PCM_ACCESS_RW_INTERLEAVED);
	if (err >= 0)
		err = snd_pcm_hw_params_set_channels_near(handle, params,
							  &format->channels);
	if (err >= 0)
		err = snd_pcm_hw_params_set_rate_near(handle, params,
						      &format->rate, NULL);
	if (err >= 0)
		err = choose_sample(handle, params, wanted->sample,
				    &format->sample);
	return err;
}

/* Returns false unless each channel is a speaker that we know. */
static bool ask_for_map(snd_pcm_t *handle, struct drender_format *format)
{
	static const uint8_t ours[SND_CHMAP_LAST + 1] = {
		[SND_CHMAP_FL] = DRENDER_FRONT_LEFT,
		[SND_CHMAP_FR] = DRENDER_FRONT_RIGHT,
		[SND_CHMAP_FC] = DRENDER_FRONT_CENTRE,
		[SND_CHMAP_LFE] = DRENDER_LOW_FREQUENCY,
		[SND_CHMAP_RL] = DRENDER_BACK_LEFT,
		[SND_CHMAP_RR] = DRENDER_BACK_RIGHT,
		[SND_CHMAP_RC] = DRENDER_BACK_CENTRE,
		[SND_CHMAP_SL] = DRENDER_SIDE_LEFT,
		[SND_CHMAP_SR] = DRENDER_SIDE_RIGHT,
		[SND_CHMAP_FLC] = DRENDER_LEFT_OF_CENTRE,
		[SND_CHMAP_FRC] = DRENDER_RIGHT_OF_CENTRE,
	};
	snd_pcm_chmap_t *map = snd_pcm_get_chmap(handle);
	bool known = map && map->channels == format->channels &&
		     map->channels <= DRENDER_MAX_CHANNELS;

	for (unsigned int i = 0; known && i < map->channels; i++) {
		known = map->pos[i] < ARRAY_SIZE(ours) && ours[map->pos[i]];
		if (known)
			format->map[i] = ours[map->pos[i]];
	}
	free(map);
	return known;
}

/* USB devices put the centre before the back pair; most cards, after it. */
static void learn_map(snd_pcm_t *handle, struct drender_format *format)
{
	static const uint8_t customary[DRENDER_MAX_CHANNELS] = {
		DRENDER_FRONT_LEFT, DRENDER_FRONT_RIGHT,  DRENDER_BACK_LEFT,
		DRENDER_BACK_RIGHT, DRENDER_FRONT_CENTRE, DRENDER_LOW_FREQUENCY,
		DRENDER_SIDE_LEFT,  DRENDER_SIDE_RIGHT,
	};

	memset(format->map, 0, sizeof(format->map));
	if (format->channels > 2 && !ask_for_map(handle, format))
		memcpy(format->map, customary, sizeof(format->map));
}

static int choose_buffer(struct alsa_pcm *pcm, snd_pcm_hw_params_t *params,
			 bool may_rewind)
{
	snd_pcm_t *handle = pcm->handle;
	bool hardware = snd_pcm_type(handle) == SND_PCM_TYPE_HW;
	/* A "batch" device's pointer says little about what it has read. */
	bool exact = hardware && may_rewind &&
		     snd_pcm_hw_params_is_batch(params) == 0;
	unsigned int buffer_us = hardware ? SHORT_BUFFER_US : SERVER_BUFFER_US;
	unsigned int period_us = buffer_us / SHORT_BUFFER_PERIODS;
	snd_pcm_uframes_t frames;
	int err;

	if (exact || snd_pcm_stream(handle) == SND_PCM_STREAM_CAPTURE)
		buffer_us = LONG_BUFFER_MS * 1000;
	if (exact) {
		period_us = buffer_us / 2;
		pcm->margin = rewind_margin(pcm->pcm.format.rate);
	}
	err = snd_pcm_hw_params_set_buffer_time_near(handle, params, &buffer_us,
						     NULL);
	if (err >= 0)
		err = snd_pcm_hw_params_set_period_time_near(handle, params,
							     &period_us, NULL);
	if (err >= 0)
		err = snd_pcm_hw_params(handle, params);
	if (err >= 0)
		err = snd_pcm_hw_params_get_buffer_size(params, &frames);
	if (err >= 0)
		pcm->pcm.buffer_frames = frames;
	return err;
}

static int set_thresholds(struct alsa_pcm *pcm)
{
	snd_pcm_t *handle = pcm->handle;
	snd_pcm_sw_params_t *params;
	snd_pcm_uframes_t never;

	snd_pcm_sw_params_alloca(&params);
	snd_pcm_sw_params_current(handle, params);
	snd_pcm_sw_params_get_boundary(params, &never);
	snd_pcm_sw_params_set_start_threshold(handle, params, never);
	/* We wake on a timer, so the device should wake us only for a fault. */
	snd_pcm_sw_params_set_avail_min(handle, params, pcm->pcm.buffer_frames);
	if (pcm->margin && snd_pcm_stream(handle) == SND_PCM_STREAM_PLAYBACK) {
		/*
		 * Being preempted while rewound must not stop the device, so
		 * it never stops, and plays silence if we really are late.
		 */
		snd_pcm_sw_params_set_stop_threshold(handle, params, never);
		snd_pcm_sw_params_set_silence_size(handle, params, never);
	}
	return snd_pcm_sw_params(handle, params);
}

/* Some drivers forbid rewinding, and alsa-lib has no way to ask. */
static bool rewinds(struct alsa_pcm *pcm)
{
	static const int32_t silence[DRENDER_MAX_CHANNELS];

	return pcm->pcm.format.channels <= DRENDER_MAX_CHANNELS &&
	       snd_pcm_writei(pcm->handle, silence, 1) == 1 &&
	       snd_pcm_rewind(pcm->handle, 1) == 1;
}

static int configure(struct alsa_controller *alsa, struct alsa_pcm *pcm,
		     const struct drender_format *wanted, bool may_rewind)
{
	snd_pcm_hw_params_t *params;
	int err;

	pcm->margin = 0;
	snd_pcm_hw_params_alloca(&params);
	err = snd_pcm_hw_params_any(pcm->handle, params);
	if (err >= 0) {
		learn_device(alsa, pcm->handle, params);
		err = choose_format(pcm, params, wanted);
	}
	if (err >= 0)
		err = choose_buffer(pcm, params, may_rewind);
	if (err >= 0)
		err = set_thresholds(pcm);
	if (err < 0)
		return failed(
			err,
			"it accepts none of our formats (%s): try it through alsa:plughw",
			snd_strerror(err));
	learn_map(pcm->handle, &pcm->pcm.format);
	return 0;
}

static int alsa_open(struct controller *controller, enum direction direction,
		     const struct drender_format *wanted, struct pcm **result)
{
	struct alsa_controller *alsa = to_alsa(controller);
	struct alsa_pcm *pcm = calloc(1, sizeof(*pcm));
	int err;

	if (!pcm)
		return failed(-ENOMEM, "drenderd is out of memory");
	err = open_handle(alsa, direction, &pcm->handle);
	if (err) {
		free(pcm);
		return err;
	}
	pcm->pcm.ops = &alsa_pcm_ops;
	err = configure(alsa, pcm, wanted, true);
	if (!err && direction == PLAYBACK && pcm->margin && !rewinds(pcm)) {
		snd_pcm_drop(pcm->handle);
		err = configure(alsa, pcm, wanted, false);
	}
	if (err) {
		alsa_pcm_ops.close(&pcm->pcm);
		return err;
	}

	if (snd_pcm_type(pcm->handle) != SND_PCM_TYPE_HW ||
	    snd_pcm_poll_descriptors(pcm->handle, &pcm->pcm.wake, 1) != 1)
		pcm->pcm.wake.fd = -1;
	pcm->pcm.wake.events = POLLERR;
	*result = &pcm->pcm;
	return 0;
}

static int alsa_get_rates(struct controller *controller, uint32_t *rates,
			  size_t capacity)
{
	struct alsa_controller *alsa = to_alsa(controller);
	bool plays = controller->flags & DRENDER_DEVICE_PLAYS;
	snd_pcm_hw_params_t *params;
	snd_pcm_t *handle;
	int err = open_handle(alsa, plays ? PLAYBACK : CAPTURE, &handle);

	snd_pcm_hw_params_alloca(&params);
	if (!err) {
		if (snd_pcm_hw_params_any(handle, params) >= 0)
			learn_device(alsa, handle, params);
		snd_pcm_close(handle);
	} else if (!alsa->rate_count) {
		return err;
	}
	for (size_t i = 0; i < alsa->rate_count && i < capacity; i++)
		rates[i] = alsa->rates[i];
	return (int)alsa->rate_count;
}

static void alsa_destroy(struct controller *controller)
{
	free(to_alsa(controller));
}

static const struct controller_ops alsa_ops = {
	.open = alsa_open,
	.get_rates = alsa_get_rates,
	.mixer_get = alsa_mixer_get,
	.mixer_set = alsa_mixer_set,
	.destroy = alsa_destroy,
};

int alsa_controller_new(const char *pcm_name, struct controller **controller)
{
	size_t size = strlen(pcm_name) + 1;
	struct alsa_controller *alsa = calloc(1, sizeof(*alsa) + size);

	if (!alsa)
		return failed(-ENOMEM, "drenderd is out of memory");
	snd_lib_error_set_handler(ignore_message);
	memcpy(alsa->pcm_name, pcm_name, size);
	controller_init(&alsa->controller, &alsa_ops, "alsa", pcm_name);
	alsa->controller.flags = DRENDER_DEVICE_PLAYS | DRENDER_DEVICE_RECORDS;
	*controller = &alsa->controller;
	return 0;
}
