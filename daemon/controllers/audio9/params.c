// SPDX-License-Identifier: MIT
/* Agreeing with an audio(9) driver on encoding, rate and block size. */
#include <errno.h>

#include "daemon/controllers/audio9/audio9.h"

#define MIN_RATE 4000
#define MAX_RATE 192000
#define BLOCKS_PER_SECOND 50
#define LARGEST_BLOCK_BYTES 65536

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define HOST_ORDER(encoding) encoding##_LE
#else
#define HOST_ORDER(encoding) encoding##_BE
#endif

/* Fewer bits than this will do if they are at the top of the sample. */
static const struct layout {
	enum drender_sample sample;
	unsigned int encoding, precision, bps;
} layouts[] = {
	{ DRENDER_S32_LE, AUDIO_ENCODING_SLINEAR_LE, 32, 4 },
	{ DRENDER_S32_BE, AUDIO_ENCODING_SLINEAR_BE, 32, 4 },
	{ DRENDER_S24_LE, AUDIO_ENCODING_SLINEAR_LE, 24, 4 },
	{ DRENDER_S24_BE, AUDIO_ENCODING_SLINEAR_BE, 24, 4 },
	{ DRENDER_S24_3LE, AUDIO_ENCODING_SLINEAR_LE, 24, 3 },
	{ DRENDER_S24_3BE, AUDIO_ENCODING_SLINEAR_BE, 24, 3 },
	{ DRENDER_S16_LE, AUDIO_ENCODING_SLINEAR_LE, 16, 2 },
	{ DRENDER_S16_BE, AUDIO_ENCODING_SLINEAR_BE, 16, 2 },
	{ DRENDER_U16_LE, AUDIO_ENCODING_ULINEAR_LE, 16, 2 },
	{ DRENDER_U16_BE, AUDIO_ENCODING_ULINEAR_BE, 16, 2 },
	{ DRENDER_S8, AUDIO_ENCODING_SLINEAR_LE, 8, 1 },
	{ DRENDER_S8, AUDIO_ENCODING_SLINEAR_BE, 8, 1 },
	{ DRENDER_U8, AUDIO_ENCODING_ULINEAR_LE, 8, 1 },
	{ DRENDER_U8, AUDIO_ENCODING_ULINEAR_BE, 8, 1 },
	{ DRENDER_MU_LAW, AUDIO_ENCODING_ULAW, 8, 1 },
	{ DRENDER_A_LAW, AUDIO_ENCODING_ALAW, 8, 1 },
};

static struct audio_params params_of(const struct drender_format *format)
{
	const struct layout *layout = &layouts[0];

	for (size_t i = ARRAY_SIZE(layouts); i--;)
		if (layouts[i].sample == format->sample)
			layout = &layouts[i];
	return (struct audio_params){
		.sample_rate = clamp64(format->rate ? format->rate : 48000,
				       MIN_RATE, MAX_RATE),
		.encoding = layout->encoding,
		.precision = layout->precision,
		.bps = layout->bps,
		.msb = layout->precision == 8 * layout->bps,
		.channels = format->channels ? format->channels : 2,
	};
}

static enum drender_sample sample_of(struct audio_params *params)
{
	unsigned int bits = params->msb ? 8 * params->bps : params->precision;

	if (params->encoding == AUDIO_ENCODING_SLINEAR)
		params->encoding = HOST_ORDER(AUDIO_ENCODING_SLINEAR);
	if (params->encoding == AUDIO_ENCODING_ULINEAR)
		params->encoding = HOST_ORDER(AUDIO_ENCODING_ULINEAR);
	if (params->precision < 8 || params->precision > bits)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(layouts); i++)
		if (layouts[i].encoding == params->encoding &&
		    layouts[i].bps == params->bps &&
		    layouts[i].precision == bits)
			return layouts[i].sample;
	return 0;
}

static int adopt_params(struct audio9_ring *ring)
{
	struct audio_params *params = &ring->params;

	ring->format = (struct drender_format){
		.sample = sample_of(params),
		.rate = params->sample_rate,
		.channels = params->channels,
	};
	if (!ring->format.sample)
		return failed(
			-EINVAL,
			"the driver's set_params() chose encoding %u with %u bits in %u bytes, which is not supported",
			params->encoding, params->precision, params->bps);
	if (params->sample_rate < DRENDER_MIN_RATE ||
	    params->sample_rate > DRENDER_MAX_RATE || !params->channels ||
	    params->channels > DRENDER_MAX_CHANNELS)
		return failed(
			-EINVAL,
			"the driver's set_params() chose %lu Hz and %u channels, which is not supported",
			params->sample_rate, params->channels);
	return 0;
}

