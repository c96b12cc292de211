// SPDX-License-Identifier: MIT
/* Chooses the inner loops for this processor. */
#include "daemon/dsp/kernels.h"

const struct kernels *kernels = &plain_kernels;

static const struct kernels *available[3] = { &plain_kernels };
static unsigned int available_count = 1;

static inline void offer(const struct kernels *set)
{
	available[available_count++] = set;
	kernels = set;
}

static void __attribute__((constructor)) choose_kernels(void)
{
#ifdef HAVE_X86_KERNELS
	static struct kernels avx512_kernels;

	__builtin_cpu_init();
	if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
		return;
	offer(&avx2_kernels);

	if (!__builtin_cpu_supports("avx512dq"))
		return;
	avx512_kernels = avx2_kernels;
	avx512_kernels.name = "avx512";
	avx512_kernels.filter = avx512_filter;
	offer(&avx512_kernels);
#elif defined(HAVE_NEON_KERNELS)
	offer(&neon_kernels); /* every arm64 processor has it */
#endif
}

const struct kernels *kernels_available(unsigned int index)
{
	return index < available_count ? available[index] : NULL;
}
