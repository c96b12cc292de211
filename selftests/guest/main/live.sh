#!/bin/bash
# SPDX-License-Identifier: MIT
#
# A client of the library with a 5 ms queue, which keeps its own time.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

start_client() {
	needs_full_speed
	load_driver
	start_daemon
	samples noise 96000 1 32767 >noise.raw
	# As it starts, QEMU's card fetches more than such a queue holds.
	head -c 96000 /dev/zero >"$RAW"
	# The client skips a header, and does not drain.
	cat <(head -c 44 /dev/zero) noise.raw <(head -c 9600 /dev/zero) >input
	rig record
	chrt -f 10 live <input &
}

it_plays_with_no_gap() {
	start_client
	wait $!
	sleep 0.1
	expect_played noise.raw
}

it_goes_on_at_once_after_a_pause() {
	start_client
	sleep 0.5
	drender ctl stream 2 pause
	sleep 0.3
	drender ctl stream 2 resume
	wait $!
	sleep 0.1
	rig recording >played.raw
	# The pause is the only gap: all that follows its fade-in is whole.
	expect_equal "the number of gaps" "$(samples trim <played.raw |
		od -An -v -tx4 -w4 | awk '{ run = $1 == "00000000" ? run + 1 : 0 }
			run == 8 { gaps++ } END { print gaps }')" 1
	tail -c 192000 noise.raw >end.raw
	samples find end.raw <played.raw >/dev/null
}

run_cases it_plays_with_no_gap it_goes_on_at_once_after_a_pause
