# SPDX-License-Identifier: MIT

TEST_PROGS := examples.sh
TEST_GEN_FILES := beep
LDLIBS += -lm

include ../kselftest.mk
