/* SPDX-License-Identifier: MIT */
/* Short names, for tables of channel layouts. */
#ifndef COMMON_SPEAKERS_H
#define COMMON_SPEAKERS_H

#include <drender/drender.h>

enum {
	L = DRENDER_FRONT_LEFT,
	R = DRENDER_FRONT_RIGHT,
	C = DRENDER_FRONT_CENTRE,
	LFE = DRENDER_LOW_FREQUENCY,
	BL = DRENDER_BACK_LEFT,
	BR = DRENDER_BACK_RIGHT,
	BC = DRENDER_BACK_CENTRE,
	SL = DRENDER_SIDE_LEFT,
	SR = DRENDER_SIDE_RIGHT,
};

#endif
