/* SPDX-License-Identifier: MIT */
/* OpenBSD's encodings and mixer structures, as audio(9) drivers use them. */
#ifndef SYS_AUDIOIO_H
#define SYS_AUDIOIO_H

#define AUMODE_PLAY 1
#define AUMODE_RECORD 2

#define AUDIO_PROP_FULLDUPLEX 1
#define AUDIO_PROP_MMAP 2
#define AUDIO_PROP_INDEPENDENT 4

#define AUDIO_ENCODING_NONE 0
#define AUDIO_ENCODING_ULAW 1
#define AUDIO_ENCODING_ALAW 2
#define AUDIO_ENCODING_SLINEAR_LE 6
#define AUDIO_ENCODING_SLINEAR_BE 7
#define AUDIO_ENCODING_ULINEAR_LE 8
#define AUDIO_ENCODING_ULINEAR_BE 9
#define AUDIO_ENCODING_SLINEAR 10 /* in the host's byte order */
#define AUDIO_ENCODING_ULINEAR 11

#define AUDIO_MIXER_CLASS 0
#define AUDIO_MIXER_ENUM 1
#define AUDIO_MIXER_SET 2
#define AUDIO_MIXER_VALUE 3
#define AUDIO_MIXER_LAST (-1)

#define AUDIO_MIN_GAIN 0
#define AUDIO_MAX_GAIN 255

#define AUDIO_MIXER_LEVEL_MONO 0
#define AUDIO_MIXER_LEVEL_LEFT 0
#define AUDIO_MIXER_LEVEL_RIGHT 1

#define MAX_AUDIO_DEV_LEN 16

typedef struct mixer_level {
	int num_channels;
	unsigned char level[8];
} mixer_level_t;

typedef struct audio_mixer_name {
	char name[MAX_AUDIO_DEV_LEN];
	int msg_id;
} audio_mixer_name_t;

struct audio_mixer_enum {
	int num_mem;
	struct {
		audio_mixer_name_t label;
		int ord;
	} member[32];
};

struct audio_mixer_set {
	int num_mem;
	struct {
		audio_mixer_name_t label;
		int mask;
	} member[32];
};

struct audio_mixer_value {
	audio_mixer_name_t units;
	int num_channels;
	int delta;
};

typedef struct mixer_devinfo {
	int index;
	audio_mixer_name_t label;
	int type;
	int mixer_class; /* the index of an AUDIO_MIXER_CLASS entry */
	int next, prev; /* related controls, or AUDIO_MIXER_LAST */
	union {
		struct audio_mixer_enum e;
		struct audio_mixer_set s;
		struct audio_mixer_value v;
	} un;
} mixer_devinfo_t;

typedef struct mixer_ctrl {
	int dev; /* the index */
	int type;
	union {
		int ord;
		int mask;
		mixer_level_t value;
	} un;
} mixer_ctrl_t;

#define AudioCinputs "inputs"
#define AudioCoutputs "outputs"
#define AudioCrecord "record"
#define AudioCmonitor "monitor"
#define AudioCequalization "equalization"

#define AudioNaux "aux"
#define AudioNbass "bass"
#define AudioNcd "cd"
#define AudioNdac "dac"
#define AudioNheadphone "headphones"
#define AudioNinput "input"
#define AudioNline "line"
#define AudioNloudness "loudness"
#define AudioNmaster "master"
#define AudioNmicrophone "mic"
#define AudioNmode "mode"
#define AudioNmonitor "monitor"
#define AudioNmono "mono"
#define AudioNmute "mute"
#define AudioNoff "off"
#define AudioNon "on"
#define AudioNoutput "output"
#define AudioNpreamp "preamp"
#define AudioNrecord "record"
#define AudioNselect "select"
#define AudioNsource "source"
#define AudioNspeaker "speaker"
#define AudioNstereo "stereo"
#define AudioNtreble "treble"
#define AudioNvolume "volume"
#define AudioNwave "wave"

#endif
