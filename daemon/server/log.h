/* SPDX-License-Identifier: MIT */
#ifndef DAEMON_SERVER_LOG_H
#define DAEMON_SERVER_LOG_H

#include "common/util.h"

/* One line on standard error.  Context: never the audio thread. */
__printf(1, 2) void log_line(const char *format, ...);

#endif
