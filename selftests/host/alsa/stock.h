/* SPDX-License-Identifier: MIT */
/* Running the system's ALSA programs on the build tree's plug-in. */
#ifndef SELFTESTS_HOST_ALSA_STOCK_H
#define SELFTESTS_HOST_ALSA_STOCK_H

#include <alsa/asoundlib.h>

#include "selftests/host/cli/expect.h"

static inline void use_built_plugin(void)
{
	setenv("ALSA_CONFIG_PATH",
	       test_printf("%s/alsa.conf:%s/alsa.conf", snd_config_topdir(),
			   getenv("BUILD")),
	       1);
}

/* A sanitized plug-in can be loaded only by a sanitized program. */
static inline void needs_stock_programs(void)
{
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
	skip();
#endif
}

#endif
