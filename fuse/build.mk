# SPDX-License-Identifier: MIT

PACKAGES_BUILD += libfuse3-dev fuse3

FUSE_CFLAGS = -DFUSE_USE_VERSION=35 \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags fuse3))
$(B)/obj/fuse/%.o: LOCAL_CFLAGS += $(FUSE_CFLAGS)

ifneq ($(wildcard lib/build.mk),)
$(call program,$(B)/bin/drenderfs,$(wildcard fuse/*.c) common/mounts.c common/wav.c $(DECODE_SOURCES) $(LIBDRENDER),fuse3)
INSTALL += $(B)/bin/drenderfs
endif
