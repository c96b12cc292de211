# SPDX-License-Identifier: MIT

TEST_PROGS := pci.sh

include ../kselftest.mk
