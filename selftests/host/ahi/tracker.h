/* SPDX-License-Identifier: MIT */
/* A four-channel tune, played through AHI and also worked out by formula. */
#ifndef SELFTESTS_HOST_AHI_TRACKER_H
#define SELFTESTS_HOST_AHI_TRACKER_H

#include <proto/ahi.h>

#define TRACKER_TICKS 6
#define TRACKER_FRAMES (TRACKER_TICKS * 960)
#define TRACKER_DONE (1U << 12) /* signals this thread after the last tick */

/* Starts it at 48000 Hz in a 16-bit stereo mode with panning. */
struct AHIAudioCtrl *tracker_start(ULONG mode);
/* TRACKER_FRAMES of stereo */
int16_t *tracker_expected(void);

#endif
