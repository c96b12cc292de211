/* SPDX-License-Identifier: MIT */
/* The kernel's small helpers, for user space. */
#ifndef COMMON_UTIL_H
#define COMMON_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define BIT(n) (1U << (n))
#define container_of(pointer, type, member) \
	((type *)((char *)(pointer)-offsetof(type, member)))

#define __printf(string, first) __attribute__((format(printf, string, first)))

#define NSEC_PER_MSEC 1000000LL
#define NSEC_PER_SEC 1000000000LL

static inline int64_t min64(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

static inline int64_t max64(int64_t a, int64_t b)
{
	return a > b ? a : b;
}

/* Gives low if the bounds cross. */
static inline int64_t clamp64(int64_t value, int64_t low, int64_t high)
{
	return max64(low, min64(value, high));
}

/* value * times / over, rounded down, with no overflow in between. */
static inline int64_t scale64(int64_t value, int64_t times, int64_t over)
{
	int64_t whole = value / over, part = value % over;

	if (part < 0) {
		whole--;
		part += over;
	}
	return whole * times + part * times / over;
}

static inline int64_t scale64_up(int64_t value, int64_t times, int64_t over)
{
	return -scale64(-value, times, over);
}

static inline uint64_t roundup_pow_of_two(uint64_t value)
{
	return value <= 1 ? 1 : 1ULL << (64 - __builtin_clzll(value - 1));
}

static inline int64_t monotonic_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

static inline struct timespec ns_to_timespec(int64_t ns)
{
	return (struct timespec){ ns / NSEC_PER_SEC, ns % NSEC_PER_SEC };
}

/* Copies what fits and always terminates.  Returns false if it cut. */
static inline bool strscpy(char *to, const char *from, size_t size)
{
	size_t length = strnlen(from, size - 1);

	memmove(to, from, length);
	to[length] = '\0';
	return !from[length];
}

#endif
