# SPDX-License-Identifier: MIT

TEST_PROGS := routing.sh mixer.sh gadgets.sh display.sh drive.sh bind.sh
TEST_GEN_FILES := usbip-join
TEST_FILES := common.sh

include ../kselftest.mk
