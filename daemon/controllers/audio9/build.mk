# SPDX-License-Identifier: MIT

PROJECT_CPPFLAGS += -Idaemon/controllers/audio9/include/drender/audio9

INSTALL_HEADERS += $(wildcard daemon/controllers/audio9/include/drender/audio9/*/*.h)
$(call pkg_config,drender-audio9,audio(9) drivers for drenderd,,drender/audio9)
