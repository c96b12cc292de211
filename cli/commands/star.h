/* SPDX-License-Identifier: MIT */
/* What the star commands of RISC OS share. */
#ifndef CLI_COMMANDS_STAR_H
#define CLI_COMMANDS_STAR_H

#include <stdio.h>

#include <drender/riscos.h>
#include <drender/riscos/swis.h>

#include "cli/command.h"

/* Reports the error, if there is one.  Returns the exit status. */
static inline int swi_status(const _kernel_oserror *error)
{
	return error ? fail("%s", error->errmess) : 0;
}

#endif
