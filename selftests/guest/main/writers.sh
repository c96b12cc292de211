#!/bin/bash
# SPDX-License-Identifier: MIT
#
# Writers side by side, killed and stopped.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

begin() {
	load_driver
	start_daemon
	rig record
}

# The second sound lies inside the first, so neither can have waited.
expect_sum_at_peak() {
	local byte delay

	begin
	samples noise 144000 1 "$1" >long.raw
	samples noise 48000 2 "$1" >short.raw
	cat long.raw >"$RAW" &
	sleep 0.5
	cat short.raw >"$RAW"
	kill -0 $! || fail "the second writer waited for the first"
	wait $!
	sleep 0.1
	rig recording | samples trim >played.raw

	byte=$(cmp played.raw long.raw | awk '{ print $5 + 0 }') || :
	delay=$(((byte - 1) / 4))
	expect_between "the second sound's first frame" "$delay" 19200 38400
	samples sum long.raw short.raw "$delay" | cmp - played.raw
}

two_writers_are_summed() {
	expect_sum_at_peak 16000
}

an_overload_clips() {
	expect_sum_at_peak 32767
	measure left played.raw
	expect_equal "the peak" "$PEAK" 32768
}

# expect_killed SIGNAL FRAMES: a short sound is all queued, and waits in close().
expect_killed() {
	local start status=0

	needs_full_speed
	begin
	samples noise "$2" 1 32767 >noise.raw
	env --default-signal cat noise.raw >"$RAW" &
	wait_until is_playing
	sleep 0.1
	rig record
	start=$(milliseconds)
	kill "-$1" $!
	wait $! 2>/dev/null || status=$?
	expect_between "the time to exit" $(($(milliseconds) - start)) 0 50
	expect_equal "the status" "$status" $((128 + $(kill -l "$1")))
	sleep 1
	rig recording >after.raw
	measure left after.raw
	expect_between "the sound after the signal" "$FRAMES" 1 4800
}

ctrl_c_stops_the_sound() {
	expect_killed INT 480000
}

sigkill_stops_the_sound() {
	expect_killed KILL 480000
}

sigkill_in_close_stops_the_sound() {
	expect_killed KILL 19200
}

a_stopped_writer_disturbs_no_one() {
	local stopped

	begin
	samples noise 240000 1 16000 | samples only right >right.raw
	samples noise 144000 2 16000 | samples only left >left.raw
	cat right.raw >"$RAW" &
	stopped=$!
	cat left.raw >"$RAW" &
	sleep 0.3
	kill -STOP "$stopped"
	wait $!
	sleep 0.1
	rig recording | samples only left | samples trim | cmp - left.raw

	kill -CONT "$stopped"
	wait "$stopped"
	sleep 0.1
	tail -c 96000 right.raw >end.raw
	rig recording | samples find end.raw >/dev/null
}

run_cases two_writers_are_summed an_overload_clips ctrl_c_stops_the_sound \
	sigkill_stops_the_sound sigkill_in_close_stops_the_sound \
	a_stopped_writer_disturbs_no_one
