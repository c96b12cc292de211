#!/bin/bash
# SPDX-License-Identifier: MIT
#
# drender hdmi and the HDMI commands, on a graphics connector and on a codec.

# shellcheck source=selftests/guest/devices/common.sh
. ./common.sh

connector_edid_is_read() {
	modprobe bochs
	echo detect | tee /sys/class/drm/card0-*/status >/dev/null
	expect_line '^card0-Virtual-1: QEMU Monitor \(RHT 1234\), from its EDID' drender hdmi
}

DISPLAY_PCM=platform-snd-drender-sim-pcm3
# "TV", by ABC: 6 channels at 44.1 or 48 kHz and 16 or 24 bits, and its speakers.
ELD=100006006210000b00000000000000000443341254560d0605

has_eld() {
	drender hdmi | grep 'from its ELD' >/dev/null
}

# QEMU has no HDMI codec.
connect_display() {
	simulate hdmi
	echo "eld 0 4 $ELD" >"$SIMULATOR/control"
	wait_until has_eld
}

eld_control_is_read() {
	connect_display
	expect_line '^hw:0,3: TV \(ABC 1234\), from its ELD' drender hdmi
	expect_line '0d 06 05  LPCM, 6 channels, 44.1 48 kHz, 16 24 bits' drender hdmi
	expect_line 'FL/FR LFE1 BL/BR$' drender hdmi
}

hdmi_is_listed_and_switched() {
	connect_display
	start_discovering
	expect_equal "the device" "$(drender device)" "$DISPLAY_PCM"
	expect_line '"kind": "hdmi"' drender device --json
	expect_equal "its rates" \
		"$(drender device --json | tr -d ' \n' | grep -o '"rates":[^]]*')" \
		'"rates":[32000,44100,48000'
	drender HDMIOff
	expect_line '\[off\]' amixer get IEC958
	drender HDMIOn
	expect_line '\[on\]' amixer get IEC958
}

run_cases connector_edid_is_read eld_control_is_read hdmi_is_listed_and_switched
