/* SPDX-License-Identifier: MIT */
#ifndef PROTO_AHI_H
#define PROTO_AHI_H

#include <clib/ahi_protos.h>

/* Programs define and set this by habit; the library does not read it. */
extern struct Library *AHIBase;

#endif
