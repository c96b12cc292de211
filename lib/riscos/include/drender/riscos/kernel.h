/* SPDX-License-Identifier: MIT */
/*
 * The SWI calls of RISC OS's kernel.h, for the sound modules.
 *
 * Registers are as wide as a pointer, so store an address as (intptr_t)pointer:
 * (int)pointer loses half of it on a 64-bit host.  Where a register holds a
 * number, only its low 32 bits count.
 */
#ifndef DRENDER_RISCOS_KERNEL_H
#define DRENDER_RISCOS_KERNEL_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
	intptr_t r[10];
} _kernel_swi_regs;

/* A block belongs to the calling thread and outlasts its next three errors. */
typedef struct {
	int errnum;
	char errmess[252];
} _kernel_oserror;

/* Added to a SWI number, makes an error end the program. */
#define _kernel_NONX 0x80000000
#define _kernel_ERROR (-2)

/* Each returns NULL or an error, which is then in R0 too.  in may be out. */
_kernel_oserror *_kernel_swi(int number, const _kernel_swi_regs *in,
			     _kernel_swi_regs *out);
_kernel_oserror *_kernel_swi_c(int number, const _kernel_swi_regs *in,
			       _kernel_swi_regs *out, int *carry);

/* Runs a star command.  Returns 1, or _kernel_ERROR. */
int _kernel_oscli(const char *command);

/* This thread's latest error since it last asked, or NULL. */
_kernel_oserror *_kernel_last_oserror(void);

#ifdef __cplusplus
}
#endif

#endif
