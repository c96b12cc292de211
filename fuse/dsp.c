// SPDX-License-Identifier: MIT
/* The Open Sound System's /dev/dsp: a player, a recorder, and their ioctls. */
#include <errno.h>
#include <linux/soundcard.h>
#include <poll.h>
#include <stdlib.h>

#include "common/error.h"
#include "common/format.h"
#include "common/mounts.h"
#include "fuse/player.h"
#include "fuse/recorder.h"

/* From OSS 4, which Linux's header stops short of. */
#define OSS_S32_LE 0x1000
#define OSS_S32_BE 0x2000
#define OSS_FLOAT 0x4000
#define OSS_S24_LE 0x8000
#define OSS_S24_BE 0x10000
#define OSS_S24_PACKED 0x40000

#define DEFAULT_BUFFER_MS 250
#define DEFAULT_FRAGMENTS 4
#define LEAST_BUFFER_MS 5

static const struct {
	int oss;
	enum drender_sample sample;
} formats[] = {
	{ AFMT_S16_LE, DRENDER_S16_LE }, { AFMT_S16_BE, DRENDER_S16_BE },
	{ AFMT_U16_LE, DRENDER_U16_LE }, { AFMT_U16_BE, DRENDER_U16_BE },
	{ AFMT_U8, DRENDER_U8 },	 { AFMT_S8, DRENDER_S8 },
	{ AFMT_MU_LAW, DRENDER_MU_LAW }, { AFMT_A_LAW, DRENDER_A_LAW },
	{ OSS_S32_LE, DRENDER_S32_LE },	 { OSS_S32_BE, DRENDER_S32_BE },
	{ OSS_S24_LE, DRENDER_S24_LE },	 { OSS_S24_BE, DRENDER_S24_BE },
	{ OSS_FLOAT, DRENDER_F32_LE },	 { OSS_S24_PACKED, DRENDER_S24_3LE },
};

struct dsp {
	struct link_setup setup;
	int fragment_request; /* 0xCCCCSSSS: a count, and log2 of their size */
	int subdivision;
	int fragment_bytes, fragments;
	int enabled; /* PCM_ENABLE_INPUT and PCM_ENABLE_OUTPUT */
	bool may_record;
	bool nonblocking;
	bool configured;
	uint64_t fragments_told[2]; /* by GETOPTR and GETIPTR */
};

union answer {
	int value;
	audio_buf_info space;
	count_info pointer;
};

static int frame_bytes(const struct dsp *dsp)
{
	return (int)drender_frame_bytes(&dsp->setup.format);
}

static void choose_fragments(struct dsp *dsp, unsigned int latency_ms)
{
	int64_t frame = frame_bytes(dsp),
		second = frame * dsp->setup.format.rate;
	int64_t total = second * (latency_ms ?: DEFAULT_BUFFER_MS) / 1000;
	int64_t count = (unsigned int)dsp->fragment_request >> 16;
	int64_t size =
		(int64_t)roundup_pow_of_two(total / DEFAULT_FRAGMENTS + 1) / 2;

	if (dsp->fragment_request)
		size = 1 << clamp64(dsp->fragment_request & 0xffff, 4, 17);
	else
		size /= dsp->subdivision;
	size = clamp64(size / frame, 1, dsp->setup.format.rate) * frame;
	/* 0x7fff is the usual way to ask for no limit. */
	if (!count || count >= 0x7fff)
		count = total / size;
	count = clamp64(count,
			max64(2,
			      scale64_up(second, LEAST_BUFFER_MS, 1000 * size)),
			second * MAX_LATENCY_MS / 1000 / size);

	dsp->fragment_bytes = (int)size;
	dsp->fragments = (int)count;
	dsp->setup.period_frames = size / frame;
	dsp->setup.queue_frames = count * size / frame;
}

static int pause_output(struct file *file)
{
	const struct dsp *dsp = file->state;

	return drender_stream_pause(player_link(file->player)->stream,
				    !(dsp->enabled & PCM_ENABLE_OUTPUT));
}

