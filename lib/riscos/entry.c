// SPDX-License-Identifier: MIT
/* The ways in which programs and emulators call a SWI. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/riscos/swi.h"

#define RETURN_FLAGS 15

/* What the default error handler of RISC OS does. */
static void raise_error(const _kernel_oserror *error)
{
	fprintf(stderr, "%s (error &%X)\n", error->errmess,
		(unsigned int)error->errnum);
	exit(EXIT_FAILURE);
}

_kernel_oserror *_kernel_swi(int number, const _kernel_swi_regs *in,
			     _kernel_swi_regs *out)
{
	struct swi_call call = { 0 };
	_kernel_oserror *error;

	if (in)
		memcpy(call.r, in->r, sizeof(call.r));
	error = swi_dispatch(number & ~_kernel_NONX, &call);
	if (error && (number & (_kernel_NONX | XOS_Bit)) == _kernel_NONX)
		raise_error(error);
	if (error && !call.keeps_r0)
		call.r[0] = (intptr_t)error;
	if (out)
		memcpy(out->r, call.r, sizeof(call.r));
	return error;
}

_kernel_oserror *_kernel_swi_c(int number, const _kernel_swi_regs *in,
			       _kernel_swi_regs *out, int *carry)
{
	_kernel_swi_regs results;
	_kernel_oserror *error = _kernel_swi(number, in, &results);

	/* Only OS_GBPB has a use for the flag: bytes are left over. */
	*carry = !error && (number & ~(_kernel_NONX | XOS_Bit)) == OS_GBPB &&
		 results.r[3];
	if (out)
		*out = results;
	return error;
}

int _kernel_oscli(const char *command)
{
	return _swix(OS_CLI, _IN(0), command) ? _kernel_ERROR : 1;
}

_kernel_oserror *drender_riscos_swi_named(const char *name,
					  const _kernel_swi_regs *in,
					  _kernel_swi_regs *out)
{
	uint32_t number;

	return swi_number(name, &number) ?: _kernel_swi((int)number, in, out);
}

/* A program written for RISC OS keeps a number in an int, so no more is stored. */
static void store_output(const struct swi_call *call, int reg, void *place)
{
	int32_t number = swi_int(call, reg);

	if (!place)
		return;
	if (call->addresses & BIT(reg))
		memcpy(place, &call->r[reg], sizeof(intptr_t));
	else
		memcpy(place, &number, sizeof(number));
}

static _kernel_oserror *call_with_mask(struct swi_call *call, uint32_t number,
				       unsigned int mask, va_list arguments)
{
	_kernel_oserror *error;

	if (mask & _BLOCK(0))
		return swi_error(ERROR_BAD_PARAMETERS,
				 "_BLOCK() is not supported: pass an address");
	for (int reg = 0; reg < REGISTERS; reg++)
		if (mask & _IN(reg))
			call->r[reg] = va_arg(arguments, intptr_t);
	error = swi_dispatch(number, call);
	if (error)
		return error;
	for (int reg = 0; reg < REGISTERS; reg++)
		if (mask & _OUT(reg))
			store_output(call, reg, va_arg(arguments, void *));
	if (mask & _OUT(_FLAGS))
		*va_arg(arguments, int *) = 0;
	return NULL;
}

_kernel_oserror *_swix(int number, unsigned int mask, ...)
{
	struct swi_call call = { 0 };
	_kernel_oserror *error;
	va_list arguments;

	va_start(arguments, mask);
	error = call_with_mask(&call, number, mask, arguments);
	va_end(arguments);
	return error;
}

intptr_t _swi(int number, unsigned int mask, ...)
{
	int reg = (int)(mask >> 16 & RETURN_FLAGS);
	struct swi_call call = { 0 };
	_kernel_oserror *error;
	va_list arguments;

	va_start(arguments, mask);
	error = call_with_mask(&call, number, mask, arguments);
	va_end(arguments);
	if (error && !(number & XOS_Bit))
		raise_error(error);
	if (error)
		return reg == RETURN_FLAGS ? (int32_t)_V : (intptr_t)error;
	if (reg >= REGISTERS)
		return 0;
	return call.addresses & BIT(reg) ? call.r[reg] : swi_int(&call, reg);
}

_kernel_oserror *
drender_riscos_guest_swi(const struct drender_riscos_guest *guest,
			 uint32_t number, uint32_t registers[10])
{
	struct swi_call call = { .guest = guest };
	_kernel_oserror *error;

	if (!guest || guest->size < sizeof(*guest) || !guest->translate)
		return swi_error(ERROR_BAD_PARAMETERS,
				 "The guest needs a size and a translate()");
	for (int reg = 0; reg < REGISTERS; reg++)
		call.r[reg] = (intptr_t)registers[reg];
	error = swi_dispatch(number, &call);
	for (int reg = 0; reg < REGISTERS; reg++)
		registers[reg] = swi_word(&call, reg);
	return error;
}
