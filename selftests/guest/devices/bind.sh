#!/bin/bash
# SPDX-License-Identifier: MIT
#
# Handing the controller between Intel's driver and ours, under a running daemon.

# shellcheck source=selftests/guest/devices/common.sh
. ./common.sh

expect_driver() {
	expect_equal "the driver" \
		"$(basename "$(readlink /sys/bus/pci/devices/0000:00:01.0/driver)")" "$1"
	wait_until is_default "$HDA"
	amixer -q set Master 0dB unmute
	rig record
	cat sound.raw >"$RAW"
	sleep 0.2
	expect_played sound.raw
}

there_and_back() {
	hda_only snd-hda-intel
	samples noise 9600 6 30000 >sound.raw
	expect_driver snd_hda_intel
	expect_line '^0000:00:01.0 is card 0, with snd-drender' drender bind
	expect_driver snd-drender
	drender bind 00:01.0
	expect_driver snd-drender
	drender unbind 0000:00:01.0
	expect_driver snd_hda_intel
}

a_writer_carries_on() {
	hda_only snd-hda-intel
	samples noise 96000 7 30000 >sound.raw
	cat sound.raw >"$RAW" &
	wait_until is_playing
	drender bind
	rig record
	wait $!
	sleep 0.2
	cmp <(rig recording | samples trim | tail -c 96000) <(tail -c 96000 sound.raw)
}

other_devices_are_refused() {
	not drender bind 00:00.0 2>error
	expect_line 'not an HD Audio controller' cat error
	not drender bind 00:1E.7 2>error
	expect_line 'no PCI device 0000:00:1e.7' cat error
}

run_cases there_and_back a_writer_carries_on other_devices_are_refused
