# SPDX-License-Identifier: GPL-3.0-or-later

PACKAGES_BUILD += libcdio-dev libcdio-cdda-dev libcdio-paranoia-dev

CD_READER := $(B)/libexec/drender/drender-cd

ifneq ($(wildcard lib/build.mk),)
$(call program,$(CD_READER),$(wildcard cli/cd/*.c) common/error.c common/text.c \
	$(LIBDRENDER),libcdio_paranoia libcdio_cdda libcdio)
INSTALL += $(CD_READER)
endif
