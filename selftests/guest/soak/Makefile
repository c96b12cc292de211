# SPDX-License-Identifier: MIT

TEST_PROGS := soak.sh

include ../kselftest.mk
