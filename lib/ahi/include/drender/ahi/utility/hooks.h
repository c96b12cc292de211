/* SPDX-License-Identifier: MIT */
#ifndef UTILITY_HOOKS_H
#define UTILITY_HOOKS_H

#include <exec/nodes.h>

struct Hook;

/* Before C23, the empty list lets a hook declare its own pointer types. */
#if defined(__cplusplus) || defined(__CHECKER__) || __STDC_VERSION__ > 201710L
typedef IPTR (*HOOKFUNC)(struct Hook *hook, APTR object, APTR message);
#else
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wstrict-prototypes"
typedef IPTR (*HOOKFUNC)();
#pragma GCC diagnostic pop
#endif

/* h_Entry is called with the hook, an object and a message. */
struct Hook {
	struct MinNode h_MinNode;
	HOOKFUNC h_Entry;
	HOOKFUNC h_SubEntry;
	APTR h_Data;
};

#endif
