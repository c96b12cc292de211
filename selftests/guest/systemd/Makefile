# SPDX-License-Identifier: MIT

TEST_PROGS := service.sh

include ../kselftest.mk
