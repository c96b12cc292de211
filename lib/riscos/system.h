/* SPDX-License-Identifier: MIT */
/* What the modules ask of the daemon: settings, controllers and their rates. */
#ifndef LIB_RISCOS_SYSTEM_H
#define LIB_RISCOS_SYSTEM_H

#include "lib/riscos/call.h"

#define MAX_RATES 32
#define CONTROLLER_ID_SIZE sizeof("SoundDMA#HAL_0000_00000000")

/* The one connection, made when it is first needed. */
_kernel_oserror *system_connect(struct drender **daemon);

_kernel_oserror *system_settings(struct drender_settings *settings);
__printf(1, 2) _kernel_oserror *system_control(const char *format, ...);

struct rates {
	uint32_t hz[MAX_RATES];
	int count; /* at least 1 */
};

/* A NULL device is the default output. */
_kernel_oserror *system_rates(const char *device, struct rates *rates);
int rates_nearest(const struct rates *rates, uint32_t hz);

/* An output of the daemon's, with an ID of the shape that RISC OS has. */
struct controller {
	char id[CONTROLLER_ID_SIZE];
	struct drender_device_info device;
};

/*
 * Finds the next controller from *cursor, which starts at 0, and moves the
 * cursor past it.  At the end the ID is empty.
 */
_kernel_oserror *controller_next(unsigned int *cursor,
				 struct controller *controller);

/* By either kind of ID, or by name; NULL finds the current one. */
_kernel_oserror *controller_find(const char *id, struct controller *controller,
				 unsigned int *cursor);

/* The one whose ID R0 points to. */
_kernel_oserror *controller_named(struct swi_call *call,
				  struct controller *controller,
				  unsigned int *cursor);

/* Returns 0, -ENOENT or another of libdrender's errors. */
int mixer_find(struct drender *daemon, const char *device, int category,
	       uint32_t index, struct drender_mixer_channel *channel);

#define ERROR_NO_CONTROLLER 0x2000D

#endif
