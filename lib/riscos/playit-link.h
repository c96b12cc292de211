/* SPDX-License-Identifier: MIT */
#ifndef LIB_RISCOS_PLAYIT_LINK_H
#define LIB_RISCOS_PLAYIT_LINK_H

#include "lib/riscos/playit/message.h"

/* Starts this user's player if need be.  file is -1 if there is none to send. */
_kernel_oserror *playit_ask(const struct playit_request *request, int file,
			    struct playit_reply *reply);

#endif
