/* SPDX-License-Identifier: MIT */
/* AHI version 6, for programs.  Lengths and offsets are in frames. */
#ifndef DEVICES_AHI_H
#define DEVICES_AHI_H

#include <exec/io.h>
#include <utility/hooks.h>
#include <utility/tagitem.h>

#define AHINAME "ahi.device"

/* 16.16: 0x10000 is 1.0.  A position runs from 0, left, to 1.0, right. */
typedef LONG Fixed;
typedef Fixed sposition;

struct AHIAudioCtrl {
	APTR ahiac_UserData;
};

struct AHISoundMessage {
	UWORD ahism_Channel;
};

struct AHIRecordMessage {
	ULONG ahirm_Type;
	APTR ahirm_Buffer;
	ULONG ahirm_Length;
};

struct AHISampleInfo {
	ULONG ahisi_Type;
	APTR ahisi_Address;
	ULONG ahisi_Length;
};

/* Effects */

#define AHIET_MASTERVOLUME 1U
#define AHIET_OUTPUTBUFFER 2U
#define AHIET_DSPMASK 3U
#define AHIET_DSPECHO 4U
#define AHIET_CHANNELINFO 5U
#define AHIET_CANCEL (1U << 31)

struct AHIEffMasterVolume {
	ULONG ahie_Effect;
	Fixed ahiemv_Volume;
};

/* Passed to its hook after each pass, so it must last until cancelled. */
struct AHIEffOutputBuffer {
	ULONG ahie_Effect;
	struct Hook *ahieob_Func;
	ULONG ahieob_Type;
	APTR ahieob_Buffer;
	ULONG ahieob_Length;
};

#define AHIEDM_WET 0
#define AHIEDM_DRY 1

/* The arrays have length 0 so that callers can put their storage after them. */
struct AHIEffDSPMask {
	ULONG ahie_Effect;
	UWORD ahiedm_Channels;
	UBYTE ahiedm_Mask[0];
};

struct AHIEffDSPEcho {
	ULONG ahie_Effect;
	ULONG ahiede_Delay;
	Fixed ahiede_Feedback;
	Fixed ahiede_Mix;
	Fixed ahiede_Cross;
};

#define AHIDSPEcho AHIEffDSPEcho

/* Passed to its hook after each pass, so it must last until cancelled. */
struct AHIEffChannelInfo {
	ULONG ahie_Effect;
	struct Hook *ahieci_Func;
	UWORD ahieci_Channels;
	UWORD ahieci_Pad;
	ULONG ahieci_Offset[0];
};

#define AHI_TagBase TAG_USER
#define AHI_TagBaseR (AHI_TagBase | 0x8000)

/* AHI_AllocAudio() */
#define AHIA_AudioID (AHI_TagBase + 1)
#define AHIA_MixFreq (AHI_TagBase + 2)
#define AHIA_Channels (AHI_TagBase + 3)
#define AHIA_Sounds (AHI_TagBase + 4)
#define AHIA_SoundFunc (AHI_TagBase + 5)
#define AHIA_PlayerFunc (AHI_TagBase + 6)
#define AHIA_PlayerFreq (AHI_TagBase + 7)
#define AHIA_MinPlayerFreq (AHI_TagBase + 8)
#define AHIA_MaxPlayerFreq (AHI_TagBase + 9)
#define AHIA_RecordFunc (AHI_TagBase + 10)
#define AHIA_UserData (AHI_TagBase + 11)
#define AHIA_AntiClickSamples (AHI_TagBase + 13)

/* AHI_Play() */
#define AHIP_BeginChannel (AHI_TagBase + 40)
#define AHIP_EndChannel (AHI_TagBase + 41)
#define AHIP_Freq (AHI_TagBase + 50)
#define AHIP_Vol (AHI_TagBase + 51)
#define AHIP_Pan (AHI_TagBase + 52)
#define AHIP_Sound (AHI_TagBase + 53)
#define AHIP_Offset (AHI_TagBase + 54)
#define AHIP_Length (AHI_TagBase + 55)
#define AHIP_LoopFreq (AHI_TagBase + 60)
#define AHIP_LoopVol (AHI_TagBase + 61)
#define AHIP_LoopPan (AHI_TagBase + 62)
#define AHIP_LoopSound (AHI_TagBase + 63)
#define AHIP_LoopOffset (AHI_TagBase + 64)
#define AHIP_LoopLength (AHI_TagBase + 65)

/* AHI_ControlAudio().  A query stores 32 bits through its pointer. */
#define AHIC_Play (AHI_TagBase + 80)
#define AHIC_Record (AHI_TagBase + 81)
#define AHIC_MonitorVolume (AHI_TagBase + 82)
#define AHIC_MonitorVolume_Query (AHI_TagBase + 83)
#define AHIC_MixFreq_Query (AHI_TagBase + 84)
#define AHIC_InputGain (AHI_TagBase + 85)
#define AHIC_InputGain_Query (AHI_TagBase + 86)
#define AHIC_OutputVolume (AHI_TagBase + 87)
#define AHIC_OutputVolume_Query (AHI_TagBase + 88)
#define AHIC_Input (AHI_TagBase + 89)
#define AHIC_Input_Query (AHI_TagBase + 90)
#define AHIC_Output (AHI_TagBase + 91)
#define AHIC_Output_Query (AHI_TagBase + 92)

