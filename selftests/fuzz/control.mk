# SPDX-License-Identifier: MIT
$(call fuzz_target,control,daemon/server/lines.c daemon/server/typed.c \
	common/error.c common/format.c common/text.c)
