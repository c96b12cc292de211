/* SPDX-License-Identifier: MIT */
/* What each of PlayIt's SWIs does to the player and to its settings. */
#ifndef LIB_RISCOS_PLAYIT_REQUESTS_H
#define LIB_RISCOS_PLAYIT_REQUESTS_H

#include "lib/riscos/playit/message.h"

/* Settings outlast the process, which leaves when it is idle. */
void settings_load(void);

/* Takes the file, which is -1 if there is none. */
void request_serve(struct playit_request *request, int file,
		   struct playit_reply *reply);

/* Runs the player, and keeps any failure for the status. */
void keep_playing(void);

#endif
