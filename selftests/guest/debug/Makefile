# SPDX-License-Identifier: MIT

TEST_PROGS := cycles.sh allocation.sh
TEST_GEN_FILES := fail-nth

include ../kselftest.mk
