/* SPDX-License-Identifier: MIT */
#ifndef CLIB_ALIB_PROTOS_H
#define CLIB_ALIB_PROTOS_H

#include <exec/io.h>
#include <utility/hooks.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For h_Entry: passes the call on to h_SubEntry. */
IPTR HookEntry(struct Hook *hook, APTR object, APTR message);

void BeginIO(struct IORequest *request);

#ifdef __cplusplus
}
#endif

#endif
