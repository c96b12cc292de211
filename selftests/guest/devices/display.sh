#!/bin/bash
# SPDX-License-Identifier: MIT
#
# drender hdmi, on a graphics connector and on a card's ELD control.

# shellcheck source=selftests/guest/devices/common.sh
. ./common.sh

connector_edid_is_read() {
	modprobe bochs
	echo detect | tee /sys/class/drm/card0-*/status >/dev/null
	expect_line '^card0-Virtual-1: QEMU Monitor \(RHT 1234\), from its EDID' drender hdmi
}

# QEMU has no HDMI codec, so the control is a user's own.
eld_control_is_read() {
	remove_cards
	load_driver
	printf '\x10\0\6\0\x62\x10\0\x0b\0\0\0\0\0\0\0\0\x04\x43\x34\x12TV\x0d\x06\x05' >eld
	"$SUITE_DIR/add-eld" <eld
	expect_line '^hw:0,3: TV \(ABC 1234\), from its ELD' drender hdmi
	expect_line '0d 06 05  LPCM, 6 channels, 44.1 48 kHz, 16 24 bits' drender hdmi
	expect_line 'FL/FR LFE1 BL/BR$' drender hdmi
}

run_cases connector_edid_is_read eld_control_is_read
