#!/bin/bash
# SPDX-License-Identifier: MIT
#
# Loading and unloading under KASAN, lockdep and kmemleak.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

the_checkers_are_on() {
	grep -q '__asan_load8' /proc/kallsyms
	grep -Eq 'debug_locks: +1' /proc/lockdep_stats
	echo scan >"$KMEMLEAK"
}

a_hundred_loads_and_unloads() {
	local cycle

	for ((cycle = 0; cycle < 100; cycle++)); do
		modprobe snd-drender
		has_card
		((cycle % 10)) || aplay -q -D hw:0 -f dat -s 4800 /dev/zero
		rmmod snd-drender
	done
	load_driver
	expect_exact_playback
	rmmod snd-drender
}

run_cases a_hundred_loads_and_unloads the_checkers_are_on
