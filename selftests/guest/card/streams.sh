#!/bin/bash
# SPDX-License-Identifier: MIT
#
# snd-drender's streams, and losing the card under them.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

DEVICE=0000:00:01.0

expect_exact() {
	load_driver
	expect_exact_playback "$@"
}

playback_is_bit_exact() {
	expect_exact
}

mmap_playback_is_bit_exact() {
	expect_exact --mmap
}

short_periods_are_bit_exact() {
	expect_exact --period-size=96 --buffer-size=960
}

full_duplex_is_bit_exact() {
	load_driver
	amixer -q set Capture 100% cap
	arecord -q -D hw:0 -f dat -t raw -d 2 heard.raw &
	expect_exact
	wait $!
	samples find heard.raw </root/capture.raw >/dev/null
}

unbind_ends_open_streams() {
	local driver player recorder

	load_driver
	driver=$(readlink -f "/sys/bus/pci/devices/$DEVICE/driver")
	aplay -q -D hw:0 -f dat /dev/zero 2>/dev/null &
	player=$!
	arecord -q -D hw:0 -f dat /dev/null 2>/dev/null &
	recorder=$!
	wait_until is_playing
	sleep 0.3
	echo "$DEVICE" >"$driver/unbind"
	not wait "$player"
	not wait "$recorder"
	not has_card
	echo "$DEVICE" >"$driver/bind"
	expect_exact
}

# set_command VALUE: the low byte of the PCI command register.
set_command() {
	printf '%b' "\\x$1" |
		dd of="/sys/bus/pci/devices/$DEVICE/config" bs=1 seek=4 conv=notrunc status=none
}

# With its memory space off, no verb is answered.
a_vanished_controller_times_out_and_recovers() {
	local start

	load_driver
	echo on | tee /sys/bus/hdaudio/devices/*/power/control >/dev/null
	set_command 04
	start=$(milliseconds)
	not amixer -q set Master 50% 2>/dev/null
	not aplay -q -D hw:0 -f dat -d 1 /dev/zero 2>error
	expect_between "the wait in ms" $(($(milliseconds) - start)) 0 4000
	grep -q 'Input/output error' error

	set_command 06
	play /dev/null # an open gives the codec another chance
	amixer -q set Master 0dB
	expect_exact_playback
}

a_card_in_use_is_not_unloaded() {
	load_driver
	aplay -q -D hw:0 -f dat -d 1 /dev/zero &
	wait_until is_playing
	not rmmod snd-drender 2>/dev/null
	wait $!
}

unloading_leaves_nothing() {
	load_driver
	rmmod snd-drender
	not has_card
	not grep drender /proc/interrupts /proc/iomem
	expect_exact
}

intels_card_is_left_alone() {
	modprobe -r snd-drender
	load_driver snd-hda-intel
	modprobe snd-drender
	expect_equal "the driver" \
		"$(basename "$(readlink "/sys/bus/pci/devices/$DEVICE/driver")")" \
		snd_hda_intel
	dmesg | tail -n 5 | grep -q 'drender bind'
	modprobe -r snd-drender snd-hda-intel
}

run_cases playback_is_bit_exact mmap_playback_is_bit_exact \
	short_periods_are_bit_exact full_duplex_is_bit_exact \
	unbind_ends_open_streams a_vanished_controller_times_out_and_recovers \
	a_card_in_use_is_not_unloaded unloading_leaves_nothing \
	intels_card_is_left_alone
