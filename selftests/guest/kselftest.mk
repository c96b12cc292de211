# SPDX-License-Identifier: MIT
#
# A suite's Makefile includes this where a kernel tree's would include lib.mk.
# mk/check.mk supplies KSELFTEST, OUTPUT, TOP and BUILD.

CFLAGS += -O2 -g -Wall -Werror -I$(TOP) -I$(TOP)/lib/include -isystem $(KSELFTEST)
LDFLAGS += -L$(BUILD)/lib -Wl,-rpath-link,$(BUILD)/lib

include $(KSELFTEST)/lib.mk
