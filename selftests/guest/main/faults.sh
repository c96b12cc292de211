#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The daemon rides out what goes wrong with its card.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

DEVICE=0000:00:01.0
DRIVER=/sys/bus/pci/drivers/snd-drender

begin() {
	load_driver
	start_daemon
	samples noise 288000 1 32767 >noise.raw
	rig record
}

# expect_end MILLISECONDS: the writer succeeds, and that much of its end is intact.
expect_end() {
	wait "$WRITER"
	sleep 0.1
	rig recording >played.raw
	tail -c $(($1 * 192)) noise.raw >end.raw
	samples find end.raw <played.raw >/dev/null
}

expect_logged_once() {
	expect_equal "the number of lines about '$1'" "$(grep -c "$1" daemon.log)" 1
}

wake_ups() {
	awk '/ctxt_switches/ { n += $2 } END { print n }' /proc/"$DAEMON"/task/*/status
}

expect_back_off() {
	local before

	sleep 10
	before=$(wake_ups)
	sleep 10
	expect_between "the wake-ups in 10 s" $(($(wake_ups) - before)) 0 30
}

underruns_are_survived() {
	begin
	cat noise.raw >"$RAW" &
	WRITER=$!
	for _ in 1 2; do
		sleep 0.3
		kill -STOP "$DAEMON"
		sleep 3
		kill -CONT "$DAEMON"
	done
	expect_end 2000
	expect_logged_once underrun
}

a_recording_survives_an_overrun() {
	begin
	head -c 384000 "$MOUNT/capture,${RAW##*/}" >recorded.raw &
	sleep 0.5
	kill -STOP "$DAEMON"
	sleep 3
	kill -CONT "$DAEMON"
	wait $!
	expect_equal "the bytes recorded" "$(stat -c %s recorded.raw)" 384000
	not grep "stopped moving" daemon.log
}

an_unbound_card_is_waited_for() {
	begin
	cat noise.raw >"$RAW" &
	WRITER=$!
	sleep 1
	# This returns only when the daemon has closed the card.
	echo "$DEVICE" >"$DRIVER/unbind"
	expect_back_off
	echo "$DEVICE" >"$DRIVER/bind"
	# What was in the codec's FIFO has gone with it.
	expect_end 4950
	expect_logged_once "unplugged or unbound"
}

# The daemon lets go of an idle card even while a file is open.
a_held_card_is_waited_for() {
	local holder

	begin
	exec 3>"$RAW"
	wait_until grep -qx closed /proc/asound/card0/pcm0p/sub0/status
	aplay -q -D hw:0 -f dat /dev/zero 3>&- &
	holder=$!
	wait_until is_playing
	cat noise.raw >&3 &
	WRITER=$!
	exec 3>&-
	expect_back_off
	kill "$holder"
	expect_end 6000
	expect_logged_once busy
}

a_client_plays_on_after_suspend() {
	grep -qsw deep /sys/power/mem_sleep || skip "this machine cannot suspend to RAM"
	begin
	drender play --rate 48000 --channels 2 --format s16le noise.raw &
	WRITER=$!
	sleep 1
	echo mem >/sys/power/state
	expect_end 4950
}

run_cases underruns_are_survived a_recording_survives_an_overrun \
	an_unbound_card_is_waited_for a_held_card_is_waited_for \
	a_client_plays_on_after_suspend