/* Recording starts at the first sign that it is wanted, as with a card. */
static int start_recording(struct file *file)
{
	struct dsp *dsp = file->state;
	uint32_t paused = dsp->enabled & PCM_ENABLE_INPUT ? 0 : DRENDER_PAUSED;
	int err;

	if (!dsp->may_record)
		return -EINVAL;
	if (file->recorder)
		return 0;
	dsp->fragments_told[1] = 0;
	err = recorder_open(file, DRENDER_CAPTURE | paused, &dsp->setup);
	return err ? file_report(file, err) : 0;
}

static int reconfigure(struct file *file)
{
	struct dsp *dsp = file->state;
	int err = 0;

	choose_fragments(dsp, file->options.latency_ms);
	if (file->player) {
		err = player_configure(file->player, &dsp->setup);
		if (!err && !(dsp->enabled & PCM_ENABLE_OUTPUT))
			err = pause_output(file);
	}
	if (err)
		return file_report(file, err);
	dsp->configured = true;
	dsp->fragments_told[0] = 0;
	recorder_ops.release(file);
	return 0;
}

static int oss_format(enum drender_sample sample)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (formats[i].sample == sample)
			return formats[i].oss;
	return AFMT_QUERY;
}

/* OSS answers a request that it cannot meet with the nearest that it can. */
static int set_format(struct file *file, unsigned int command, int *value)
{
	struct dsp *dsp = file->state;
	struct drender_format *format = &dsp->setup.format, before = *format;
	bool is_query = !*value && command != SNDCTL_DSP_STEREO;

	if (command == SNDCTL_DSP_SPEED) {
		if (*value)
			format->rate = clamp64(*value, DRENDER_MIN_RATE,
					       DRENDER_MAX_RATE);
		*value = (int)format->rate;
	} else if (command == SNDCTL_DSP_CHANNELS) {
		if (*value)
			format->channels = clamp64(*value, 1,
						   DRENDER_MAX_CHANNELS);
		*value = (int)format->channels;
	} else if (command == SNDCTL_DSP_STEREO) {
		*value = !!*value;
		format->channels = 1 + *value;
	} else {
		if (*value)
			format->sample = DRENDER_S16_LE;
		for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
			if (formats[i].oss == *value)
				format->sample = formats[i].sample;
		*value = oss_format(format->sample);
	}
	if (is_query ||
	    (dsp->configured && !memcmp(format, &before, sizeof(before))))
		return 0;
	return reconfigure(file);
}

static int set_trigger(struct file *file, int enabled)
{
	struct dsp *dsp = file->state;
	int err = 0;

	dsp->enabled = enabled & (PCM_ENABLE_INPUT | PCM_ENABLE_OUTPUT);
	if (file->player)
		err = pause_output(file);
	if (!err && file->recorder)
		err = drender_stream_pause(recorder_link(file->recorder)->stream,
					   !(enabled & PCM_ENABLE_INPUT));
	else if (!err && dsp->may_record && enabled & PCM_ENABLE_INPUT)
		err = start_recording(file);
	return err;
}

static int get_status(struct file *file, bool input,
		      struct drender_status *status)
{
	int err = input ? start_recording(file) : file->player ? 0 : -EINVAL;
	struct link *link;

	if (err)
		return err;
	link = input ? recorder_link(file->recorder) :
		       player_link(file->player);
	/* A program that only watches these must see the daemon come back too. */
	link_is_ready(link);
	*status = link_status(link);
	return 0;
}

static int get_progress(struct file *file, unsigned int command,
			union answer *answer)
{
	bool input = command == SNDCTL_DSP_GETISPACE ||
		     command == SNDCTL_DSP_GETIPTR;
	struct dsp *dsp = file->state;
	int64_t frame = frame_bytes(dsp), backlog, bytes;
	struct drender_status status;
	int err = get_status(file, input, &status);

