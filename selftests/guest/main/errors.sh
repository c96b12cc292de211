#!/bin/bash
# SPDX-License-Identifier: MIT
#
# Each mistake gets a failure and one line, with the cause and the remedy.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

# expect_line FILE CAUSE REMEDY
expect_line() {
	[ "$(wc -l <"$1")" = 1 ] || fail "not one line: $(cat "$1")"
	grep -q -e "$2.*$3" "$1" || fail "no '$2' and '$3' in: $(cat "$1")"
}

# expect_refusal CAUSE REMEDY COMMAND...
expect_refusal() {
	not timeout 10 "${@:3}" >/dev/null 2>message
	expect_line message "$1" "$2"
}

# expect_write_error NAME ERROR CAUSE REMEDY: the log has the explanation.
expect_write_error() {
	: >daemon.log
	samples noise 4800 1 32767 >noise.raw
	expect_refusal "$2" "" cp noise.raw "$MOUNT/$1"
	grep drenderfs: daemon.log >message
	expect_line message "$3" "$4"
}

hold_the_card() {
	aplay -q -D hw:0 -f dat /dev/zero &
	wait_until is_playing
}

no_device() {
	modprobe -r snd-drender
	expect_refusal "no such ALSA device" "modprobe snd-drender" \
		drenderd --output alsa:hw:0
	drenderd --background --mount "$MOUNT" >pid 2>>daemon.log
	DAEMON=$(cat pid)
	expect_write_error x "No such device" "no sound device" "modprobe snd-drender"
}

no_daemon() {
	expect_refusal "no daemon" "start drenderd" drender status
	drenderfs "$MOUNT" >/dev/null 2>>daemon.log &
	wait_until test -e "$MOUNT/status"
	expect_write_error x "Connection refused" "no daemon" "start drenderd"
	kill $!
	wait $!
}

a_busy_device() {
	load_driver
	hold_the_card
	expect_refusal busy "stop the program" drenderd --output alsa:hw:0
}

a_device_that_has_become_busy() {
	load_driver
	start_daemon
	hold_the_card
	expect_write_error x "Device or resource busy" busy "stop the program"
}

a_bad_option() {
	expect_refusal "unknown option '--loud'" --help drenderd --loud
	expect_refusal "bad format 's17'" s16 drenderd --format s17
	expect_refusal "rate 'fast'" "use" drenderd --rate fast
	expect_refusal --loud help drender status --loud
}

a_bad_parameter_in_a_name() {
	load_driver
	start_daemon
	rig record
	expect_write_error rate=fast "Invalid argument" "rate 'fast'" use
	expect_write_error format=s17 "Invalid argument" "format 's17'" s16le
	expect_write_error rate=48000,chanels=2 "Invalid argument" "'chanels'" channels
	expect_played /dev/null
}

run_cases no_device no_daemon a_busy_device a_device_that_has_become_busy \
	a_bad_option a_bad_parameter_in_a_name
