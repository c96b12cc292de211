/* SPDX-License-Identifier: MIT */
/*
 * Sample formats to and from the mixer's own: doubles with full scale 1.0,
 * which hold 32-bit integers and their sums exactly.  Counts are in samples.
 * Nothing here allocates, and no pointer needs any alignment.
 */
#ifndef DAEMON_DSP_CONVERT_H
#define DAEMON_DSP_CONVERT_H

#include <drender/drender.h>

/*
 * An n-bit integer is divided by 2^(n-1).  The source may change meanwhile and
 * is not trusted: a NaN becomes 0, and floats are held within +-16.
 */
void convert_decode(enum drender_sample sample, double *to, const void *from,
		    size_t count);

/*
 * Rounds and clips; floats clip at +-1.  A sample that does not fit a 16-bit
 * format exactly is dithered.  The dither depends only on a sample's place in
 * its stream, and place is that of from[0], so encoding again changes nothing.
 */
void convert_encode(enum drender_sample sample, void *to, const double *from,
		    size_t count, uint64_t place);

#endif