	if (err)
		return err;
	backlog = input ? 0 : (int64_t)player_backlog(file->player);
	if (command == SNDCTL_DSP_GETODELAY) {
		answer->value = (int)(status.delay * frame + backlog);
	} else if (command == SNDCTL_DSP_GETOSPACE ||
		   command == SNDCTL_DSP_GETISPACE) {
		bytes = clamp64(status.available * frame - backlog, 0,
				dsp->setup.queue_frames * frame);
		answer->space = (audio_buf_info){
			.fragments = (int)(bytes / dsp->fragment_bytes),
			.fragstotal = dsp->fragments,
			.fragsize = dsp->fragment_bytes,
			.bytes = (int)bytes,
		};
	} else {
		uint64_t *told = &dsp->fragments_told[input];

		bytes = (int64_t)status.position * frame;
		answer->pointer = (count_info){
			.bytes = (int)(bytes & INT32_MAX),
			.blocks = (int)max64(bytes / dsp->fragment_bytes -
						     (int64_t)*told,
					     0),
			.ptr = (int)(bytes % (dsp->setup.queue_frames * frame)),
		};
		*told = bytes / dsp->fragment_bytes;
	}
	return 0;
}

static int get_value(const struct file *file, unsigned int command, int *value)
{
	const struct dsp *dsp = file->state;

	switch (command) {
	case SNDCTL_DSP_GETFMTS:
		*value = 0;
		for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
			*value |= formats[i].oss;
		return 0;
	case SNDCTL_DSP_GETCAPS:
		*value = 1 | DSP_CAP_DUPLEX | DSP_CAP_REALTIME |
			 DSP_CAP_TRIGGER | DSP_CAP_MULTI;
		return 0;
	case SNDCTL_DSP_GETTRIGGER:
		*value = dsp->enabled &
			 ((file->player ? PCM_ENABLE_OUTPUT : 0) |
			  (dsp->may_record ? PCM_ENABLE_INPUT : 0));
		return 0;
	case SNDCTL_DSP_GETBLKSIZE:
		*value = dsp->fragment_bytes;
		return 0;
	case SOUND_PCM_READ_RATE:
		*value = (int)dsp->setup.format.rate;
		return 0;
	case SOUND_PCM_READ_CHANNELS:
		*value = (int)dsp->setup.format.channels;
		return 0;
	case SOUND_PCM_READ_BITS:
		*value = 8 * (int)sample_bytes(dsp->setup.format.sample);
		return 0;
	case OSS_GETVERSION:
		*value = SOUND_VERSION;
		return 0;
	default:
		return -ENOTTY;
	}
}

static int carry_out(struct file *file, unsigned int command,
		     union answer *answer)
{
	struct dsp *dsp = file->state;

	switch (command) {
	case SNDCTL_DSP_SPEED:
	case SNDCTL_DSP_CHANNELS:
	case SNDCTL_DSP_STEREO:
	case SNDCTL_DSP_SETFMT:
		return set_format(file, command, &answer->value);
	case SNDCTL_DSP_SETFRAGMENT:
		dsp->fragment_request = answer->value;
		return reconfigure(file);
	case SNDCTL_DSP_SUBDIVIDE:
		dsp->subdivision =
			(int)clamp64(answer->value ?: dsp->subdivision, 1, 16);
		answer->value = dsp->subdivision;
		return reconfigure(file);
	case SNDCTL_DSP_SETTRIGGER:
		return set_trigger(file, answer->value);
	case SNDCTL_DSP_GETOSPACE:
	case SNDCTL_DSP_GETISPACE:
	case SNDCTL_DSP_GETOPTR:
	case SNDCTL_DSP_GETIPTR:
	case SNDCTL_DSP_GETODELAY:
		return get_progress(file, command, answer);
	case SNDCTL_DSP_RESET:
		if (file->player)
			player_discard(file->player);
		recorder_ops.release(file);
		dsp->fragments_told[0] = 0;
		return 0;
	case SNDCTL_DSP_NONBLOCK:
		dsp->nonblocking = true;
		return 0;
	/* Sound starts at once, both ways work together, and SYNC has no player. */
	case SNDCTL_DSP_POST:
	case SNDCTL_DSP_SETDUPLEX:
	case SNDCTL_DSP_SYNC:
		return 0;
	default:
		return get_value(file, command, &answer->value);
	}
}

