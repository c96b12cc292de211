// SPDX-License-Identifier: MIT
#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/riscos/call.h"

static_assert(sizeof(struct workspace) <= DRENDER_RISCOS_WORKSPACE_SIZE,
	      "guests set aside no more than this");

static struct workspace native_workspace;

static __thread _kernel_oserror errors[4];
static __thread unsigned int error_count;
static __thread _kernel_oserror *unread_error;

_kernel_oserror *swi_error(int number, const char *format, ...)
{
	_kernel_oserror *error = &errors[error_count++ % ARRAY_SIZE(errors)];
	va_list arguments;

	error->errnum = number;
	va_start(arguments, format);
	vsnprintf(error->errmess, sizeof(error->errmess), format, arguments);
	va_end(arguments);
	unread_error = error;
	return error;
}

_kernel_oserror *_kernel_last_oserror(void)
{
	_kernel_oserror *error = unread_error;

	unread_error = NULL;
	return error;
}

_kernel_oserror *swi_result(long result)
{
	if (result >= 0)
		return NULL;
	return swi_error(DRENDER_RISCOS_ERRNO - (int)result, "%s",
			 drender_last_error());
}

_kernel_oserror *swi_bad_reason(const struct swi_call *call)
{
	return swi_error(ERROR_BAD_PARAMETERS, "Bad reason code %d",
			 swi_int(call, 0));
}

/*
 * An address that fits an int is nearly always a pointer that was cast to one.
 * Only those cost a system call, which turns a crash into an error.
 */
static bool was_truncated(intptr_t address)
{
	uintptr_t page = address & -(intptr_t)getpagesize();
	unsigned char resident;

	return sizeof(address) > sizeof(int32_t) &&
	       (address == (int32_t)address || address == (uint32_t)address) &&
	       mincore((void *)page, 1, &resident) && errno == ENOMEM;
}

static void *reach(struct swi_call *call, int reg, size_t offset, size_t bytes,
		   bool for_writing)
{
	const struct drender_riscos_guest *guest = call->guest;
	uint64_t start = (uint64_t)swi_word(call, reg) + offset;
	const char *hint = "";
	void *memory = NULL;

	call->addresses |= BIT(reg);
	if (!call->r[reg])
		hint = ": it is null";
	else if (!guest && !offset && was_truncated(call->r[reg]))
		hint = ": cast pointers to intptr_t, not int";
	else if (!guest)
		memory = (char *)call->r[reg] + offset;
	else if (start + bytes <= 1ULL << 32)
		memory = guest->translate(guest->context, start, bytes,
					  for_writing);
	if (!memory)
		call->fault = swi_error(DRENDER_RISCOS_ERRNO + EFAULT,
					"Bad address &%08X in R%d%s",
					swi_word(call, reg), reg, hint);
	return memory;
}

const void *swi_input(struct swi_call *call, int reg, size_t bytes)
{
	return reach(call, reg, 0, bytes, false);
}

void *swi_output(struct swi_call *call, int reg, size_t bytes)
{
	return reach(call, reg, 0, bytes, true);
}

char *swi_string(struct swi_call *call, int reg, char *text, size_t size,
		 char end)
{
	size_t length;

	for (length = 0; length < size - 1; length++) {
		const unsigned char *next = reach(call, reg, length, 1, false);

		if (!next)
			return NULL;
		if (*next <= end)
			break;
		text[length] = (char)*next;
	}
	text[length] = '\0';
	return text;
}

_kernel_oserror *swi_give(struct swi_call *call, int reg, const void *data,
			  size_t bytes)
{
	uint32_t room = swi_word(call, reg + 1);
	void *buffer;

	swi_set(call, reg + 1, bytes);
	if (!call->r[reg] || room < bytes || room > INT32_MAX)
		return swi_error(ERROR_BUFFER_OVERFLOW, "Buffer overflow");
	buffer = swi_output(call, reg, bytes);
	if (!buffer)
		return call->fault;
	memcpy(buffer, data, bytes);
	return NULL;
}

struct workspace *swi_workspace(struct swi_call *call)
{
	const struct drender_riscos_guest *guest = call->guest;
	void *memory = NULL;

	if (!guest)
		return &native_workspace;
	if (guest->workspace)
		memory = guest->translate(guest->context, guest->workspace,
					  sizeof(struct workspace), true);
	if (memory && (uintptr_t)memory % sizeof(uint32_t) == 0)
		return memory;
	call->fault = swi_error(DRENDER_RISCOS_ERRNO + ENOMEM,
				"This SWI needs workspace from the emulator");
	return NULL;
}

intptr_t workspace_base(const struct drender_riscos_guest *guest)
{
	return guest ? (intptr_t)guest->workspace : (intptr_t)&native_workspace;
}

_kernel_oserror *swi_routine(struct swi_call *call, int reg,
			     struct routine *routine)
{
	if (call->guest && !call->guest->call)
		return swi_error(DRENDER_RISCOS_ERRNO + ENOSYS,
				 "This emulator cannot call sound handlers");
	routine->address = call->r[reg];
	routine->guest = call->guest;
	routine->workspace = swi_workspace(call);
	if (!routine->workspace || !swi_input(call, reg, sizeof(uint32_t)))
		return call->fault;
	return NULL;
}

void routine_run(const struct routine *routine, _kernel_swi_regs *registers)
{
	const struct drender_riscos_guest *guest = routine->guest;
	uint32_t words[REGISTERS];

	if (!guest) {
		((drender_riscos_routine *)routine->address)(registers);
		return;
	}
	for (int i = 0; i < REGISTERS; i++)
		words[i] = registers->r[i];
	guest->call(guest->context, routine->address, words);
	for (int i = 0; i < REGISTERS; i++)
		registers->r[i] = (int32_t)words[i];
}
