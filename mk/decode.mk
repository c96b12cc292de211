# SPDX-License-Identifier: MIT
#
# For whatever reads sound files, with libdrender.  Put $(sort) round a list
# that may name the same files.  They run $(DECODER) for compressed data.

DECODE_SOURCES := $(wildcard common/decode/*.c) common/format.c \
	common/locate.c common/text.c
DECODER := $(B)/libexec/drender/drender-decode
