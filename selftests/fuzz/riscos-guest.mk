# SPDX-License-Identifier: MIT
$(call fuzz_target,riscos-guest,$(wildcard lib/riscos/*.c) common/locate.c \
	common/text.c $(LIBDRENDER))
