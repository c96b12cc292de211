# SPDX-License-Identifier: MIT
# AHI's own layer, which both libdrender-ahi and drenderd are built with.

PROJECT_CPPFLAGS += -Ilib/ahi/include/drender/ahi
AHI_CORE_SOURCES := $(wildcard common/ahi/*.c)
