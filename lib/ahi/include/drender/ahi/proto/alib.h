/* SPDX-License-Identifier: MIT */
#ifndef PROTO_ALIB_H
#define PROTO_ALIB_H

#include <clib/alib_protos.h>

#endif
