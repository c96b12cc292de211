# SPDX-License-Identifier: MIT

TEST_PROGS := live.sh playback.sh writers.sh errors.sh faults.sh

include ../kselftest.mk
