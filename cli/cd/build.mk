# SPDX-License-Identifier: GPL-3.0-or-later

PACKAGES_BUILD += libcdio-dev libcdio-cdda-dev libcdio-paranoia-dev

$(call program,$(B)/libexec/drender/drender-cd,$(wildcard cli/cd/*.c) \
	common/text.c $(LIBDRENDER),libcdio_paranoia libcdio_cdda libcdio)
INSTALL += $(B)/libexec/drender/drender-cd
