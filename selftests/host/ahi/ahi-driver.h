/* SPDX-License-Identifier: MIT */
#ifndef SELFTESTS_HOST_AHI_AHI_DRIVER_H
#define SELFTESTS_HOST_AHI_AHI_DRIVER_H

#include <exec/types.h>

/* The modes of the recording sub-driver */
enum {
	MONO_16 = 0x7e570001,
	STEREO_16,
	MONO_HIFI,
	STEREO_HIFI,
	STEREO_UNPANNED,
	SURROUND,
};

/* Its pass without AHISF_TIMING, and what it records at a time */
#define OWN_PASS_FRAMES 300
#define RECORD_FRAMES 512

#endif
