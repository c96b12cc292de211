// SPDX-License-Identifier: MIT
#include "common/util.h"
#include "lib/alsa/formats.h"

static const struct {
	snd_pcm_format_t alsa;
	enum drender_sample sample;
} samples[] = {
	{ SND_PCM_FORMAT_U8, DRENDER_U8 },
	{ SND_PCM_FORMAT_S8, DRENDER_S8 },
	{ SND_PCM_FORMAT_S16_LE, DRENDER_S16_LE },
	{ SND_PCM_FORMAT_S16_BE, DRENDER_S16_BE },
	{ SND_PCM_FORMAT_U16_LE, DRENDER_U16_LE },
	{ SND_PCM_FORMAT_U16_BE, DRENDER_U16_BE },
	{ SND_PCM_FORMAT_S24_3LE, DRENDER_S24_3LE },
	{ SND_PCM_FORMAT_S24_3BE, DRENDER_S24_3BE },
	{ SND_PCM_FORMAT_S24_LE, DRENDER_S24_LE },
	{ SND_PCM_FORMAT_S24_BE, DRENDER_S24_BE },
	{ SND_PCM_FORMAT_S32_LE, DRENDER_S32_LE },
	{ SND_PCM_FORMAT_S32_BE, DRENDER_S32_BE },
	{ SND_PCM_FORMAT_FLOAT_LE, DRENDER_F32_LE },
	{ SND_PCM_FORMAT_FLOAT_BE, DRENDER_F32_BE },
	{ SND_PCM_FORMAT_FLOAT64_LE, DRENDER_F64_LE },
	{ SND_PCM_FORMAT_FLOAT64_BE, DRENDER_F64_BE },
	{ SND_PCM_FORMAT_MU_LAW, DRENDER_MU_LAW },
	{ SND_PCM_FORMAT_A_LAW, DRENDER_A_LAW },
};

/* ALSA's surround order has the back pair before the centre; WAV's does not. */
static const uint8_t surround_map[DRENDER_MAX_CHANNELS] = {
	DRENDER_FRONT_LEFT, DRENDER_FRONT_RIGHT,  DRENDER_BACK_LEFT,
	DRENDER_BACK_RIGHT, DRENDER_FRONT_CENTRE, DRENDER_LOW_FREQUENCY,
	DRENDER_SIDE_LEFT,  DRENDER_SIDE_RIGHT,
};

int offer_formats(snd_pcm_ioplug_t *io)
{
	static const unsigned int accesses[] = {
		SND_PCM_ACCESS_RW_INTERLEAVED,
		SND_PCM_ACCESS_RW_NONINTERLEAVED,
		SND_PCM_ACCESS_MMAP_INTERLEAVED,
		SND_PCM_ACCESS_MMAP_NONINTERLEAVED,
	};
	/* A program that asks for nothing gets the most of the least periods. */
	static const struct {
		int parameter;
		unsigned int min, max;
	} ranges[] = {
		{ SND_PCM_IOPLUG_HW_CHANNELS, 1, DRENDER_MAX_CHANNELS },
		{ SND_PCM_IOPLUG_HW_RATE, DRENDER_MIN_RATE, DRENDER_MAX_RATE },
		{ SND_PCM_IOPLUG_HW_PERIOD_BYTES, 128, 2 << 20 },
		{ SND_PCM_IOPLUG_HW_BUFFER_BYTES, 256, 4 << 20 },
		{ SND_PCM_IOPLUG_HW_PERIODS, 2, 128 },
	};
	unsigned int formats[ARRAY_SIZE(samples)];
	int error;

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
		formats[i] = samples[i].alsa;
	error = snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_FORMAT,
					      ARRAY_SIZE(formats), formats);
	if (!error)
		error = snd_pcm_ioplug_set_param_list(io,
						      SND_PCM_IOPLUG_HW_ACCESS,
						      ARRAY_SIZE(accesses),
						      accesses);
	for (size_t i = 0; !error && i < ARRAY_SIZE(ranges); i++)
		error = snd_pcm_ioplug_set_param_minmax(io, ranges[i].parameter,
							ranges[i].min,
							ranges[i].max);
	return error;
}

struct drender_format format_from_alsa(const snd_pcm_ioplug_t *io)
{
	struct drender_format format = { .rate = io->rate,
					 .channels = io->channels };

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
		if (samples[i].alsa == io->format)
			format.sample = samples[i].sample;
	/* ALSA has no custom for 3 channels, or for 7. */
	if (io->channels >= 4 && io->channels != 7)
		memcpy(format.map, surround_map, io->channels);
	return format;
}
