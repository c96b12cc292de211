/* SPDX-License-Identifier: MIT */
/* Numbers in file headers. */
#ifndef COMMON_DECODE_BYTES_H
#define COMMON_DECODE_BYTES_H

#include "common/util.h"

static inline uint64_t get_number(const uint8_t *data, size_t size,
				  bool big_endian)
{
	uint64_t value = 0;

	for (size_t i = 0; i < size; i++)
		value = value << 8 | data[big_endian ? i : size - 1 - i];
	return value;
}

static inline uint64_t get_be(const uint8_t *data, size_t size)
{
	return get_number(data, size, true);
}

static inline uint64_t get_le(const uint8_t *data, size_t size)
{
	return get_number(data, size, false);
}

static inline void put_number(uint8_t *data, size_t size, bool big_endian,
			      uint64_t value)
{
	for (size_t i = 0; i < size; i++, value >>= 8)
		data[big_endian ? size - 1 - i : i] = (uint8_t)value;
}

static inline bool is_id(const uint8_t *data, const char *id)
{
	return !memcmp(data, id, strlen(id));
}

#endif
