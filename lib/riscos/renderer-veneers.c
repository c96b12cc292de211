// SPDX-License-Identifier: MIT
/* The two C interfaces of DRender.h. */
#include <stddef.h>

#include <drender/riscos/DRender.h>
#include <drender/riscos/swis.h>

static int ask(int number, int r0, int r1)
{
	int answer;

	return _swix(number, _INR(0, 1) | _OUT(0), r0, r1, &answer) ? -1 :
								      answer;
}

const _kernel_oserror *DRender_LoadModule(const char *path)
{
	return NULL;
}

const _kernel_oserror *DRender_Activate(int channels, int length, int period,
					void (*fill)(void))
{
	return _swix(XDigitalRenderer_Activate, _INR(0, 3), channels, length,
		     period, fill);
}

const _kernel_oserror *DRender_Activate16(int channels, int size, int rate,
					  int flags)
{
	return DigitalRenderer_Activate16(channels, size, rate, flags);
}

const _kernel_oserror *DRender_ActivateAuto(int channels, int size, int rate)
{
	return DigitalRenderer_ActivateAuto(channels, size, rate);
}

const _kernel_oserror *DRender_Deactivate(void)
{
	return DigitalRenderer_Deactivate();
}

const _kernel_oserror *DRender_Pause(void)
{
	return DigitalRenderer_Pause();
}

const _kernel_oserror *DRender_Resume(void)
{
	return DigitalRenderer_Resume();
}

const _kernel_oserror *DRender_GetTables(unsigned char **lin_to_log,
					 unsigned char **log_scale)
{
	return DigitalRenderer_GetTables(lin_to_log, log_scale);
}

int DRender_ReadState(void)
{
	return ask(XDigitalRenderer_ReadState, 0, 0);
}

const _kernel_oserror *DRender_NewSample(const unsigned char *samples)
{
	return DigitalRenderer_NewSample(samples);
}

const _kernel_oserror *DRender_New16BitSample(const short *samples)
{
	return DigitalRenderer_New16BitSample(samples);
}

const _kernel_oserror *DRender_BufferStatistics(int *played, int *given)
{
	return _swix(XDigitalRenderer_BufferStatistics, _OUTR(0, 1), played,
		     given);
}

int DRender_NumBuffers(int count)
{
	return ask(XDigitalRenderer_NumBuffers, count, 0);
}

const _kernel_oserror *DRender_StreamSamples(const unsigned char *samples,
					     int count)
{
	return _swix(XDigitalRenderer_StreamSamples, _INR(0, 1), samples,
		     count);
}

const _kernel_oserror *DRender_Stream16BitSamples(const unsigned short *samples,
						  int count)
{
	return _swix(XDigitalRenderer_Stream16BitSamples, _INR(0, 1), samples,
		     count);
}

int DRender_StreamStatistics(void)
{
	return ask(XDigitalRenderer_StreamStatistics, 0, 0);
}

int DRender_StreamFlags(int eor_mask, int and_mask)
{
	return ask(XDigitalRenderer_StreamFlags, eor_mask, and_mask);
}

static int value_of(const int *place)
{
	return place ? *place : 0;
}

const _kernel_oserror *DRender_SetDefaults(int *channels, int *format,
					   int *period, int *size, int *buffers,
					   int *rate)
{
	return _swix(XDigitalRenderer_SetDefaults, _INR(0, 5) | _OUTR(0, 5),
		     value_of(channels), value_of(format), value_of(period),
		     value_of(size), value_of(buffers), value_of(rate),
		     channels, format, period, size, buffers, rate);
}

int DRender_GetFrequency(void)
{
	return ask(XDigitalRenderer_GetFrequency, 0, 0);
}

int DRender_SampleFormat(int format)
{
	return ask(XDigitalRenderer_SampleFormat, format, 0);
}

_kernel_oserror *DigitalRenderer_Activate(int channels, int length, int period)
{
	return _swix(XDigitalRenderer_Activate, _INR(0, 2), channels, length,
		     period);
}

_kernel_oserror *DigitalRenderer_Activate16(int channels, int size, int rate,
					    int flags)
{
	return _swix(XDigitalRenderer_Activate16, _INR(0, 3), channels, size,
		     rate, flags);
}

_kernel_oserror *DigitalRenderer_ActivateAuto(int channels, int size, int rate)
{
	return _swix(XDigitalRenderer_ActivateAuto, _INR(0, 2), channels, size,
		     rate);
}

_kernel_oserror *DigitalRenderer_Deactivate(void)
{
	return _swix(XDigitalRenderer_Deactivate, 0);
}

_kernel_oserror *DigitalRenderer_Pause(void)
{
	return _swix(XDigitalRenderer_Pause, 0);
}

_kernel_oserror *DigitalRenderer_Resume(void)
{
	return _swix(XDigitalRenderer_Resume, 0);
}

_kernel_oserror *DigitalRenderer_GetTables(unsigned char **lin_to_log,
					   unsigned char **log_scale)
{
	return _swix(XDigitalRenderer_GetTables, _OUTR(0, 1), lin_to_log,
		     log_scale);
}

int DigitalRenderer_ReadState(void)
{
	return DRender_ReadState();
}

_kernel_oserror *DigitalRenderer_NewSample(const unsigned char *samples)
{
	return _swix(XDigitalRenderer_NewSample, _IN(0), samples);
}

_kernel_oserror *DigitalRenderer_New16BitSample(const short *samples)
{
	return _swix(XDigitalRenderer_New16BitSample, _IN(0), samples);
}

void DigitalRenderer_BufferStatistics(int *played, int *given)
{
	DRender_BufferStatistics(played, given);
}

int DigitalRenderer_NumBuffers(int count)
{
	return DRender_NumBuffers(count);
}

void DigitalRenderer_StreamSamples(const unsigned char *samples, int count)
{
	DRender_StreamSamples(samples, count);
}

void DigitalRenderer_Stream16BitSamples(const unsigned short *samples,
					int count)
{
	DRender_Stream16BitSamples(samples, count);
}

int DigitalRenderer_StreamStatistics(void)
{
	return DRender_StreamStatistics();
}

int DigitalRenderer_StreamFlags(int eor_mask, int and_mask)
{
	return DRender_StreamFlags(eor_mask, and_mask);
}

void DigitalRenderer_SetDefaults(int *channels, int *format, int *period,
				 int *size, int *buffers, int *rate)
{
	DRender_SetDefaults(channels, format, period, size, buffers, rate);
}

int DigitalRenderer_GetFrequency(void)
{
	return DRender_GetFrequency();
}

int DigitalRenderer_SampleFormat(int format)
{
	return DRender_SampleFormat(format);
}
