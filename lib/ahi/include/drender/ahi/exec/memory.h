/* SPDX-License-Identifier: MIT */
/* There is one kind of memory, and it always comes cleared. */
#ifndef EXEC_MEMORY_H
#define EXEC_MEMORY_H

#define MEMF_ANY 0U
#define MEMF_PUBLIC (1U << 0)
#define MEMF_CHIP (1U << 1)
#define MEMF_FAST (1U << 2)
#define MEMF_CLEAR (1U << 16)

#endif
