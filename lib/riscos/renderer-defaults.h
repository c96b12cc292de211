/* SPDX-License-Identifier: MIT */
#ifndef LIB_RISCOS_RENDERER_DEFAULTS_H
#define LIB_RISCOS_RENDERER_DEFAULTS_H

#include "lib/riscos/call.h"

_kernel_oserror *renderer_set_defaults(struct swi_call *call);

#endif
