# SPDX-License-Identifier: MIT
#
# Each part describes itself in its own build.mk, with the macros of
# mk/rules.mk.  All output goes under $(B).

VERSION := 0.1.0

.PHONY: all clean
all:

include mk/rules.mk
include $(filter-out mk/rules.mk,$(sort $(wildcard mk/*.mk)))
include $(filter-out build/%,$(sort $(wildcard */build.mk */*/build.mk */*/*/build.mk)))

clean:
	rm -rf build

-include $(shell find $(B)/obj -name '*.d' 2>/dev/null)
