/* SPDX-License-Identifier: MIT */
/* What I/O requests need from message ports. */
#ifndef LIB_AHI_EXEC_EXEC_H
#define LIB_AHI_EXEC_EXEC_H

#include "common/ahi/core.h"

/* Marks a message as in flight, and drops a reply that was never collected. */
void message_send(struct Message *message);
bool message_is_replied(struct Message *message);
/* Waits for the reply and takes it off its port. */
void message_collect(struct Message *message);

/*
 * Counts the calls through which a program could have learnt of a reply.  While
 * it stands still, the program takes its requests to be still in flight.
 */
unsigned long exec_looks(void);

#endif
