/* SPDX-License-Identifier: MIT */
#ifndef SYS_DEVICE_H
#define SYS_DEVICE_H

struct device {
	char dv_xname[16];
};

#endif
