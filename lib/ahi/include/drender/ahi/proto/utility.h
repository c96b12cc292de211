/* SPDX-License-Identifier: MIT */
#ifndef PROTO_UTILITY_H
#define PROTO_UTILITY_H

#include <clib/utility_protos.h>

#endif