static bool is_open(const struct audio9 *driver, enum direction direction)
{
	return driver->mode & audio9_mode_of(direction);
}

static int offer(struct audio9 *driver, const struct drender_format *format)
{
	struct audio9_ring *play = &driver->rings[PLAYBACK];
	struct audio9_ring *record = &driver->rings[CAPTURE];
	int err;

	play->params = params_of(format);
	record->params = play->params;
	err = audio9_result("set_params",
			    driver->hw.set_params(driver->hdl, driver->mode,
						  driver->mode, &play->params,
						  &record->params));
	for (enum direction way = PLAYBACK; !err && way < DIRECTIONS; way++)
		if (is_open(driver, way))
			err = adopt_params(&driver->rings[way]);
	if (!err && is_open(driver, PLAYBACK) && is_open(driver, CAPTURE) &&
	    (play->format.sample != record->format.sample ||
	     play->format.rate != record->format.rate))
		return failed(
			-ENODEV,
			"the driver's set_params() chose different formats for playing and recording");
	return err;
}

/* A driver ought to change what it cannot do, but some just refuse it. */
static int agree_on_params(struct audio9 *driver,
			   const struct drender_format *wanted)
{
	const struct drender_format offers[] = {
		*wanted,
		{ .sample = DRENDER_S16_LE,
		  .rate = wanted->rate,
		  .channels = 2 },
		{ .sample = DRENDER_S16_LE, .rate = 48000, .channels = 2 },
		{ .sample = DRENDER_S16_LE, .rate = 44100, .channels = 2 },
	};
	int err = 0;

	for (size_t i = 0; i < ARRAY_SIZE(offers); i++) {
		err = offer(driver, &offers[i]);
		if (!err)
			break;
	}
	return err;
}

static int64_t gcd(int64_t a, int64_t b)
{
	while (b) {
		int64_t rest = a % b;

		a = b;
		b = rest;
	}
	return a;
}

static int round_block(struct audio9 *driver, int bytes)
{
	if (!driver->hw.round_blocksize)
		return bytes;
	return driver->hw.round_blocksize(driver->hdl, bytes);
}

/* The same for both directions: a multiple of the driver's smallest block. */
static int64_t choose_block_frames(struct audio9 *driver)
{
	int64_t granule_bytes = max64(round_block(driver, 1), 1);
	int64_t largest_bytes = round_block(driver, LARGEST_BLOCK_BYTES);
	int64_t granule = 1, most = INT_MAX, rate = 0, count;

	for (enum direction way = PLAYBACK; way < DIRECTIONS; way++) {
		const struct audio9_ring *ring = &driver->rings[way];
		int64_t frame_bytes, own;

		if (!is_open(driver, way))
			continue;
		frame_bytes = max64(drender_frame_bytes(&ring->format), 1);
		own = granule_bytes / gcd(granule_bytes, frame_bytes);
		granule = max64(granule / gcd(granule, own) * own, 1);
		most = min64(most,
			     min64((int64_t)ring->size / 2, largest_bytes) /
				     frame_bytes);
		rate = ring->format.rate;
	}
	count = max64((rate / BLOCKS_PER_SECOND + granule / 2) / granule,
		      scale64_up(rate, 1, 1000 * granule));
	return clamp64(count, 1, most / granule) * granule;
}

/* The driver has the last word, since its sizes need not be multiples. */
static int size_blocks(struct audio9_ring *ring, int64_t frames)
{
	int frame_bytes = (int)drender_frame_bytes(&ring->format);
	int bytes = round_block(ring->driver,
				(int)min64(frames * frame_bytes, INT_MAX));

	if (bytes <= 0 || bytes % frame_bytes || (size_t)bytes > ring->size / 2)
		return failed(
			-EINVAL,
			"the driver's blocks of %d bytes are not whole frames of %d, or two do not fit its buffer of %zu",
			bytes, frame_bytes, ring->size);
	ring->block_bytes = bytes;
	ring->blocks = ring->direction == PLAYBACK ? AUDIO9_PLAY_BLOCKS :
						     ring->size / bytes;
	return 0;
}

int audio9_negotiate(struct audio9 *driver, const struct drender_format *wanted)
{
	int err = agree_on_params(driver, wanted);
	int64_t frames;

	if (!err)
		err = audio9_commit(driver);
	if (err)
		return err;
	frames = choose_block_frames(driver);
	for (enum direction way = PLAYBACK; !err && way < DIRECTIONS; way++)
		if (is_open(driver, way))
			err = size_blocks(&driver->rings[way], frames);
	return err;
}
