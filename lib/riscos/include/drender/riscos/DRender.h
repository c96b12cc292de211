/* SPDX-License-Identifier: MIT */
/*
 * Both customary C interfaces to DigitalRenderer: DigitalRenderer_*() and
 * UnixLib's DRender_*().  A function that returns an int gives -1 on error.
 */
#ifndef DRENDER_RISCOS_DRENDER_H
#define DRENDER_RISCOS_DRENDER_H

#include "kernel.h"

#ifdef __cplusplus
extern "C" {
#endif

#define DigiRendChunk 0x6F700

#define DRState_Active 1
#define DRState_NeedData 2
#define DRState_Overflow 4
#define DRState_Paused 16
#define DRState_16bit 32

#define DRStream_OverrunNull 1
#define DRStream_IssueUpCall 2
#define DRStream_OverBlock 4

#define DRActivate_Restore 1
#define DRActivate_Callback (-0x7FFFFFFF - 1)

#define DRFORMAT_UNDEF 0
#define DRFORMAT_8ULAW 1
#define DRFORMAT_S16RL 2
#define DRFORMAT_S16LR 3

/* What older copies of this header call the same formats. */
#define DRFORMAT_16LIN DRFORMAT_S16RL
#define DRFORMAT_16SWAP DRFORMAT_S16LR

/*
 * After swis.h these names are SWI numbers.  Followed by a bracket they become
 * other names, for the same symbols, so that a program can have both.
 */
#ifdef DRENDER_RISCOS_SWIS_H
/* clang-format off */
#pragma redefine_extname DRCall_Activate DigitalRenderer_Activate
#pragma redefine_extname DRCall_Activate16 DigitalRenderer_Activate16
#pragma redefine_extname DRCall_ActivateAuto DigitalRenderer_ActivateAuto
#pragma redefine_extname DRCall_Deactivate DigitalRenderer_Deactivate
#pragma redefine_extname DRCall_Pause DigitalRenderer_Pause
#pragma redefine_extname DRCall_Resume DigitalRenderer_Resume
#pragma redefine_extname DRCall_GetTables DigitalRenderer_GetTables
#pragma redefine_extname DRCall_ReadState DigitalRenderer_ReadState
#pragma redefine_extname DRCall_NewSample DigitalRenderer_NewSample
#pragma redefine_extname DRCall_New16BitSample DigitalRenderer_New16BitSample
#pragma redefine_extname DRCall_BufferStatistics DigitalRenderer_BufferStatistics
#pragma redefine_extname DRCall_NumBuffers DigitalRenderer_NumBuffers
#pragma redefine_extname DRCall_StreamSamples DigitalRenderer_StreamSamples
#pragma redefine_extname DRCall_Stream16BitSamples DigitalRenderer_Stream16BitSamples
#pragma redefine_extname DRCall_StreamStatistics DigitalRenderer_StreamStatistics
#pragma redefine_extname DRCall_StreamFlags DigitalRenderer_StreamFlags
#pragma redefine_extname DRCall_SetDefaults DigitalRenderer_SetDefaults
#pragma redefine_extname DRCall_GetFrequency DigitalRenderer_GetFrequency
#pragma redefine_extname DRCall_SampleFormat DigitalRenderer_SampleFormat
/* clang-format on */

#define DigitalRenderer_Activate(...) DRCall_Activate(__VA_ARGS__)
#define DigitalRenderer_Activate16(...) DRCall_Activate16(__VA_ARGS__)
#define DigitalRenderer_ActivateAuto(...) DRCall_ActivateAuto(__VA_ARGS__)
#define DigitalRenderer_Deactivate(...) DRCall_Deactivate(__VA_ARGS__)
#define DigitalRenderer_Pause(...) DRCall_Pause(__VA_ARGS__)
#define DigitalRenderer_Resume(...) DRCall_Resume(__VA_ARGS__)
#define DigitalRenderer_GetTables(...) DRCall_GetTables(__VA_ARGS__)
#define DigitalRenderer_ReadState(...) DRCall_ReadState(__VA_ARGS__)
#define DigitalRenderer_NewSample(...) DRCall_NewSample(__VA_ARGS__)
#define DigitalRenderer_New16BitSample(...) DRCall_New16BitSample(__VA_ARGS__)
#define DigitalRenderer_BufferStatistics(...) \
	DRCall_BufferStatistics(__VA_ARGS__)
#define DigitalRenderer_NumBuffers(...) DRCall_NumBuffers(__VA_ARGS__)
#define DigitalRenderer_StreamSamples(...) DRCall_StreamSamples(__VA_ARGS__)
#define DigitalRenderer_Stream16BitSamples(...) \
	DRCall_Stream16BitSamples(__VA_ARGS__)
#define DigitalRenderer_StreamStatistics(...) \
	DRCall_StreamStatistics(__VA_ARGS__)
#define DigitalRenderer_StreamFlags(...) DRCall_StreamFlags(__VA_ARGS__)
#define DigitalRenderer_SetDefaults(...) DRCall_SetDefaults(__VA_ARGS__)
#define DigitalRenderer_GetFrequency(...) DRCall_GetFrequency(__VA_ARGS__)
#define DigitalRenderer_SampleFormat(...) DRCall_SampleFormat(__VA_ARGS__)
#endif

_kernel_oserror *DigitalRenderer_Activate(int channels, int length, int period);
_kernel_oserror *DigitalRenderer_Activate16(int channels, int size, int rate,
					    int flags);
_kernel_oserror *DigitalRenderer_ActivateAuto(int channels, int size, int rate);
_kernel_oserror *DigitalRenderer_Deactivate(void);
_kernel_oserror *DigitalRenderer_Pause(void);
_kernel_oserror *DigitalRenderer_Resume(void);
_kernel_oserror *DigitalRenderer_GetTables(unsigned char **lin_to_log,
					   unsigned char **log_scale);
int DigitalRenderer_ReadState(void);
_kernel_oserror *DigitalRenderer_NewSample(const unsigned char *samples);
_kernel_oserror *DigitalRenderer_New16BitSample(const short *samples);
void DigitalRenderer_BufferStatistics(int *played, int *given);
int DigitalRenderer_NumBuffers(int count);
void DigitalRenderer_StreamSamples(const unsigned char *samples, int count);
void DigitalRenderer_Stream16BitSamples(const unsigned short *samples,
					int count);
int DigitalRenderer_StreamStatistics(void);
int DigitalRenderer_StreamFlags(int eor_mask, int and_mask);
void DigitalRenderer_SetDefaults(int *channels, int *format, int *period,
				 int *size, int *buffers, int *rate);
int DigitalRenderer_GetFrequency(void);
int DigitalRenderer_SampleFormat(int format);

/* There is nothing to load, so this succeeds. */
const _kernel_oserror *DRender_LoadModule(const char *path);

/*
 * With DRActivate_Callback added to channels, a thread of the library's calls
 * fill(unsigned char *buffer, const unsigned char *lin_to_log, int bytes).
 */
const _kernel_oserror *DRender_Activate(int channels, int length, int period,
					void (*fill)(void));
const _kernel_oserror *DRender_Activate16(int channels, int size, int rate,
					  int flags);
const _kernel_oserror *DRender_ActivateAuto(int channels, int size, int rate);
const _kernel_oserror *DRender_Deactivate(void);
const _kernel_oserror *DRender_Pause(void);
const _kernel_oserror *DRender_Resume(void);
const _kernel_oserror *DRender_GetTables(unsigned char **lin_to_log,
					 unsigned char **log_scale);
int DRender_ReadState(void);
const _kernel_oserror *DRender_NewSample(const unsigned char *samples);
const _kernel_oserror *DRender_New16BitSample(const short *samples);
const _kernel_oserror *DRender_BufferStatistics(int *played, int *given);
int DRender_NumBuffers(int count);
const _kernel_oserror *DRender_StreamSamples(const unsigned char *samples,
					     int count);
const _kernel_oserror *DRender_Stream16BitSamples(const unsigned short *samples,
						  int count);
int DRender_StreamStatistics(void);
int DRender_StreamFlags(int eor_mask, int and_mask);
const _kernel_oserror *DRender_SetDefaults(int *channels, int *format,
					   int *period, int *size, int *buffers,
					   int *rate);
int DRender_GetFrequency(void);
int DRender_SampleFormat(int format);

#ifdef __cplusplus
}
#endif

#endif
