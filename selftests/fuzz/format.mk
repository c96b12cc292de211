# SPDX-License-Identifier: MIT
$(call fuzz_target,format,common/error.c common/format.c common/text.c)
