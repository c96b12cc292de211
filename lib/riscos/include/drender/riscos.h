/* SPDX-License-Identifier: MIT */
/*
 * libdrender-riscos: what the RISC OS sound modules need on Linux beyond
 * kernel.h, swis.h and DRender.h.  Every call is thread-safe.
 */
#ifndef DRENDER_RISCOS_H
#define DRENDER_RISCOS_H

#include <stddef.h>

#include "riscos/kernel.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Where RISC OS has no number for an error, it is this plus an errno value. */
#define DRENDER_RISCOS_ERRNO 0x8F0000

/* As _kernel_swi(), for a name such as "Sound_Volume" or "XSound_Volume". */
_kernel_oserror *drender_riscos_swi_named(const char *name,
					  const _kernel_swi_regs *in,
					  _kernel_swi_regs *out);

/*
 * A SharedSound handler, a linear handler or a fill routine: it takes its
 * inputs from the registers and leaves its results there.  Handlers run on a
 * thread of the library's, and may call SWIs.
 */
typedef void drender_riscos_routine(_kernel_swi_regs *registers);

/* What R8 points to in a SharedSound handler. */
struct drender_riscos_fill_table {
	intptr_t flags;
	drender_riscos_routine *silence;
	drender_riscos_routine *data;
};

/* More than PlayIt_Status tells.  Zero it and set size to its sizeof. */
struct drender_playit_status {
	uint32_t size;
	uint32_t state; /* as PlayIt_Status: 0 no file, 5 playing, 6 paused */
	uint64_t position; /* frames */
	uint32_t rate;
	uint32_t channels;
	uint32_t queued_files;
	uint32_t volume;
	int32_t balance;
	int32_t loops; /* still to come; -1 is for ever */
	char driver[32];
	char file[256];
	char failure[256]; /* why the latest file was cut short, or "" */
};

_kernel_oserror *
drender_riscos_playit_status(struct drender_playit_status *result);

/* Emulators */

#define DRENDER_RISCOS_WORKSPACE_SIZE 65536

/* It must last, unchanged, for as long as any of its handlers is installed. */
struct drender_riscos_guest {
	uint32_t size; /* its sizeof */
	/*
	 * The word-aligned address of DRENDER_RISCOS_WORKSPACE_SIZE bytes of
	 * executable guest memory that the library may own, or 0.  Handlers,
	 * and SWIs that return an address, need it.
	 */
	uint32_t workspace;
	void *context;
	/* Where these guest bytes are, all in one piece; NULL refuses them. */
	void *(*translate)(void *context, uint32_t address, size_t length,
			   int for_writing);
	/*
	 * Runs the guest's routine with R0 to R9; may be NULL.  It is called on
	 * a thread of the library's, and must not wait for a thread that is in
	 * a SWI: removing a handler waits for the handler.
	 */
	void (*call)(void *context, uint32_t address, uint32_t registers[10]);
};

/*
 * Carries out a SWI whose addresses are the guest's, and updates R0 to R9.  An
 * error is returned whether or not the number has the X bit: the emulator puts
 * the block where the guest can see it, and sets R0 and V.
 */
_kernel_oserror *
drender_riscos_guest_swi(const struct drender_riscos_guest *guest,
			 uint32_t number, uint32_t registers[10]);

/* Whether the number is in the chunk of one of the sound modules. */
int drender_riscos_claims(uint32_t number);

#ifdef __cplusplus
}
#endif

#endif
