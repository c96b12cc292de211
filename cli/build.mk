# SPDX-License-Identifier: MIT
#
# Every C file in cli/commands/ is part of drender.  Where one needs more,
# cli/commands/NAME.mk adds to CLI_INPUTS (C files and libraries of this tree)
# and CLI_PKG_CONFIG.

CLI_INPUTS := $(sort $(wildcard cli/*.c cli/commands/*.c)) common/locate.c \
	common/text.c
include $(sort $(wildcard cli/commands/*.mk))

# A command ends its options with the fields that it does not use left out.
$(B)/obj/cli/%.o: LOCAL_CFLAGS += -Wno-missing-field-initializers

$(call program,$(B)/bin/drender,$(sort $(CLI_INPUTS)) $(LIBDRENDER),$(CLI_PKG_CONFIG))
INSTALL += $(B)/bin/drender
