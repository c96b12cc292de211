/* SPDX-License-Identifier: MIT */
/* What pcm.drender accepts, and what that is in libdrender's terms. */
#ifndef LIB_ALSA_FORMATS_H
#define LIB_ALSA_FORMATS_H

#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>

#include <drender/drender.h>

int offer_formats(snd_pcm_ioplug_t *io);
struct drender_format format_from_alsa(const snd_pcm_ioplug_t *io);

#endif
