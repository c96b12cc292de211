/* SPDX-License-Identifier: MIT */
#ifndef PROTO_DOS_H
#define PROTO_DOS_H

#include <clib/dos_protos.h>

#endif
