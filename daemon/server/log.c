// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdio.h>

#include "daemon/server/log.h"

void log_line(const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	/* Text from a path or a plug-in must not forge a line of its own. */
	for (char *c = text; *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	fprintf(stderr, "drenderd: %s\n", text);
}
