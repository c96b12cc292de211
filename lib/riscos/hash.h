/* SPDX-License-Identifier: MIT */
#ifndef LIB_RISCOS_HASH_H
#define LIB_RISCOS_HASH_H

#include <stdint.h>

/* FNV-1a.  Controller IDs are made from it, so it must never change. */
static inline uint32_t hash_text(const char *text)
{
	uint32_t hash = 2166136261U;

	while (*text)
		hash = (hash ^ (unsigned char)*text++) * 16777619U;
	return hash;
}

#endif
