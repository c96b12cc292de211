# SPDX-License-Identifier: MIT
$(call fuzz_target,name,fuse/name.c common/error.c common/format.c common/text.c)
