# SPDX-License-Identifier: MIT
$(call fuzz_target,stream,$(addprefix common/decode/,parser.c signature.c frames.c coded.c chunks.c formats.c) \
	common/error.c common/format.c common/text.c,,audio)
