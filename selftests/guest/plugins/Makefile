# SPDX-License-Identifier: MIT

TEST_PROGS := plugins.sh

include ../kselftest.mk
