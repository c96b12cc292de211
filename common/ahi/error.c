// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdio.h>

#include "common/ahi/core.h"

static _Thread_local char reason[320];

const char *drender_ahi_last_error(void)
{
	return reason;
}

void ahi_set_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(reason, sizeof(reason), format, args);
	va_end(args);
}
