/* SPDX-License-Identifier: MIT */
/* One SWI in progress: its registers, its caller's memory and its errors. */
#ifndef LIB_RISCOS_CALL_H
#define LIB_RISCOS_CALL_H

#include <errno.h>
#include <pthread.h>

#include <drender/drender.h>
#include <drender/riscos.h>
#include <drender/riscos/swis.h>

#include "common/util.h"

#define REGISTERS 10

/* RISC OS gives sample rates in these parts of a hertz. */
#define RATE_UNITS 1024

enum {
	ERROR_BUFFER_OVERFLOW = 0x1E4,
	ERROR_NO_SUCH_SWI = 0x1E6,
	ERROR_BAD_PARAMETERS = 0x1EA,
};

struct swi_call {
	intptr_t r[REGISTERS];
	const struct drender_riscos_guest *guest; /* NULL for native code */
	unsigned int addresses; /* a bit for each register known to hold one */
	_kernel_oserror *fault; /* why a helper that returns NULL did so */
	bool keeps_r0; /* even if there is an error to put there */
};

static inline int32_t swi_int(const struct swi_call *call, int reg)
{
	return (int32_t)call->r[reg];
}

static inline uint32_t swi_word(const struct swi_call *call, int reg)
{
	return (uint32_t)call->r[reg];
}

/* Extends the sign, so that results compare as they do in an int. */
static inline void swi_set(struct swi_call *call, int reg, uint32_t value)
{
	call->r[reg] = (int32_t)value;
	call->addresses &= ~BIT(reg);
}

static inline void swi_set_address(struct swi_call *call, int reg,
				   intptr_t address)
{
	call->r[reg] = address;
	call->addresses |= BIT(reg);
}

/*
 * Those that return a pointer give NULL, with call->fault set, for memory that
 * cannot be reached.  A guest's memory may have any alignment.
 */
const void *swi_input(struct swi_call *call, int reg, size_t bytes);
void *swi_output(struct swi_call *call, int reg, size_t bytes);

/* A string that ends at the first character up to "end": '\0', 31 or ' '. */
char *swi_string(struct swi_call *call, int reg, char *text, size_t size,
		 char end);

/* Copies a result to the buffer in reg, whose size is in the next register. */
_kernel_oserror *swi_give(struct swi_call *call, int reg, const void *data,
			  size_t bytes);

#define NAME_SIZE 32
#define MAX_HANDLERS 10
#define MAX_HANDLER_FRAMES 1024
#define MAX_CALLBACK_BYTES 32768

/* All that the modules show their callers by address. */
struct workspace {
	uint32_t handler_frames[MAX_HANDLER_FRAMES];
	uint8_t callback_samples[MAX_CALLBACK_BYTES];
	uint8_t lin_to_log[8192];
	uint8_t log_scale[256];
	uint32_t fill_table[3]; /* a guest's, which points to fill_code */
	uint32_t fill_code[2][2];
	uint32_t control_word;
	uint32_t cd_version[16];
	char handler_names[MAX_HANDLERS][NAME_SIZE];
	char driver_name[NAME_SIZE];
	char mixer_name[64];
	char monitor_name[NAME_SIZE];
};

struct workspace *swi_workspace(struct swi_call *call);

/* The address by which the caller knows a member of its workspace. */
#define workspace_address(guest, member) \
	(workspace_base(guest) + (intptr_t)offsetof(struct workspace, member))
intptr_t workspace_base(const struct drender_riscos_guest *guest);

/* Code of the caller's, to be run later. */
struct routine {
	intptr_t address;
	const struct drender_riscos_guest *guest;
	struct workspace *workspace;
};

_kernel_oserror *swi_routine(struct swi_call *call, int reg,
			     struct routine *routine);
void routine_run(const struct routine *routine, _kernel_swi_regs *registers);

__printf(2, 3) _kernel_oserror *swi_error(int number, const char *format, ...);

/* NULL unless result is negative; the text is drender_last_error(). */
_kernel_oserror *swi_result(long result);

_kernel_oserror *swi_bad_reason(const struct swi_call *call);

#endif
