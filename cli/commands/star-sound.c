// SPDX-License-Identifier: MIT
/* The star commands of the Sound and SoundControl modules. */
#include <ctype.h>
#include <strings.h>

#include "cli/commands/star.h"

#define MAX_VOLUME 127
#define MAX_LOUDNESS 7
#define MAX_MIXER_NUMBER 255

enum {
	READ,
	OFF,
	ON
};

static int volume(const struct invocation *call)
{
	long wanted = 0;
	int before, status = 0;

	if (call->argc)
		status = parse_integer("the volume", call->argv[0], 1,
				       MAX_VOLUME, &wanted);
	status = status ?:
			  swi_status(_swix(Sound_Volume, _IN(0) | _OUT(0),
					   wanted, &before));
	if (!status && !wanted)
		printf("%d\n", before);
	return status;
}

static const struct command volume_command = {
	.name = "Volume",
	.group = GROUP_RISCOS,
	.usage = "[1-127]",
	.summary = "Show or set the system volume",
	.details = "127 leaves sound as it is, and every 16 less halves it.",
	.max_args = 1,
	.run = volume,
};
REGISTER_COMMAND(volume_command);

/* With no word, prints the state instead. */
static int operate_switch(int swi, const char *word)
{
	int before, status = 0;
	bool on = false;

	if (word)
		status = parse_switch("the setting", word, &on);
	status = status ?:
			  swi_status(_swix(swi, _IN(0) | _OUT(0),
					   word ? OFF + on : READ, &before));
	if (!status && !word)
		puts(before == ON ? "on" : "off");
	return status;
}

static int audio(const struct invocation *call)
{
	const char *word = call->argv[0];

	if (!word || text_is_one_of(word, "on off"))
		return operate_switch(Sound_Enable, word);
	if (strncasecmp(word, "SoundDMA#", strlen("SoundDMA#")) != 0)
		return daemon_control("device %s", QUOTED(word));
	return swi_status(_swix(Sound_SelectDefaultController, _IN(0), word));
}

static const struct command audio_command = {
	.name = "Audio",
	.aliases = "Sound",
	.group = GROUP_RISCOS,
	.usage = "[on|off|ID]",
	.summary = "Switch all sound on or off, or choose the controller",
	.details =
		"The ID is one from Sound_EnumerateDevices or from \"drender devices\".",
	.max_args = 1,
	.complete = "on off @devices",
	.run = audio,
};
REGISTER_COMMAND(audio_command);

static int speaker(const struct invocation *call)
{
	return operate_switch(Sound_Speaker, call->argv[0]);
}

static const struct command speaker_command = {
	.name = "Speaker",
	.group = GROUP_RISCOS,
	.usage = "[on|off]",
	.summary = "Connect or disconnect the built-in speaker",
	.details = "It does nothing if the controller has no speaker.",
	.max_args = 1,
	.complete = "on off",
	.run = speaker,
};
REGISTER_COMMAND(speaker_command);

static int mix_volume(const struct invocation *call)
{
	char *const *words = call->argv;
	long mixer = (long)words[0], category, index, mute, gain = 0;
	int present_gain, status = 0;

	if (isdigit(words[0][0]))
		status = parse_integer("the mixer", words[0], 0,
				       MAX_MIXER_NUMBER, &mixer);
	status = status ?:
			  parse_integer("the category", words[1], INT16_MIN,
					INT16_MAX, &category);
	status = status ?:
			  parse_integer("the index", words[2], 0, INT16_MAX,
					&index);
	status = status ?: parse_integer("mute", words[3], 0, 1, &mute);
	if (!status && words[4])
		status = parse_integer("the gain", words[4], INT16_MIN,
				       INT16_MAX, &gain);
	status = status ?:
			  swi_status(_swix(SoundCtrl_GetMix,
					   _INR(0, 2) | _OUT(4), mixer, category,
					   index, &present_gain));
	return status ?:
			swi_status(_swix(SoundCtrl_SetMix, _INR(0, 4), mixer,
					 category, index, mute,
					 words[4] ? gain : present_gain));
}

static const struct command mix_volume_command = {
	.name = "MixVolume",
	.group = GROUP_RISCOS,
	.usage = "MIXER CATEGORY INDEX MUTE [GAIN]",
	.summary = "Set a channel of the hardware mixer",
	.details =
		"MIXER is 0 for the current controller, or an ID.  \"drender mixer\" lists the\n"
		"categories and indexes.  MUTE is 0 or 1, and GAIN is in 1/16 dB, so\n"
		"\"MixVolume 0 -2 0 0 -64\" puts the headphones at -4 dB.",
	.min_args = 4,
	.max_args = 5,
	.run = mix_volume,
};
REGISTER_COMMAND(mix_volume_command);

static int voices(const struct invocation *call)
{
	puts("          Voice      Name\n"
	     "12345678   1   WaveSynth-Beep\n"
	     "^^^^^^^^ Channel Allocation Map");
	return 0;
}

static const struct command voices_command = {
	.name = "Voices",
	.group = GROUP_RISCOS,
	.summary = "List the voices, of which there is one",
	.run = voices,
};
REGISTER_COMMAND(voices_command);

static int sound_default(const struct invocation *call)
{
	const char *speaker_word = call->argv[0];
	long loudness, voice;
	int status;

	if (text_is_one_of(speaker_word, "0 1"))
		speaker_word = speaker_word[0] == '1' ? "on" : "off";
	status = parse_integer("the loudness", call->argv[1], 0, MAX_LOUDNESS,
			       &loudness);
	status = status ?:
			  parse_integer("the voice", call->argv[2], 1, 1,
					&voice);
	status = status ?: operate_switch(Sound_Speaker, speaker_word);
	return status ?: daemon_control("volume %ld\nsave", 18 * loudness + 1);
}

static const struct command sound_default_command = {
	.name = "Configure SoundDefault",
	.group = GROUP_RISCOS,
	.usage = "SPEAKER LOUDNESS VOICE",
	.summary = "Set the speaker and the volume, and save the settings",
	.details =
		"SPEAKER is 0, 1, off or on.  LOUDNESS, from 0 to 7, gives a volume of\n"
		"18 * LOUDNESS + 1.  VOICE is 1.",
	.min_args = 3,
	.max_args = 3,
	.run = sound_default,
};
REGISTER_COMMAND(sound_default_command);
