# SPDX-License-Identifier: MIT
$(call fuzz_target,cue,cli/cd/cue.c common/error.c common/text.c)
