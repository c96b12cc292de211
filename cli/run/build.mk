# SPDX-License-Identifier: MIT

# It is loaded into other people's programs, which have no sanitizer.
$(B)/obj/cli/run/%.o: LOCAL_CFLAGS += -fno-sanitize=all

$(call module,$(B)/lib/drender/libdrender-run.so,cli/run/preload.c,,-fno-sanitize=all)
INSTALL += $(B)/lib/drender/libdrender-run.so
