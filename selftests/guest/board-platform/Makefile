# SPDX-License-Identifier: MIT

TEST_PROGS := platform.sh

include ../kselftest.mk
