#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The rig itself, on the kernel's own driver: if these fail, suspect QEMU.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

nothing_is_loaded_at_first() {
	expect_equal "the list of modules" "$(cat /proc/modules)" ""
	expect_equal "what $MOUNT holds" "$(ls -A "$MOUNT")" ""
}

recording_is_exact_across_requests() {
	load_driver snd-hda-intel
	samples noise 48000 1 32767 >noise.raw
	rig record
	play noise.raw &
	while kill -0 $! 2>/dev/null; do
		rig recording
		sleep 0.1
	done >recording.raw
	rig recording >>recording.raw
	samples trim <recording.raw | cmp - noise.raw
}

monitor_errors_reach_the_guest() {
	not rig monitor 'device_del nothing' 2>error
	grep -q "'nothing' not found" error
}

run_cases nothing_is_loaded_at_first recording_is_exact_across_requests \
	monitor_errors_reach_the_guest
