// SPDX-License-Identifier: MIT
/*
 * Channel 0 plays an 8-bit intro and then a loop.  Channel 1 loops, and changes
 * rate on a tick.  Channel 2 plays backwards once, and is dry.  Channel 3 plays
 * a stereo sound to and fro, inverted and in surround.
 */
#include <math.h>
#include <proto/alib.h>
#include <proto/exec.h>

#include "selftests/host/ahi/tracker.h"
#include "selftests/host/support/harness.h"

#define ECHO_FRAMES 500
#define CHANGE_TICK 3

static struct tune {
	BYTE bytes[100];
	WORD words[300];
	WORD pairs[77][2];
	struct Task *task;
	unsigned int tick;
	bool backwards;
} tune;

static IPTR on_tick(struct Hook *hook, struct AHIAudioCtrl *ctrl, APTR unused)
{
	struct tune *playing = ctrl->ahiac_UserData;

	if (playing->tick == CHANGE_TICK)
		AHI_SetFreq(1, 16000, ctrl, AHISF_IMM);
	if (playing->tick++ == TRACKER_TICKS)
		Signal(playing->task, TRACKER_DONE);
	return 0;
}

static IPTR on_sound(struct Hook *hook, struct AHIAudioCtrl *ctrl,
		     struct AHISoundMessage *message)
{
	if (message->ahism_Channel != 3)
		return 0;
	tune.backwards = !tune.backwards;
	AHI_SetSound(3, 2, tune.backwards ? 76 : 0, tune.backwards ? -77 : 77,
		     ctrl, AHISF_NONE);
	return 0;
}

static void make_sounds(void)
{
	memcpy(tune.bytes, make_noise(50, 32767, 1), sizeof(tune.bytes));
	memcpy(tune.words, make_noise(300, 32767, 2), sizeof(tune.words));
	memcpy(tune.pairs, make_noise(154, 32767, 3), sizeof(tune.pairs));
}

static void load_sounds(struct AHIAudioCtrl *ctrl)
{
	struct AHISampleInfo sounds[] = {
		{ AHIST_M8S, tune.bytes, 100 },
		{ AHIST_M16S, tune.words, 300 },
		{ AHIST_S16S, tune.pairs, 77 },
	};

	make_sounds();
	for (UWORD i = 0; i < 3; i++)
		assert_int_equal(AHI_LoadSound(i, AHIST_SAMPLE, &sounds[i],
					       ctrl),
				 AHIE_OK);
}

static void set_effects(struct AHIAudioCtrl *ctrl)
{
	struct AHIEffDSPEcho echo = { AHIET_DSPECHO, ECHO_FRAMES, 0x8000,
				      0x4000, 0x2000 };
	struct AHIEffMasterVolume master = { AHIET_MASTERVOLUME, 0x40000 };
	struct {
		struct AHIEffDSPMask header;
		UBYTE more[4];
	} mask = { .header = { .ahie_Effect = AHIET_DSPMASK,
			       .ahiedm_Channels = 4 } };

	((UBYTE *)&mask)[offsetof(struct AHIEffDSPMask, ahiedm_Mask) + 2] =
		AHIEDM_DRY;
	assert_int_equal(AHI_SetEffect(&echo, ctrl), AHIE_OK);
	assert_int_equal(AHI_SetEffect(&master, ctrl), AHIE_OK);
	assert_int_equal(AHI_SetEffect(&mask, ctrl), AHIE_OK);
}

struct AHIAudioCtrl *tracker_start(ULONG mode)
{
	static struct Hook player = { .h_Entry = on_tick };
	static struct Hook sound = { .h_Entry = HookEntry,
				     .h_SubEntry = on_sound };
	struct AHIAudioCtrl *ctrl;

	tune = (struct tune){ .task = FindTask(NULL) };
	ctrl = AHI_AllocAudio(AHIA_AudioID, mode, AHIA_MixFreq, 48000,
			      AHIA_Channels, 4, AHIA_Sounds, 3, AHIA_PlayerFunc,
			      &player, AHIA_SoundFunc, &sound, AHIA_UserData,
			      &tune, TAG_DONE);
	assert_non_null(ctrl);
	load_sounds(ctrl);
	set_effects(ctrl);

	AHI_Play(ctrl, AHIP_BeginChannel, 0, AHIP_Freq, 24000, AHIP_Vol,
		 0x10000, AHIP_Sound, 0, AHIP_LoopOffset, 40, AHIP_LoopLength,
		 60, AHIP_EndChannel, 0, TAG_DONE);
	AHI_Play(ctrl, AHIP_BeginChannel, 1, AHIP_Freq, 36000, AHIP_Vol, 0x8000,
		 AHIP_Pan, 0x4000, AHIP_Sound, 1, AHIP_EndChannel, 0,
		 AHIP_BeginChannel, 2, AHIP_Freq, AHI_MIXFREQ, AHIP_Vol,
		 0x10000, AHIP_Pan, 0x10000, AHIP_Sound, 1, AHIP_Offset, 299,
		 AHIP_Length, -300, AHIP_LoopSound, AHI_NOSOUND,
		 AHIP_EndChannel, 0, TAG_DONE);
	AHI_SetFreq(3, 72000, ctrl, AHISF_IMM);
	AHI_SetVol(3, -0xc000, -0x8000, ctrl, AHISF_IMM);
	AHI_SetSound(3, 2, 0, 0, ctrl, AHISF_IMM);
	assert_int_equal(AHI_ControlAudio(ctrl, AHIC_Play, TRUE, TAG_DONE),
			 AHIE_OK);
	return ctrl;
}

static void wet_frame(int64_t n, double *wet)
{
	int64_t change = CHANGE_TICK * 960;
	int64_t intro = n / 2, swing = n * 3 / 2 % 154;
	int64_t looped =
		(min64(n, change) * 49152 + max64(n - change, 0) * 21845) /
		65536;
	double byte = 256 *
		      tune.bytes[intro < 100 ? intro : 40 + (intro - 100) % 60];
	double word = 0.5 * tune.words[looped % 300];
	const WORD *pair = tune.pairs[swing < 77 ? swing : 153 - swing];

	wet[0] = (byte + 0.75 * word - 0.75 * 0.5 * pair[0]) / 4;
	wet[1] = (0.25 * word + 0.75 * 0.5 * pair[1]) / 4;
}

static int16_t nearest(double value)
{
	return (int16_t)fmin(fmax(floor(value + 0.5), -32768), 32767);
}

int16_t *tracker_expected(void)
{
	int16_t *out = test_memory(4 * TRACKER_FRAMES);
	int16_t *fed = test_memory(4 * TRACKER_FRAMES);

	make_sounds();
	for (int64_t n = 0; n < TRACKER_FRAMES; n++) {
		double dry[2] = { 0, n < 300 ? tune.words[299 - n] / 4.0 : 0 };
		double x[2], s[2];

		wet_frame(n, x);
		for (int side = 0; side < 2; side++) {
			double d = n < ECHO_FRAMES ?
					   0 :
					   fed[2 * (n - ECHO_FRAMES) + side];

			s[side] = 0.5 * x[side] + 0.5 * d;
			out[2 * n + side] = nearest(
				4 * (0.75 * x[side] + 0.25 * d + dry[side]));
		}
		fed[2 * n] = nearest(0.875 * s[0] + 0.125 * s[1]);
		fed[2 * n + 1] = nearest(0.875 * s[1] + 0.125 * s[0]);
	}
	return out;
}
