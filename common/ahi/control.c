// SPDX-License-Identifier: MIT
/* AHI_ControlAudioA() */
#include "common/ahi/core.h"

/* What a tag list leaves to be done once all of it has been read. */
struct owed {
	bool update;
	ULONG start, stop; /* AHISF_PLAY, AHISF_RECORD */
};

static ULONG set_player_freq(struct ahi_audio *audio, ULONG value)
{
	struct AHIAudioCtrlDrv *ctrl = &audio->ctrl;
	Fixed freq = ahi_player_freq(value);

	if (freq < ctrl->ahiac_MinPlayerFreq ||
	    freq > ctrl->ahiac_MaxPlayerFreq)
		return ahi_failed(
			AHIE_UNKNOWN,
			"AHIA_PlayerFreq %g is outside the %g..%g Hz that was allocated",
			fixed_to_double(freq),
			fixed_to_double(ctrl->ahiac_MinPlayerFreq),
			fixed_to_double(ctrl->ahiac_MaxPlayerFreq));
	ctrl->ahiac_PlayerFreq = freq;
	if (audio->abilities & AHISF_TIMING)
		ctrl->ahiac_BuffSamples = ahi_pass_frames(audio, freq);
	return AHIE_OK;
}

/* Changes something that the driver's interrupt reads. */
static ULONG set_shared(struct ahi_audio *audio, const struct TagItem *item)
{
	void *pointer = tag_pointer(item->ti_Data);
	bool suspended = ahi_suspend(audio);
	ULONG err = AHIE_OK;

	Disable();
	if (item->ti_Tag == AHIA_SoundFunc)
		audio->sound_func.target = pointer;
	else if (item->ti_Tag == AHIA_PlayerFunc)
		audio->player_func.target = pointer;
	else if (item->ti_Tag == AHIA_RecordFunc)
		audio->record_func.target = pointer;
	else if (item->ti_Tag == AHIA_UserData)
		audio->ctrl.ahiac_AudioCtrl.ahiac_UserData = pointer;
	else
		err = set_player_freq(audio, item->ti_Data);
	Enable();
	ahi_resume(audio, suspended);
	return err;
}

static ULONG set_running(struct ahi_audio *audio, struct owed *owed,
			 ULONG direction, ULONG on)
{
	if (ahi_in_hook())
		return ahi_failed(
			AHIE_UNKNOWN,
			"AHIC_Play and AHIC_Record cannot be used in a hook");
	if (on && direction == AHISF_RECORD &&
	    !(audio->abilities & AHISF_CANRECORD))
		return ahi_failed(AHIE_UNKNOWN, "this mode cannot record");

	owed->start = on ? owed->start | direction : owed->start & ~direction;
	owed->stop = on ? owed->stop & ~direction : owed->stop | direction;
	return AHIE_OK;
}

static ULONG store(const struct TagItem *item, LONG value)
{
	if (!item->ti_Data)
		return ahi_failed(AHIE_UNKNOWN, "a query's pointer is NULL");
	memcpy(tag_pointer(item->ti_Data), &value, sizeof(value));
	return AHIE_OK;
}

static ULONG take_tag(struct ahi_audio *audio, const struct TagItem *item,
		      struct owed *owed)
{
	const struct ahi_driver *driver = audio->mode.driver;
	ULONG err;

	switch (item->ti_Tag) {
	case AHIA_SoundFunc:
	case AHIA_PlayerFunc:
	case AHIA_RecordFunc:
	case AHIA_PlayerFreq:
		err = set_shared(audio, item);
		owed->update |= !err;
		return err;
	case AHIA_UserData:
		return set_shared(audio, item);
	case AHIC_Play:
		return set_running(audio, owed, AHISF_PLAY, item->ti_Data);
	case AHIC_Record:
		return set_running(audio, owed, AHISF_RECORD, item->ti_Data);
	case AHIC_MixFreq_Query:
		return store(item, (LONG)audio->ctrl.ahiac_MixFreq);
	case AHIC_MonitorVolume:
	case AHIC_InputGain:
	case AHIC_OutputVolume:
	case AHIC_Input:
	case AHIC_Output:
		driver->HardwareControl(item->ti_Tag, (LONG)item->ti_Data,
					&audio->ctrl);
		return AHIE_OK;
	case AHIC_MonitorVolume_Query:
	case AHIC_InputGain_Query:
	case AHIC_OutputVolume_Query:
	case AHIC_Input_Query:
	case AHIC_Output_Query:
		return store(item, driver->HardwareControl(item->ti_Tag, 0,
							   &audio->ctrl));
	default:
		return AHIE_OK;
	}
}

static ULONG start_and_stop(struct ahi_audio *audio, ULONG start, ULONG stop)
{
	const struct ahi_driver *driver = audio->mode.driver;
	unsigned int depth = exec_release();
	ULONG err = start ? driver->Start(start, &audio->ctrl) : AHIE_OK;

	if (err) {
		ahi_set_error("AHIsub_Start failed with error %u", err);
		stop |= start;
	}
	if (stop)
		driver->Stop(stop, &audio->ctrl);
	exec_reacquire(depth);
	return err;
}

ULONG AHI_ControlAudioA(struct AHIAudioCtrl *ctrl, const struct TagItem *tags)
{
	struct ahi_audio *audio = to_audio(ctrl);
	ULONG refused = AHIE_OK, err = AHIE_OK;
	struct owed owed = { 0 };

	if (!audio)
		return ahi_failed(AHIE_UNKNOWN, "the audio handle is NULL");
	for_each_tag(item, tags)
	{
		ULONG result = take_tag(audio, item, &owed);

		if (result)
			refused = result;
	}
	if (owed.update)
		audio->mode.driver->Update(0, &audio->ctrl);
	if (owed.start || owed.stop)
		err = start_and_stop(audio, owed.start, owed.stop);
	return err ? err : refused;
}
