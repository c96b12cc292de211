#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The same controller, passed off as a memory-mapped device.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

FUNCTION=/sys/bus/pci/devices/0000:00:01.0
NODE=10000000.sound
DRIVER=/sys/bus/platform/drivers/snd-drender

# Does what a board's firmware would, then takes the function away from PCI,
# which would otherwise keep its addresses reserved.
release_the_function() {
	[ -e "$FUNCTION" ] || return 0
	expect_equal "BAR 0" "$(head -c 18 "$FUNCTION/resource")" 0x0000000010000000
	printf '\6' | dd of="$FUNCTION/config" bs=1 seek=4 conv=notrunc status=none
	echo 1 >"$FUNCTION/remove"
}

begin() {
	release_the_function
	load_driver
	[ -e "$DRIVER/$NODE" ] || fail "the platform node is not bound"
}

the_tree_names_the_card_and_its_pins() {
	begin
	grep -q 'Virt platform' /proc/asound/cards
	has_control 'Headphone Phantom Jack'
	not has_control 'Capture Volume'
	[ ! -e /dev/snd/pcmC0D0c ]
}

playback_is_bit_exact() {
	begin
	expect_exact_playback
}

it_sleeps_and_wakes() {
	begin
	wait_until grep -qx suspended "$DRIVER/$NODE/power/runtime_status"
	expect_exact_playback
}

amplifier_is() {
	grep -q "amplifier.* out $1" /sys/kernel/debug/gpio
}

the_amplifier_is_on_only_while_playing() {
	begin
	wait_until amplifier_is lo
	aplay -q -D hw:0 -f dat -d 1 /dev/zero &
	wait_until is_playing
	amplifier_is hi
	wait $!
	wait_until amplifier_is lo
}

clock_users() {
	cat /sys/kernel/debug/clk/clk24mhz/clk_enable_count
}

unloading_gives_back_the_clock_and_the_gpio() {
	local users

	begin
	users=$(clock_users)
	rmmod snd-drender
	expect_equal "the number of the clock's users" "$(clock_users)" $((users - 1))
	not grep amplifier /sys/kernel/debug/gpio
}

it_unbinds_during_playback() {
	begin
	aplay -q -D hw:0 -f dat /dev/zero 2>/dev/null &
	wait_until is_playing
	echo "$NODE" >"$DRIVER/unbind"
	not wait $!
	echo "$NODE" >"$DRIVER/bind"
	expect_exact_playback
}

run_cases the_tree_names_the_card_and_its_pins playback_is_bit_exact \
	it_sleeps_and_wakes the_amplifier_is_on_only_while_playing \
	unloading_gives_back_the_clock_and_the_gpio it_unbinds_during_playback
