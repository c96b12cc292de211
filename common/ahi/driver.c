// SPDX-License-Identifier: MIT
/* Finding a sub-driver's entries, and asking it about its modes. */
#include <dlfcn.h>

#include "common/ahi/core.h"

static void *find(void *object, const char *name, const char **missing)
{
	void *address = dlsym(object, name);

	if (!address && !*missing)
		*missing = name;
	return address;
}

bool ahi_driver_bind(struct ahi_driver *driver, void *object, const char *path)
{
	const char *missing = NULL;

#define FIND_ENTRY(name) .name = find(object, "AHIsub_" #name, &missing)
	*driver = (struct ahi_driver){ AHI_ENTRIES(FIND_ENTRY) };
	if (missing)
		return ahi_failed(false, "the driver does not export %s",
				  missing);
	if (!driver->Modes[0])
		return ahi_failed(false, "the driver's AHIsub_Modes is empty");

	for (size_t i = 0; driver->Modes[i]; i++) {
		ULONG id = ahi_mode_id(driver->Modes[i]);

		if (id == AHI_INVALID_ID || id <= AHI_LOOPBACK_ID)
			return ahi_failed(
				false,
				"AHIsub_Modes[%zu] has no valid AHIDB_AudioID",
				i);
	}

	strscpy(driver->name, basename(path), sizeof(driver->name));
	driver->name[strcspn(driver->name, ".")] = '\0';
	return true;
}

static IPTR ask(struct ahi_audio *audio, Tag attribute, LONG argument,
		IPTR fallback)
{
	return audio->mode.driver->GetAttr(attribute, argument, fallback,
					   (struct TagItem *)audio->mode.tags,
					   &audio->ctrl);
}

static IPTR frequency(struct ahi_audio *audio, LONG index)
{
	LONG count = (LONG)ask(audio, AHIDB_Frequencies, 0, 1);

	if (index < 0 || index >= count)
		return 0;
	return ask(audio, AHIDB_Frequency, index, audio->ctrl.ahiac_MixFreq);
}

static IPTR port_name(struct ahi_audio *audio, Tag attribute, LONG index,
		      IPTR count)
{
	if (index < 0 || index >= (LONG)count)
		return 0;
	return ask(audio, attribute, index, (IPTR) "Default");
}

IPTR ahi_attribute(struct ahi_audio *audio, Tag attribute, LONG argument)
{
	const struct TagItem *tags = audio->mode.tags;

	switch (attribute) {
	case AHIDB_AudioID:
	case AHIDB_Name:
		return GetTagData(attribute, 0, tags);
	case AHIDB_Driver:
		return GetTagData(attribute, (IPTR)audio->mode.driver->name,
				  tags);
	case AHIDB_Volume:
	case AHIDB_Panning:
	case AHIDB_Stereo:
	case AHIDB_HiFi:
	case AHIDB_PingPong:
	case AHIDB_MultTable:
	case AHIDB_MultiChannel:
		return (ULONG)ask(audio, attribute, 0,
				  ahi_mode_has(tags, attribute)) != 0;
	case AHIDB_Frequency:
		return frequency(audio, argument);
	case AHIDB_MinMixFreq:
		return frequency(audio, 0);
	case AHIDB_MaxMixFreq:
		return frequency(audio,
				 (LONG)ask(audio, AHIDB_Frequencies, 0, 1) - 1);
	case AHIDB_Input:
		return port_name(audio, attribute, argument,
				 ask(audio, AHIDB_Inputs, 0, 0));
	case AHIDB_Output:
		return port_name(audio, attribute, argument,
				 ask(audio, AHIDB_Outputs, 0, 1));
	case AHIDB_MaxChannels:
		return ask(audio, attribute, 0, 128);
	case AHIDB_Frequencies:
	case AHIDB_Outputs:
		return ask(audio, attribute, 0, 1);
	case AHIDB_MaxPlaySamples:
		return ask(audio, attribute, 0,
			   audio->ctrl.ahiac_MaxBuffSamples);
	case AHIDB_MinInputGain:
	case AHIDB_MaxInputGain:
	case AHIDB_MinOutputVolume:
	case AHIDB_MaxOutputVolume:
		return ask(audio, attribute, 0, FIXED_ONE);
	default:
		return ask(audio, attribute, argument,
			   GetTagData(attribute, 0, tags));
	}
}
