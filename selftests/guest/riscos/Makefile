# SPDX-License-Identifier: MIT

TEST_PROGS := examples.sh
TEST_GEN_FILES := example

CFLAGS += -I$(TOP)/lib/riscos/include
LDLIBS += -ldrender-riscos -lm

include ../kselftest.mk
