#!/bin/bash
# SPDX-License-Identifier: MIT
#
# Runtime power management and system suspend.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

POWER=/sys/bus/pci/devices/0000:00:01.0/power

power_is() {
	[ "$(cat "$POWER/runtime_status")" = "$1" ]
}

need_suspend() {
	grep -qsw deep /sys/power/mem_sleep || skip "this machine cannot suspend to RAM"
}

# The host wakes the guest at once.  QEMU resets every device meanwhile.
suspend_to_ram() {
	echo mem >/sys/power/state
}

an_idle_card_sleeps_and_wakes() {
	load_driver
	echo auto >"$POWER/control"
	amixer -q set Master mute
	wait_until power_is suspended
	amixer -q set Master unmute
	wait_until power_is suspended

	samples noise 48000 1 32767 >noise.raw
	rig record
	play noise.raw &
	wait_until is_playing
	power_is active
	wait $!
	expect_played noise.raw
	wait_until power_is suspended
}

aplay_plays_on_after_suspend() {
	need_suspend
	load_driver
	samples noise 192000 1 32767 >noise.raw
	rig record
	play noise.raw &
	wait_until is_playing
	sleep 1
	suspend_to_ram
	wait $!
	rig recording >played.raw
	head -c 96000 noise.raw >start.raw
	tail -c 384000 noise.raw >end.raw
	samples find start.raw <played.raw >/dev/null
	samples find end.raw <played.raw >/dev/null
}

controls_survive_suspend() {
	need_suspend
	load_driver
	amixer -q set Master 37,74
	amixer contents >before
	suspend_to_ram
	amixer contents | cmp - before

	samples noise 9600 1 20000 >noise.raw
	rig record
	play noise.raw
	rig recording >played.raw
	measure left played.raw
	expect_between "the left peak" "$PEAK" 9800 10100
	measure right played.raw
	expect_between "the right peak" "$PEAK" 19900 20000
}

run_cases an_idle_card_sleeps_and_wakes aplay_plays_on_after_suspend \
	controls_survive_suspend
