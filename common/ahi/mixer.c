// SPDX-License-Identifier: MIT
/* One pass: wet channels, echo, dry channels, master volume, then the hooks. */
#include <math.h>
#include <stdlib.h>

#include "common/ahi/mixer.h"

unsigned int ahi_type_channels(ULONG type)
{
	switch (type) {
	case AHIST_M8S:
	case AHIST_M16S:
	case AHIST_M32S:
		return 1;
	case AHIST_S8S:
	case AHIST_S16S:
	case AHIST_S32S:
		return 2;
	case AHIST_L7_1:
		return AHI_MAX_LANES;
	default:
		return 0;
	}
}

ULONG AHI_SampleFrameSize(ULONG type)
{
	switch (type) {
	case AHIST_M8S:
	case AHIST_M8U:
		return 1;
	case AHIST_M16S:
	case AHIST_S8S:
		return 2;
	case AHIST_S16S:
		return 4;
	default:
		return 4 * ahi_type_channels(type);
	}
}

int32_t ahi_round_sample(double value, double limit)
{
	if (value >= limit - 1)
		return (int32_t)(limit - 1);
	return (int32_t)(value <= -limit ? -limit : floor(value + 0.5));
}

struct ahi_mixer *ahi_mixer_new(const struct ahi_audio *audio, ULONG frames)
{
	const struct AHIAudioCtrlDrv *ctrl = &audio->ctrl;
	unsigned int lanes = ahi_type_channels(ctrl->ahiac_BuffType);
	size_t samples = (size_t)frames * lanes;
	struct ahi_mixer *mixer;

	mixer = calloc(1, sizeof(*mixer) + sizeof(struct ahi_channel) *
						   ctrl->ahiac_Channels);
	if (!mixer)
		return NULL;
	mixer->wet = calloc(samples, 2 * sizeof(double));
	if (!mixer->wet) {
		free(mixer);
		return NULL;
	}
	mixer->dry = mixer->wet + samples;
	mixer->capacity = frames;
	mixer->buffer_bytes = ctrl->ahiac_BuffSize;
	mixer->lanes = lanes;
	mixer->hifi = ctrl->ahiac_Flags & AHIACF_HIFI;
	mixer->master_volume = 1;
	return mixer;
}

void ahi_mixer_free(struct ahi_mixer *mixer)
{
	if (!mixer)
		return;
	free(mixer->echo);
	free(mixer->wet);
	free(mixer);
}

static void mix_channels(struct ahi_audio *audio, bool dry, double *sum,
			 size_t frames)
{
	for (UWORD i = 0; i < audio->ctrl.ahiac_Channels; i++)
		if (audio->mixer->channels[i].dry == dry)
			ahi_channel_mix(audio, i, sum, frames);
}

/* Stores count samples from the index first of the driver's buffer. */
static void store(const struct ahi_mixer *mixer, void *buffer, size_t first,
		  const double *sum, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		double value = sum[i] * mixer->master_volume;

		if (mixer->hifi)
			((int32_t *)buffer)[first + i] =
				ahi_round_sample(value, 0x1p31);
		else
			((int16_t *)buffer)[first + i] =
				(int16_t)ahi_round_sample(value / 0x1p16,
							  0x1p15);
	}
}

static void report(struct ahi_audio *audio, void *buffer, ULONG frames)
{
	struct AHIEffOutputBuffer *output = audio->mixer->output_buffer;
	struct AHIEffChannelInfo *info = audio->mixer->channel_info;

	if (output) {
		output->ahieob_Type = audio->ctrl.ahiac_BuffType;
		output->ahieob_Buffer = buffer;
		output->ahieob_Length = frames;
		CallHookPkt(output->ahieob_Func, audio, output);
	}
	if (info) {
		int64_t count = min64(info->ahieci_Channels,
				      audio->ctrl.ahiac_Channels);

		for (int64_t i = 0; i < count; i++)
			info->ahieci_Offset[i] =
				ahi_channel_offset(&audio->mixer->channels[i]);
		CallHookPkt(info->ahieci_Func, audio, info);
	}
}

void ahi_mixer_pass(struct ahi_audio *audio, void *buffer)
{
	struct ahi_mixer *mixer = audio->mixer;
	ULONG frames = min64(audio->ctrl.ahiac_BuffSamples, mixer->capacity);
	size_t samples = (size_t)frames * mixer->lanes;
	bool apart = audio->abilities & AHISF_CANPOSTPROCESS;

	memset(mixer->wet, 0, samples * sizeof(double));
	if (apart)
		memset(mixer->dry, 0, samples * sizeof(double));

	mix_channels(audio, false, mixer->wet, frames);
	if (mixer->echo)
		ahi_echo_run(mixer->echo, mixer->wet, frames, mixer->lanes);
	mix_channels(audio, true, apart ? mixer->dry : mixer->wet, frames);

	memset(buffer, 0, mixer->buffer_bytes);
	store(mixer, buffer, 0, mixer->wet, samples);
	if (apart)
		store(mixer, buffer, samples, mixer->dry, samples);
	report(audio, buffer, frames);
}
