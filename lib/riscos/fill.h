/* SPDX-License-Identifier: MIT */
/* The fill routines that SharedSound lends its handlers. */
#ifndef LIB_RISCOS_FILL_H
#define LIB_RISCOS_FILL_H

#include "lib/riscos/call.h"

/* A guest reaches the routines through two spare SWIs of the chunk. */
enum {
	SharedSound_FillSilence = SharedSound_InstallHandler + 62,
	SharedSound_FillData,
};

_kernel_oserror *fill_silence(struct swi_call *call);
_kernel_oserror *fill_data(struct swi_call *call);

void fill_table_prepare(const struct routine *handler);
intptr_t fill_table_address(const struct drender_riscos_guest *guest);

#endif
