/* SPDX-License-Identifier: MIT */
#ifndef EXEC_DEVICES_H
#define EXEC_DEVICES_H

#include <exec/libraries.h>
#include <exec/ports.h>

struct Device {
	struct Library dd_Library;
};

struct Unit;

#endif
