// SPDX-License-Identifier: MIT
/* AHI_SetEffect(), and the echo. */
#include <stdlib.h>

#include "common/ahi/mixer.h"

#define MAX_ECHO_FRAMES (1U << 24)

void ahi_echo_run(struct ahi_echo *echo, double *wet, size_t frames,
		  unsigned int lanes)
{
	unsigned int sides = lanes == 1 ? 1 : 2;
	double cross = sides == 1 ? 0 : echo->cross;

	for (; frames; frames--, wet += lanes) {
		int16_t *line = echo->line[echo->at];
		double fed[2] = { 0 };

		for (unsigned int side = 0; side < sides; side++) {
			double delayed = line[side] * 0x1p16;

			fed[side] = (1 - echo->feedback) * wet[side] +
				    echo->feedback * delayed;
			wet[side] = (1 - echo->mix) * wet[side] +
				    echo->mix * delayed;
		}
		for (unsigned int side = 0; side < sides; side++) {
			double value = (1 - cross) * fed[side] +
				       cross * fed[1 - side];

			line[side] = (int16_t)ahi_round_sample(value / 0x1p16,
							       0x1p15);
		}
		if (++echo->at == echo->frames)
			echo->at = 0;
	}
}

static bool is_fraction(Fixed value)
{
	return value >= 0 && value <= FIXED_ONE;
}

/* In each of these, a NULL effect cancels. */

static ULONG set_echo(struct ahi_mixer *mixer,
		      const struct AHIEffDSPEcho *effect)
{
	struct ahi_echo *echo = NULL;

	if (effect) {
		ULONG delay = effect->ahiede_Delay;

		if (!delay || delay > MAX_ECHO_FRAMES ||
		    !is_fraction(effect->ahiede_Feedback) ||
		    !is_fraction(effect->ahiede_Mix) ||
		    !is_fraction(effect->ahiede_Cross))
			return ahi_failed(
				AHIE_UNKNOWN,
				"an echo needs a delay of 1..%u frames, and feedback, mix and cross of 0..1.0",
				MAX_ECHO_FRAMES);
		echo = calloc(1, sizeof(*echo) + delay * sizeof(*echo->line));
		if (!echo)
			return ahi_failed(AHIE_NOMEM, "out of memory");
		echo->frames = delay;
		echo->feedback = fixed_to_double(effect->ahiede_Feedback);
		echo->mix = fixed_to_double(effect->ahiede_Mix);
		echo->cross = fixed_to_double(effect->ahiede_Cross);
	}
	free(mixer->echo);
	mixer->echo = echo;
	return AHIE_OK;
}

static ULONG set_master_volume(struct ahi_mixer *mixer,
			       const struct AHIEffMasterVolume *effect)
{
	if (effect && effect->ahiemv_Volume < 0)
		return ahi_failed(AHIE_UNKNOWN,
				  "the master volume is negative");
	mixer->master_volume = effect ? fixed_to_double(effect->ahiemv_Volume) :
					1;
	return AHIE_OK;
}

static ULONG set_mask(struct ahi_audio *audio,
		      const struct AHIEffDSPMask *effect)
{
	UWORD channels = audio->ctrl.ahiac_Channels;

	if (effect && effect->ahiedm_Channels != channels)
		return ahi_failed(AHIE_UNKNOWN,
				  "the mask has %u channels instead of %u",
				  effect->ahiedm_Channels, channels);
	for (UWORD i = 0; i < channels; i++)
		audio->mixer->channels[i].dry =
			effect && effect->ahiedm_Mask[i] != AHIEDM_WET;
	return AHIE_OK;
}

static ULONG set_channel_info(struct ahi_audio *audio,
			      struct AHIEffChannelInfo *effect)
{
	if (effect && effect->ahieci_Channels > audio->ctrl.ahiac_Channels)
		return ahi_failed(
			AHIE_UNKNOWN,
			"the channel info has %u channels, but only %u were allocated",
			effect->ahieci_Channels, audio->ctrl.ahiac_Channels);
	audio->mixer->channel_info = effect;
	return AHIE_OK;
}

static ULONG set_in_software(struct ahi_audio *audio, void *effect)
{
	ULONG type = *(const ULONG *)effect;

	if (type & AHIET_CANCEL)
		effect = NULL;
	switch (type & ~AHIET_CANCEL) {
	case AHIET_MASTERVOLUME:
		return set_master_volume(audio->mixer, effect);
	case AHIET_OUTPUTBUFFER:
		audio->mixer->output_buffer = effect;
		return AHIE_OK;
	case AHIET_DSPMASK:
		return set_mask(audio, effect);
	case AHIET_DSPECHO:
		return set_echo(audio->mixer, effect);
	case AHIET_CHANNELINFO:
		return set_channel_info(audio, effect);
	default:
		return ahi_failed(AHIE_UNKNOWN, "there is no effect 0x%x",
				  type);
	}
}

ULONG AHI_SetEffect(APTR effect, struct AHIAudioCtrl *ctrl)
{
	struct ahi_audio *audio = to_audio(ctrl);
	bool suspended;
	ULONG result;

	if (!audio || !effect)
		return ahi_failed(AHIE_UNKNOWN,
				  "the effect or the audio handle is NULL");
	if (ahi_in_hook())
		return ahi_failed(AHIE_UNKNOWN,
				  "AHI_SetEffect cannot be called from a hook");

	result = audio->mode.driver->SetEffect(effect, &audio->ctrl);
	if (result == AHIE_OK)
		return result;
	if (result != AHIS_UNKNOWN || !audio->mixer)
		return ahi_failed(result == AHIS_UNKNOWN ? AHIE_UNKNOWN :
							   result,
				  "the driver refused the effect");

	suspended = ahi_suspend(audio);
	Disable();
	result = set_in_software(audio, effect);
	Enable();
	ahi_resume(audio, suspended);
	return result;
}
