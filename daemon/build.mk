# SPDX-License-Identifier: MIT

# All but main(), so that a fuzzer can stand in for it.
DAEMON_SOURCES := $(filter-out daemon/main.c,$(wildcard daemon/*.c daemon/*/*.c \
	daemon/controllers/*/*.c)) protocol/message.c $(AHI_CORE_SOURCES) \
	$(addprefix common/,error.c format.c locate.c mounts.c text.c wav.c)

$(call program,$(B)/bin/drenderd,daemon/main.c $(DAEMON_SOURCES),alsa libudev,$$(DAEMON_LDFLAGS))

INSTALL += $(B)/bin/drenderd
PACKAGES_BUILD += libasound2-dev libudev-dev
