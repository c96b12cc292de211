/* SPDX-License-Identifier: MIT */
#ifndef CLIB_UTILITY_PROTOS_H
#define CLIB_UTILITY_PROTOS_H

#include <utility/hooks.h>
#include <utility/tagitem.h>

#ifdef __cplusplus
extern "C" {
#endif

IPTR CallHookPkt(struct Hook *hook, APTR object, APTR message);

struct TagItem *NextTagItem(struct TagItem **cursor);
struct TagItem *FindTagItem(Tag tag, const struct TagItem *tags);
IPTR GetTagData(Tag tag, IPTR fallback, const struct TagItem *tags);

#ifdef __cplusplus
}
#endif

#endif
