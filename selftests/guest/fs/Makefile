# SPDX-License-Identifier: MIT

TEST_PROGS := mount.sh

include ../kselftest.mk
