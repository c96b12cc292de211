/* SPDX-License-Identifier: GPL-2.0-only */
/* Codecs made from /proc dumps, on a link with no hardware behind it. */
#ifndef SIMULATOR_H
#define SIMULATOR_H

#include <linux/mutex.h>
#include <linux/platform_device.h>
#include <linux/sizes.h>

#include "registers.h"

#define SIM_NAME "snd-drender-sim"

/* There is one link, so its codecs are global.  The lock guards them all. */
extern struct mutex sim_lock;
extern struct sim_codec *sim_codecs[SIM_CODECS];

/* dump.c */
int sim_parse_dumps(char *text);

/* verbs.c */
u32 sim_execute(struct sim_codec *codec, u32 command);
void sim_lose_power(struct sim_codec *codec);
bool sim_plug_event(struct sim_codec *codec, unsigned int nid, u32 *response);

/* link.c */
extern struct platform_driver sim_link_driver;
extern int sim_link_error; /* what the last probe returned */
void sim_link_send_event(struct device *dev, unsigned int addr, u32 response);

#endif
