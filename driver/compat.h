/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Every difference between the supported kernels.  The rest of the driver is
 * written for the newest of them.
 */
#ifndef DRENDER_COMPAT_H
#define DRENDER_COMPAT_H

#include <linux/version.h>
#include <sound/hdaudio.h>

#define DRENDER_LINUX (LINUX_VERSION_MAJOR * 100 + LINUX_VERSION_PATCHLEVEL)

#if DRENDER_LINUX < 603
#define snd_hdac_stream_start(stream) snd_hdac_stream_start(stream, true)
#endif

#if DRENDER_LINUX < 607
#define snd_hdac_stream_setup(stream, ...) snd_hdac_stream_setup(stream)
#endif

#if DRENDER_LINUX < 608
static inline unsigned int snd_hdac_stream_format(unsigned int channels,
						  unsigned int bits,
						  unsigned int rate)
{
	snd_pcm_format_t format = SNDRV_PCM_FORMAT_S32_LE;

	if (bits == 8)
		format = SNDRV_PCM_FORMAT_U8;
	else if (bits == 16)
		format = SNDRV_PCM_FORMAT_S16_LE;

	return snd_hdac_calc_stream_format(rate, channels, format, bits, 0);
}
#endif

/* What a bus's match() is given, and the platform remove() that is void. */
#if DRENDER_LINUX < 611
#define DRENDER_MATCH_DRIVER struct hdac_driver
#define DRENDER_PLATFORM_REMOVE remove_new
#else
#define DRENDER_MATCH_DRIVER const struct hdac_driver
#define DRENDER_PLATFORM_REMOVE remove
#endif

#endif
