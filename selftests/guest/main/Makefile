# SPDX-License-Identifier: MIT

TEST_PROGS := playback.sh writers.sh errors.sh faults.sh

include ../kselftest.mk
