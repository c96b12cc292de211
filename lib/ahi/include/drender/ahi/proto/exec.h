/* SPDX-License-Identifier: MIT */
#ifndef PROTO_EXEC_H
#define PROTO_EXEC_H

#include <clib/exec_protos.h>

#endif