/* Waiting for sound that has not been triggered would be waiting for ever. */
static void enable_output(struct file *file)
{
	struct dsp *dsp = file->state;

	if (file->player && !(dsp->enabled & PCM_ENABLE_OUTPUT)) {
		dsp->enabled |= PCM_ENABLE_OUTPUT;
		pause_output(file);
	}
}

static int dsp_ioctl(struct file *file, fuse_req_t req, unsigned int command,
		     int value)
{
	struct dsp *dsp = file->state, before = *dsp;
	union answer answer = { .value = value };
	int err;

	if (command == SNDCTL_DSP_SYNC && file->player) {
		enable_output(file);
		return player_sync(file->player, req);
	}
	err = carry_out(file, command, &answer);
	if (err) {
		/* A trigger that cannot start the input has started the output. */
		before.enabled = dsp->enabled;
		*dsp = before;
		return err;
	}
	fuse_reply_ioctl(req, 0, &answer,
			 _IOC_DIR(command) & _IOC_READ ? _IOC_SIZE(command) :
							 0);
	return 0;
}

static void apply_nonblocking(struct file *file)
{
	const struct dsp *dsp = file->state;

	if (dsp->nonblocking)
		file->flags |= O_NONBLOCK;
}

static int dsp_read(struct file *file, fuse_req_t req, size_t size,
		    off_t offset)
{
	apply_nonblocking(file);
	return start_recording(file) ?:
				       recorder_ops.read(file, req, size, offset);
}

static int dsp_write(struct file *file, fuse_req_t req,
		     const struct write_request *write)
{
	apply_nonblocking(file);
	return player_ops.write(file, req, write);
}

static int dsp_flush(struct file *file, fuse_req_t req, uint64_t owner)
{
	const struct dsp *dsp = file->state;

	if (file->player && dsp->enabled & PCM_ENABLE_OUTPUT)
		return player_ops.flush(file, req, owner);
	fuse_reply_err(req, 0);
	return 0;
}

static int dsp_fsync(struct file *file, fuse_req_t req)
{
	enable_output(file);
	return file->player ? player_ops.fsync(file, req) : -EINVAL;
}

static unsigned int dsp_poll(struct file *file, unsigned int wanted)
{
	const struct dsp *dsp = file->state;
	unsigned int ready = file->player ? player_ops.poll(file, wanted) : 0;

	if (dsp->may_record && wanted & (POLLIN | POLLRDNORM))
		ready |= start_recording(file) ?
				 POLLERR :
				 recorder_ops.poll(file, wanted);
	return ready;
}

static int dsp_open(struct file *file)
{
	struct dsp *dsp = calloc(1, sizeof(*dsp));
	int access = file->flags & O_ACCMODE, err;

	if (!dsp)
		return failed(-ENOMEM, "no memory for another stream");
	file->state = dsp;
	dsp->setup.format =
		(struct drender_format){ DRENDER_U8, 8000, 1, { 0 } };
	if (!strcasecmp(file->node->name, SUN_AUDIO_NAME))
		dsp->setup.format.sample = DRENDER_MU_LAW;
	name_apply_format(&file->options, &dsp->setup.format);
	dsp->subdivision = 1;
	dsp->enabled = PCM_ENABLE_INPUT | PCM_ENABLE_OUTPUT;
	dsp->may_record = access != O_WRONLY;
	choose_fragments(dsp, file->options.latency_ms);
	if (access != O_RDONLY)
		return player_open(file, &dsp->setup);

	/* Only to refuse now, rather than at the first read, what cannot work. */
	err = recorder_open(file, DRENDER_CAPTURE | DRENDER_PAUSED,
			    &dsp->setup);
	recorder_ops.release(file);
	return err;
}

static void dsp_release(struct file *file)
{
	if (file->state)
		enable_output(file);
	recorder_ops.release(file);
	player_ops.release(file);
	free(file->state);
}

const struct file_ops dsp_ops = {
	.open = dsp_open,
	.read = dsp_read,
	.write = dsp_write,
	.flush = dsp_flush,
	.fsync = dsp_fsync,
	.ioctl = dsp_ioctl,
	.poll = dsp_poll,
	.release = dsp_release,
};
