# SPDX-License-Identifier: MIT

$(call library,drender,$(wildcard lib/*.c lib/usb/*.c lib/hdmi/*.c lib/cd/*.c) \
	protocol/message.c \
	$(addprefix common/,error.c format.c locate.c text.c wav.c),lib/libdrender.map)

INSTALL += $(LIBDRENDER)
INSTALL_HEADERS += $(wildcard lib/include/drender/*.h)
$(call pkg_config,drender,Play and record sound through drenderd,-ldrender)
