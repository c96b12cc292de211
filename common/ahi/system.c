// SPDX-License-Identifier: MIT
/* The calls of exec, dos, utility and amiga.lib that sub-drivers may use too. */
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <clib/alib_protos.h>
#include <clib/dos_protos.h>

#include "common/ahi/core.h"

static pthread_mutex_t interrupt_lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local unsigned int disable_depth;

void Disable(void)
{
	if (!disable_depth++)
		pthread_mutex_lock(&interrupt_lock);
}

void Enable(void)
{
	if (disable_depth && !--disable_depth)
		pthread_mutex_unlock(&interrupt_lock);
}

void Forbid(void)
{
	Disable();
}

void Permit(void)
{
	Enable();
}

unsigned int exec_disable_depth(void)
{
	return disable_depth;
}

unsigned int exec_release(void)
{
	unsigned int depth = disable_depth;

	while (disable_depth)
		Enable();
	return depth;
}

void exec_reacquire(unsigned int depth)
{
	while (depth--)
		Disable();
}

void Delay(ULONG ticks)
{
	struct timespec left =
		ns_to_timespec(ticks * (NSEC_PER_SEC / TICKS_PER_SECOND));
	unsigned int depth = exec_release();

	while (nanosleep(&left, &left) && errno == EINTR)
		continue;
	exec_reacquire(depth);
}

APTR AllocVec(ULONG bytes, ULONG requirements)
{
	return bytes ? calloc(1, bytes) : NULL;
}

void FreeVec(APTR memory)
{
	free(memory);
}

APTR AllocMem(ULONG bytes, ULONG requirements)
{
	return AllocVec(bytes, requirements);
}

void FreeMem(APTR memory, ULONG bytes)
{
	FreeVec(memory);
}

void CopyMem(CONST_APTR from, APTR to, ULONG bytes)
{
	if (bytes)
		memmove(to, from, bytes);
}

IPTR CallHookPkt(struct Hook *hook, APTR object, APTR message)
{
	return hook && hook->h_Entry ? hook->h_Entry(hook, object, message) : 0;
}

IPTR HookEntry(struct Hook *hook, APTR object, APTR message)
{
	return hook->h_SubEntry ? hook->h_SubEntry(hook, object, message) : 0;
}

struct TagItem *NextTagItem(struct TagItem **cursor)
{
	while (*cursor) {
		struct TagItem *item = (*cursor)++;

		switch (item->ti_Tag) {
		case TAG_DONE:
			*cursor = NULL;
			break;
		case TAG_IGNORE:
			break;
		case TAG_MORE:
			*cursor = tag_pointer(item->ti_Data);
			break;
		case TAG_SKIP:
			*cursor += (ULONG)item->ti_Data;
			break;
		default:
			return item;
		}
	}
	return NULL;
}

struct TagItem *FindTagItem(Tag tag, const struct TagItem *tags)
{
	for_each_tag(item, tags) if (item->ti_Tag == tag) return item;
	return NULL;
}

IPTR GetTagData(Tag tag, IPTR fallback, const struct TagItem *tags)
{
	const struct TagItem *item = FindTagItem(tag, tags);

	return item ? item->ti_Data : fallback;
}
