// SPDX-License-Identifier: MIT
/* Chooses the inner loops for this processor. */
#include "daemon/dsp/kernels.h"

const struct kernels *kernels = &plain_kernels;

const struct kernels *kernels_available(unsigned int index)
{
	return index ? NULL : &plain_kernels;
}
