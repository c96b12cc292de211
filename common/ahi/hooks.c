// SPDX-License-Identifier: MIT
/*
 * The hooks that a driver calls.  Context: any thread of the driver's, which
 * stands for the Amiga's interrupt.
 */
#include "common/ahi/mixer.h"

#define MAX_LOAD_PERCENT 90

static _Thread_local unsigned int hook_depth;

bool ahi_in_hook(void)
{
	return hook_depth;
}

static void enter_hook(void)
{
	Disable();
	hook_depth++;
}

static void leave_hook(void)
{
	hook_depth--;
	Enable();
}

bool ahi_suspend(struct ahi_audio *audio)
{
	/* No hook can run already, and the driver's lock must come first. */
	if (exec_disable_depth())
		return false;
	audio->mode.driver->Disable(&audio->ctrl);
	return true;
}

void ahi_resume(struct ahi_audio *audio, bool suspended)
{
	if (suspended)
		audio->mode.driver->Enable(&audio->ctrl);
}

static IPTR relay(struct Hook *hook, APTR ctrl, APTR message)
{
	struct ahi_relay *self = container_of(hook, struct ahi_relay, hook);
	IPTR result;

	enter_hook();
	result = CallHookPkt(self->target, hook->h_Data, message);
	leave_hook();
	return result;
}

static IPTR mix(struct Hook *hook, APTR ctrl, APTR buffer)
{
	struct ahi_audio *audio = hook->h_Data;

	enter_hook();
	if (audio->mixer)
		ahi_mixer_pass(audio, buffer);
	leave_hook();
	return 0;
}

/* Not the wall clock: a pass that was merely preempted was not too dear. */
static int64_t thread_time_ns(void)
{
	struct timespec used;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
	return used.tv_sec * NSEC_PER_SEC + used.tv_nsec;
}

static BOOL pre_timer(struct AHIAudioCtrlDrv *ctrl)
{
	struct ahi_audio *audio = to_audio(ctrl);
	int64_t period_ns, cost_ns;

	Disable();
	period_ns = scale64(ctrl->ahiac_BuffSamples, NSEC_PER_SEC,
			    ctrl->ahiac_MixFreq);
	cost_ns = audio->pass_cost_ns;
	audio->pass_cost_ns = 0;
	audio->pass_began_ns = thread_time_ns();
	Enable();
	return cost_ns * 100 > period_ns * MAX_LOAD_PERCENT ? TRUE : FALSE;
}

static void post_timer(struct AHIAudioCtrlDrv *ctrl)
{
	struct ahi_audio *audio = to_audio(ctrl);

	Disable();
	audio->pass_cost_ns = thread_time_ns() - audio->pass_began_ns;
	Enable();
}

static IPTR pre_timer_hook(struct Hook *hook, APTR ctrl, APTR message)
{
	return pre_timer(hook->h_Data);
}

static IPTR post_timer_hook(struct Hook *hook, APTR ctrl, APTR message)
{
	post_timer(hook->h_Data);
	return 0;
}

static struct Hook *bind(struct Hook *hook, HOOKFUNC entry,
			 struct ahi_audio *audio)
{
	hook->h_Entry = entry;
	hook->h_Data = audio;
	return hook;
}

void ahi_hooks_init(struct ahi_audio *audio)
{
	struct AHIAudioCtrlDrv *ctrl = &audio->ctrl;

	ctrl->ahiac_SoundFunc = bind(&audio->sound_func.hook, relay, audio);
	ctrl->ahiac_PlayerFunc = bind(&audio->player_func.hook, relay, audio);
	ctrl->ahiac_SamplerFunc = bind(&audio->record_func.hook, relay, audio);
	ctrl->ahiac_MixerFunc = bind(&audio->mixer_func, mix, audio);
	ctrl->ahiac_PreTimer = pre_timer;
	ctrl->ahiac_PostTimer = post_timer;
	ctrl->ahiac_PreTimerFunc = bind(&audio->pre_timer_func, pre_timer_hook,
					audio);
	ctrl->ahiac_PostTimerFunc = bind(&audio->post_timer_func,
					 post_timer_hook, audio);
}
