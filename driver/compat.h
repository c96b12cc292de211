/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Every difference between the supported kernels.  The rest of the driver is
 * written for the newest of them.
 */
#ifndef DRENDER_COMPAT_H
#define DRENDER_COMPAT_H

#include <linux/platform_device.h>
#include <linux/version.h>
#include <sound/hdaudio.h>

#if KERNEL_VERSION(6, 3, 0) > LINUX_VERSION_CODE
#define snd_hdac_stream_start(stream) snd_hdac_stream_start(stream, true)
#endif

#if KERNEL_VERSION(6, 7, 0) > LINUX_VERSION_CODE
#define snd_hdac_stream_setup(stream, code_loading) \
	snd_hdac_stream_setup(stream)
#endif

#if KERNEL_VERSION(6, 8, 0) > LINUX_VERSION_CODE
static inline unsigned int
snd_hdac_stream_format(unsigned int channels, unsigned int bits, unsigned int rate)
{
	snd_pcm_format_t format = SNDRV_PCM_FORMAT_S32_LE;

	if (bits == 8)
		format = SNDRV_PCM_FORMAT_U8;
	else if (bits == 16)
		format = SNDRV_PCM_FORMAT_S16_LE;

	return snd_hdac_calc_stream_format(rate, channels, format, bits, 0);
}
#endif

/* What a bus's match() is given, and what a platform remove() returns. */
#if KERNEL_VERSION(6, 11, 0) > LINUX_VERSION_CODE
#define DRENDER_MATCH_DRIVER struct hdac_driver
#define DRENDER_PLATFORM_REMOVE(name, function)       \
	static int name(struct platform_device *pdev) \
	{                                             \
		function(&pdev->dev);                 \
		return 0;                             \
	}
#else
#define DRENDER_MATCH_DRIVER const struct hdac_driver
#define DRENDER_PLATFORM_REMOVE(name, function)        \
	static void name(struct platform_device *pdev) \
	{                                              \
		function(&pdev->dev);                  \
	}
#endif

#endif
