# SPDX-License-Identifier: MIT

TEST_PROGS := recording.sh

include ../kselftest.mk
