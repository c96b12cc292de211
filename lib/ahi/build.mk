# SPDX-License-Identifier: MIT

LIBDRENDER_AHI := $(B)/lib/libdrender-ahi.so

$(call library,drender-ahi,$(wildcard lib/ahi/*.c lib/ahi/*/*.c) \
	$(AHI_CORE_SOURCES) $(LIBDRENDER),lib/ahi/libdrender-ahi.map)

INSTALL += $(LIBDRENDER_AHI)
INSTALL_HEADERS += $(wildcard lib/ahi/include/drender/ahi/*/*.h)
$(call pkg_config,drender-ahi,AHI for programs and sub-drivers,-ldrender-ahi,drender/ahi)

# Programs put AHI's effects in the middle of structures, which needs length 0.
%/devices/ahi.h.checkpatch: CHECKPATCH_USER_IGNORES += FLEXIBLE_ARRAY
