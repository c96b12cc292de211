/* SPDX-License-Identifier: MIT */
#ifndef UTILITY_TAGITEM_H
#define UTILITY_TAGITEM_H

#include <exec/types.h>

typedef ULONG Tag;

struct TagItem {
	Tag ti_Tag;
	IPTR ti_Data; /* a pointer, or a number in the low 32 bits */
};

#define TAG_DONE 0U
#define TAG_END 0U
#define TAG_IGNORE 1U
#define TAG_MORE 2U /* goes on in the array that ti_Data points to */
#define TAG_SKIP 3U /* drops this item and ti_Data more */
#define TAG_USER 0x80000000U

#endif
