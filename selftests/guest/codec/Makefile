# SPDX-License-Identifier: MIT

TEST_GEN_PROGS := paths behaviour faults
TEST_GEN_FILES := report
TEST_PROGS := dump.sh
TEST_FILES := dumps
LOCAL_HDRS := $(wildcard *.h) $(TOP)/selftests/simulator/registers.h
LDLIBS += -lasound

include ../kselftest.mk

$(TEST_GEN_PROGS) $(TEST_GEN_FILES): bench.c trace.c
$(OUTPUT)/paths: judge.c