/* Modes.  AHI_GetAudioAttrs() stores 32 bits, or copies a string. */
#define AHIDB_AudioID (AHI_TagBase + 100)
#define AHIDB_Driver (AHI_TagBaseR + 101)
#define AHIDB_Flags (AHI_TagBase + 102)
#define AHIDB_Volume (AHI_TagBase + 103)
#define AHIDB_Panning (AHI_TagBase + 104)
#define AHIDB_Stereo (AHI_TagBase + 105)
#define AHIDB_HiFi (AHI_TagBase + 106)
#define AHIDB_PingPong (AHI_TagBase + 107)
#define AHIDB_MultTable (AHI_TagBase + 108)
#define AHIDB_Name (AHI_TagBaseR + 109)
#define AHIDB_Bits (AHI_TagBase + 110)
#define AHIDB_MaxChannels (AHI_TagBase + 111)
#define AHIDB_MinMixFreq (AHI_TagBase + 112)
#define AHIDB_MaxMixFreq (AHI_TagBase + 113)
#define AHIDB_Record (AHI_TagBase + 114)
#define AHIDB_Frequencies (AHI_TagBase + 115)
#define AHIDB_FrequencyArg (AHI_TagBase + 116)
#define AHIDB_Frequency (AHI_TagBase + 117)
#define AHIDB_Author (AHI_TagBase + 118)
#define AHIDB_Copyright (AHI_TagBase + 119)
#define AHIDB_Version (AHI_TagBase + 120)
#define AHIDB_Annotation (AHI_TagBase + 121)
#define AHIDB_BufferLen (AHI_TagBase + 122)
#define AHIDB_IndexArg (AHI_TagBase + 123)
#define AHIDB_Index (AHI_TagBase + 124)
#define AHIDB_Realtime (AHI_TagBase + 125)
#define AHIDB_MaxPlaySamples (AHI_TagBase + 126)
#define AHIDB_MaxRecordSamples (AHI_TagBase + 127)
#define AHIDB_FullDuplex (AHI_TagBase + 129)
#define AHIDB_MinMonitorVolume (AHI_TagBase + 130)
#define AHIDB_MaxMonitorVolume (AHI_TagBase + 131)
#define AHIDB_MinInputGain (AHI_TagBase + 132)
#define AHIDB_MaxInputGain (AHI_TagBase + 133)
#define AHIDB_MinOutputVolume (AHI_TagBase + 134)
#define AHIDB_MaxOutputVolume (AHI_TagBase + 135)
#define AHIDB_Inputs (AHI_TagBase + 136)
#define AHIDB_InputArg (AHI_TagBase + 137)
#define AHIDB_Input (AHI_TagBase + 138)
#define AHIDB_Outputs (AHI_TagBase + 139)
#define AHIDB_OutputArg (AHI_TagBase + 140)
#define AHIDB_Output (AHI_TagBase + 141)
#define AHIDB_Data (AHI_TagBaseR + 142)
#define AHIDB_DriverBaseName (AHI_TagBaseR + 143)
#define AHIDB_MultiChannel (AHI_TagBase + 144)

/* AHI_BestAudioID(): a second tag list, of wishes. */
#define AHIB_Dizzy (AHI_TagBase + 190)

#define AHI_INVALID_ID 0xffffffffU
#define AHI_DEFAULT_ID 0U
#define AHI_LOOPBACK_ID 1U
#define AHI_DEFAULT_FREQ 0U
#define AHI_MIXFREQ 0xffffffffU
#define AHI_NOSOUND 0xffffU

/* Flags of the Set calls */
#define AHISF_NONE 0U
#define AHISB_IMM 0
#define AHISB_NODELAY 1
#define AHISF_IMM (1U << AHISB_IMM)
#define AHISF_NODELAY (1U << AHISB_NODELAY)

/* Sound types */
#define AHIST_SAMPLE 0U
#define AHIST_DYNAMICSAMPLE 1U
#define AHIST_INPUT (1U << 29)
#define AHIST_BW (1U << 30)
#define AHIST_NOTYPE 0xffffffffU

/* Sample types, in the host's byte order */
#define AHIST_M8S 0U
#define AHIST_M16S 1U
#define AHIST_S8S 2U
#define AHIST_S16S 3U
#define AHIST_M8U 4U
#define AHIST_M32S 8U
#define AHIST_S32S 10U
#define AHIST_L7_1 0x00c3000aU /* front, back and side pairs, centre, LFE */

#define AHIE_OK 0U
#define AHIE_NOMEM 1U
#define AHIE_BADSOUNDTYPE 2U
#define AHIE_BADSAMPLETYPE 3U
#define AHIE_ABORTED 4U
#define AHIE_UNKNOWN 5U
#define AHIE_HALFDUPLEX 6U

/* I/O requests */

#define AHI_DEFAULT_UNIT 0U
#define AHI_NO_UNIT 255U

#define AHIDB_NOMODESCAN 0
#define AHIDF_NOMODESCAN (1U << AHIDB_NOMODESCAN)

struct AHIRequest {
	struct IOStdReq ahir_Std;
	UWORD ahir_Version;
	UWORD ahir_Pad1;
	IPTR ahir_Private[2];
	ULONG ahir_Type;
	ULONG ahir_Frequency;
	Fixed ahir_Volume;
	Fixed ahir_Position;
	struct AHIRequest *ahir_Link; /* the write that this one follows */
};

#endif
