# SPDX-License-Identifier: MIT

TEST_PROGS := interrupts.sh

include ../kselftest.mk
