// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "common/error.h"

static _Thread_local char last_error[ERROR_TEXT_SIZE];

const char *drender_last_error(void)
{
	return last_error;
}

void drender_set_error(const char *format, ...)
{
	char text[ERROR_TEXT_SIZE];
	int saved_errno = errno;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	strscpy(last_error, text, sizeof(last_error));
	errno = saved_errno;
}
