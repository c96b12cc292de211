/* SPDX-License-Identifier: MIT */
/*
 * ahi.device's unit, which carries out I/O requests.  All unit numbers lead to
 * this one.  A request is known by its address only while it is in flight.
 */
#ifndef LIB_AHI_DEVICE_UNIT_H
#define LIB_AHI_DEVICE_UNIT_H

#include "common/ahi/core.h"

/* If drenderd does not answer, this sets the error text. */
bool ahi_daemon_answers(void);

struct Unit *unit_open(void);
/* The last close aborts what is in flight, and plays out what was replied to. */
void unit_close(void);
void unit_begin(struct AHIRequest *request);
/* Aborts the writes that are linked after it too. */
void unit_abort(struct AHIRequest *request);

#endif
