# SPDX-License-Identifier: MIT

LIBDRENDER_RISCOS := $(B)/lib/libdrender-riscos.so
PLAYIT := $(B)/libexec/drender/drender-playit

PROJECT_CPPFLAGS += -Ilib/riscos/include

# Its threads may outlive a dlclose(), so it is never unloaded.
$(call library,drender-riscos,$(wildcard lib/riscos/*.c) common/locate.c \
	common/text.c $(LIBDRENDER),lib/riscos/libdrender-riscos.map,,-Wl$(comma)-znodelete)
$(call program,$(PLAYIT),$(wildcard lib/riscos/playit/*.c) $(DECODE_SOURCES) \
	$(LIBDRENDER))

INSTALL += $(LIBDRENDER_RISCOS) $(PLAYIT)
INSTALL_HEADERS += lib/riscos/include/drender/riscos.h \
	$(wildcard lib/riscos/include/drender/riscos/*.h)
$(call pkg_config,drender-riscos,RISC OS sound modules on DRender,-ldrender-riscos,drender/riscos)
