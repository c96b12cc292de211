/* SPDX-License-Identifier: MIT */
#ifndef DAEMON_OUTPUTS_H
#define DAEMON_OUTPUTS_H

#include "daemon/options.h"

/*
 * Gives the router the devices that the command line names, then the machine's
 * cards.  On failure the cause has been logged.
 */
int outputs_start(const struct options *options);

#endif
