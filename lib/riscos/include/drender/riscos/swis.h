/* SPDX-License-Identifier: MIT */
/* SWI numbers, each with its X form, and the _swix() way of calling them. */
#ifndef DRENDER_RISCOS_SWIS_H
#define DRENDER_RISCOS_SWIS_H

#include "kernel.h"

#ifdef __cplusplus
extern "C" {
#endif

#define XOS_Bit (1U << 17)

#define _FLAGS 0x10
#define _IN(n) (1U << (n))
#define _INR(a, b) ((~0U << (a)) ^ (~0U << ((b) + 1)))
#define _OUT(n) (1U << ((n) == _FLAGS ? 21 : 31 - (n)))
#define _OUTR(a, b) ((~0U >> (a)) ^ (~0U >> ((b) + 1)))
#define _BLOCK(n) (1U << 11 | (unsigned int)(n) << 12)
#define _RETURN(n) ((n) == _FLAGS ? 0xFU << 16 : (unsigned int)(n) << 16)

#define _N (1U << 31)
#define _Z (1U << 30)
#define _C (1U << 29)
#define _V (1U << 28)

/*
 * The inputs follow, then where to store each output: an int for a number, a
 * pointer for an address.  Pass NULL, not 0, for no address.  _BLOCK() is
 * refused.  An error in _swi() ends the program.
 */
_kernel_oserror *_swix(int number, unsigned int mask, ...);
intptr_t _swi(int number, unsigned int mask, ...);

/* Not macros, so that a program may still #define any of them for itself. */
#define DRENDER_SWI(name, number) name = (number), X##name = (number) | XOS_Bit

enum {
	DRENDER_SWI(OS_CLI, 0x05),
	DRENDER_SWI(OS_GBPB, 0x0C),
	DRENDER_SWI(OS_Module, 0x1E),
	DRENDER_SWI(OS_SWINumberToString, 0x38),
	DRENDER_SWI(OS_SWINumberFromString, 0x39),
	DRENDER_SWI(OS_ReadMonotonicTime, 0x42),

	DRENDER_SWI(Sound_Configure, 0x40140),
	DRENDER_SWI(Sound_Enable, 0x40141),
	DRENDER_SWI(Sound_Stereo, 0x40142),
	DRENDER_SWI(Sound_Speaker, 0x40143),
	DRENDER_SWI(Sound_Mode, 0x40144),
	DRENDER_SWI(Sound_LinearHandler, 0x40145),
	DRENDER_SWI(Sound_SampleRate, 0x40146),
	DRENDER_SWI(Sound_ReadSysInfo, 0x40147),
	DRENDER_SWI(Sound_SelectDefaultDevice, 0x40148),
	DRENDER_SWI(Sound_EnumerateDevices, 0x40149),
	DRENDER_SWI(Sound_DeviceInfo, 0x4014A),

	DRENDER_SWI(Sound_SelectDefaultController, 0x40148),
	DRENDER_SWI(Sound_EnumerateControllers, 0x40149),
	DRENDER_SWI(Sound_ControllerInfo, 0x4014A),

	DRENDER_SWI(Sound_Volume, 0x40180),
	DRENDER_SWI(Sound_SoundLog, 0x40181),
	DRENDER_SWI(Sound_LogScale, 0x40182),
	DRENDER_SWI(Sound_InstallVoice, 0x40183),
	DRENDER_SWI(Sound_RemoveVoice, 0x40184),
	DRENDER_SWI(Sound_AttachVoice, 0x40185),
	DRENDER_SWI(Sound_ControlPacked, 0x40186),
	DRENDER_SWI(Sound_Tuning, 0x40187),
	DRENDER_SWI(Sound_Pitch, 0x40188),
	DRENDER_SWI(Sound_Control, 0x40189),
	DRENDER_SWI(Sound_AttachNamedVoice, 0x4018A),
	DRENDER_SWI(Sound_ReadControlBlock, 0x4018B),
	DRENDER_SWI(Sound_WriteControlBlock, 0x4018C),

	DRENDER_SWI(Sound_QInit, 0x401C0),
	DRENDER_SWI(Sound_QSchedule, 0x401C1),
	DRENDER_SWI(Sound_QRemove, 0x401C2),
	DRENDER_SWI(Sound_QFree, 0x401C3),
	DRENDER_SWI(Sound_QSDispatch, 0x401C4),
	DRENDER_SWI(Sound_QTempo, 0x401C5),
	DRENDER_SWI(Sound_QBeat, 0x401C6),
	DRENDER_SWI(Sound_QInterface, 0x401C7),

	DRENDER_SWI(CD_Version, 0x41240),
	DRENDER_SWI(CD_ReadData, 0x41241),
	DRENDER_SWI(CD_SeekTo, 0x41242),
	DRENDER_SWI(CD_DriveStatus, 0x41243),
	DRENDER_SWI(CD_DriveReady, 0x41244),
	DRENDER_SWI(CD_GetParameters, 0x41245),
	DRENDER_SWI(CD_SetParameters, 0x41246),
	DRENDER_SWI(CD_OpenDrawer, 0x41247),
	DRENDER_SWI(CD_EjectButton, 0x41248),
	DRENDER_SWI(CD_EnquireAddress, 0x41249),
	DRENDER_SWI(CD_EnquireDataMode, 0x4124A),
	DRENDER_SWI(CD_PlayAudio, 0x4124B),
	DRENDER_SWI(CD_PlayTrack, 0x4124C),
	DRENDER_SWI(CD_AudioPause, 0x4124D),
	DRENDER_SWI(CD_EnquireTrack, 0x4124E),
	DRENDER_SWI(CD_ReadSubChannel, 0x4124F),
	DRENDER_SWI(CD_CheckDrive, 0x41250),
	DRENDER_SWI(CD_DiscChanged, 0x41251),
	DRENDER_SWI(CD_StopDisc, 0x41252),
	DRENDER_SWI(CD_DiscUsed, 0x41253),
	DRENDER_SWI(CD_AudioStatus, 0x41254),
	DRENDER_SWI(CD_Inquiry, 0x41255),
	DRENDER_SWI(CD_DiscHasChanged, 0x41256),
	DRENDER_SWI(CD_Control, 0x41257),
	DRENDER_SWI(CD_Supported, 0x41258),
	DRENDER_SWI(CD_Prefetch, 0x41259),
	DRENDER_SWI(CD_Reset, 0x4125A),
	DRENDER_SWI(CD_CloseDrawer, 0x4125B),
	DRENDER_SWI(CD_IsDrawerLocked, 0x4125C),
	DRENDER_SWI(CD_AudioControl, 0x4125D),
	DRENDER_SWI(CD_LastError, 0x4125E),
	DRENDER_SWI(CD_AudioLevel, 0x4125F),
	DRENDER_SWI(CD_Register, 0x41260),
	DRENDER_SWI(CD_Unregister, 0x41261),
	DRENDER_SWI(CD_ByteCopy, 0x41262),
	DRENDER_SWI(CD_Identify, 0x41263),
	DRENDER_SWI(CD_ConvertToLBA, 0x41264),
	DRENDER_SWI(CD_ConvertToMSF, 0x41265),
	DRENDER_SWI(CD_ReadAudio, 0x41266),
	DRENDER_SWI(CD_ReadUserData, 0x41267),
	DRENDER_SWI(CD_SeekUserData, 0x41268),
	DRENDER_SWI(CD_GetAudioParms, 0x41269),
	DRENDER_SWI(CD_SetAudioParms, 0x4126A),
	DRENDER_SWI(CD_SCSIUserOp, 0x4126B),

	DRENDER_SWI(ScreenModes_ReadInfo, 0x487C0),
	DRENDER_SWI(ScreenModes_EnumerateAudioFormats, 0x487C1),

	DRENDER_SWI(SharedSound_InstallHandler, 0x4B440),
	DRENDER_SWI(SharedSound_RemoveHandler, 0x4B441),
	DRENDER_SWI(SharedSound_HandlerInfo, 0x4B442),
	DRENDER_SWI(SharedSound_HandlerVolume, 0x4B443),
	DRENDER_SWI(SharedSound_HandlerSampleType, 0x4B444),
	DRENDER_SWI(SharedSound_HandlerPause, 0x4B445),
	DRENDER_SWI(SharedSound_SampleRate, 0x4B446),
	DRENDER_SWI(SharedSound_InstallDriver, 0x4B447),
	DRENDER_SWI(SharedSound_RemoveDriver, 0x4B448),
	DRENDER_SWI(SharedSound_DriverInfo, 0x4B449),
	DRENDER_SWI(SharedSound_DriverVolume, 0x4B44A),
	DRENDER_SWI(SharedSound_DriverMixer, 0x4B44B),
	DRENDER_SWI(SharedSound_CheckDriver, 0x4B44C),
	DRENDER_SWI(SharedSound_ControlWord, 0x4B44D),
	DRENDER_SWI(SharedSound_HandlerType, 0x4B44E),

	DRENDER_SWI(PlayIt_Version, 0x4D140),
	DRENDER_SWI(PlayIt_Config, 0x4D141),
	DRENDER_SWI(PlayIt_LoadDriver, 0x4D142),
	DRENDER_SWI(PlayIt_DriverInfo, 0x4D143),
	DRENDER_SWI(PlayIt_SampleInfo, 0x4D144),
	DRENDER_SWI(PlayIt_Status, 0x4D145),
	DRENDER_SWI(PlayIt_Volume, 0x4D146),
	DRENDER_SWI(PlayIt_Open, 0x4D147),
	DRENDER_SWI(PlayIt_BeginEnd, 0x4D148),
	DRENDER_SWI(PlayIt_SetPtr, 0x4D149),
	DRENDER_SWI(PlayIt_Play, 0x4D14A),
	DRENDER_SWI(PlayIt_Stop, 0x4D14B),
	DRENDER_SWI(PlayIt_Pause, 0x4D14C),
	DRENDER_SWI(PlayIt_Balance, 0x4D14D),
	DRENDER_SWI(PlayIt_PauseAt, 0x4D14E),
	DRENDER_SWI(PlayIt_VU, 0x4D14F),
	DRENDER_SWI(PlayIt_ListDrivers, 0x4D150),
	DRENDER_SWI(PlayIt_Identify, 0x4D151),
	DRENDER_SWI(PlayIt_Queue, 0x4D152),
	DRENDER_SWI(PlayIt_SetLoop, 0x4D153),
	DRENDER_SWI(PlayIt_FileInfo, 0x4D154),
	DRENDER_SWI(PlayIt_ClientOp, 0x4D155),

	DRENDER_SWI(SoundCtrl_ExamineMixer, 0x50000),
	DRENDER_SWI(SoundCtrl_SetMix, 0x50001),
	DRENDER_SWI(SoundCtrl_GetMix, 0x50002),

	DRENDER_SWI(SharedSoundBuffer_OpenStream, 0x55FC0),
	DRENDER_SWI(SharedSoundBuffer_CloseStream, 0x55FC1),
	DRENDER_SWI(SharedSoundBuffer_AddBlock, 0x55FC2),
	DRENDER_SWI(SharedSoundBuffer_Volume, 0x55FC4),
	DRENDER_SWI(SharedSoundBuffer_SampleRate, 0x55FC5),
	DRENDER_SWI(SharedSoundBuffer_SetBuffer, 0x55FC7),
	DRENDER_SWI(SharedSoundBuffer_BufferStats, 0x55FC8),
	DRENDER_SWI(SharedSoundBuffer_Pause, 0x55FC9),
	DRENDER_SWI(SharedSoundBuffer_StreamEnd, 0x55FCA),
	DRENDER_SWI(SharedSoundBuffer_Flush, 0x55FCC),
	DRENDER_SWI(SharedSoundBuffer_ReturnStreamHandle, 0x55FCE),

	DRENDER_SWI(StreamManager_AddBlock, 0x57282),
	DRENDER_SWI(StreamManager_SetBuffer, 0x57287),
	DRENDER_SWI(StreamManager_BufferStats, 0x57288),
	DRENDER_SWI(StreamManager_Flush, 0x5728A),

	DRENDER_SWI(USBAudio_EnumerateDevices, 0x59480),
	DRENDER_SWI(USBAudio_OpenOut, 0x59481),
	DRENDER_SWI(USBAudio_OpenIn, 0x59482),
	DRENDER_SWI(USBAudio_Close, 0x59483),
};

/* If DRender.h came first these names are its functions, and only X is left. */
#ifdef DRENDER_RISCOS_DRENDER_H
#undef DRENDER_SWI
#define DRENDER_SWI(name, number) X##name = (number) | XOS_Bit
#endif

enum {
	DRENDER_SWI(DigitalRenderer_Activate, 0x4F700),
	DRENDER_SWI(DigitalRenderer_Deactivate, 0x4F701),
	DRENDER_SWI(DigitalRenderer_Pause, 0x4F702),
	DRENDER_SWI(DigitalRenderer_Resume, 0x4F703),
	DRENDER_SWI(DigitalRenderer_GetTables, 0x4F704),
	DRENDER_SWI(DigitalRenderer_ReadState, 0x4F705),
	DRENDER_SWI(DigitalRenderer_NewSample, 0x4F706),
	DRENDER_SWI(DigitalRenderer_New16BitSample, 0x4F707),
	DRENDER_SWI(DigitalRenderer_BufferStatistics, 0x4F708),
	DRENDER_SWI(DigitalRenderer_NumBuffers, 0x4F709),
	DRENDER_SWI(DigitalRenderer_StreamSamples, 0x4F70A),
	DRENDER_SWI(DigitalRenderer_Stream16BitSamples, 0x4F70B),
	DRENDER_SWI(DigitalRenderer_StreamStatistics, 0x4F70C),
	DRENDER_SWI(DigitalRenderer_StreamFlags, 0x4F70D),
	DRENDER_SWI(DigitalRenderer_SetDefaults, 0x4F70E),
	DRENDER_SWI(DigitalRenderer_Activate16, 0x4F70F),
	DRENDER_SWI(DigitalRenderer_GetFrequency, 0x4F710),
	DRENDER_SWI(DigitalRenderer_ActivateAuto, 0x4F711),
	DRENDER_SWI(DigitalRenderer_SampleFormat, 0x4F712),
};

#undef DRENDER_SWI

#ifdef __cplusplus
}
#endif

#endif
