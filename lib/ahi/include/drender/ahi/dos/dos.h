/* SPDX-License-Identifier: MIT */
#ifndef DOS_DOS_H
#define DOS_DOS_H

#include <exec/types.h>

#define TICKS_PER_SECOND 50

#define RETURN_OK 0
#define RETURN_WARN 5
#define RETURN_ERROR 10
#define RETURN_FAIL 20

/* Only Signal() raises these: the keyboard does not. */
#define SIGBREAKB_CTRL_C 12
#define SIGBREAKB_CTRL_D 13
#define SIGBREAKB_CTRL_E 14
#define SIGBREAKB_CTRL_F 15
#define SIGBREAKF_CTRL_C (1U << SIGBREAKB_CTRL_C)
#define SIGBREAKF_CTRL_D (1U << SIGBREAKB_CTRL_D)
#define SIGBREAKF_CTRL_E (1U << SIGBREAKB_CTRL_E)
#define SIGBREAKF_CTRL_F (1U << SIGBREAKB_CTRL_F)

#endif
