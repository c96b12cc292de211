/* SPDX-License-Identifier: MIT */
#ifndef CLIB_DOS_PROTOS_H
#define CLIB_DOS_PROTOS_H

#include <dos/dos.h>

#ifdef __cplusplus
extern "C" {
#endif

void Delay(ULONG ticks);

#ifdef __cplusplus
}
#endif

#endif
