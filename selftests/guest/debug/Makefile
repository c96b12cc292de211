# SPDX-License-Identifier: MIT

TEST_PROGS := allocation.sh cycles.sh
TEST_GEN_FILES := fail-nth

include ../kselftest.mk
