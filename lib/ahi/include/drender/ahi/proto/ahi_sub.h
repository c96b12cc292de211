/* SPDX-License-Identifier: MIT */
#ifndef PROTO_AHI_SUB_H
#define PROTO_AHI_SUB_H

#include <clib/ahi_sub_protos.h>

#endif
