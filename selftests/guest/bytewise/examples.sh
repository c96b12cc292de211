#!/bin/bash
# SPDX-License-Identifier: MIT
#
# DigitalRenderer's two examples, through our resampler to a card at 48 kHz.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

record_beep() {
	load_driver
	start_daemon
	rig record
	drender defaults -c "$2" -q "$1" >/dev/null
	"$SUITE_DIR/beep" "$1" "$2" "$MOUNT/test"
	sleep 0.1
	rig recording >beep.raw
}

# The resampler rings for a millisecond or two at each end.
expect_beep_on() {
	measure "$1" beep.raw
	expect_between "the $1 length" "$FRAMES" 47950 48150
	expect_between "the $1 pitch" "$HERTZ" 299.95 300.05
	expect_between "the $1 peak" "$PEAK" 4990 5010
	expect_between "the $1 level" "$RMS" 3525 3540
}

mono_example_plays_on_both_sides() {
	record_beep 44100 1
	expect_beep_on left
	expect_beep_on right
}

stereo_example_plays_on_the_left() {
	record_beep 88200 2
	expect_beep_on left
	measure right beep.raw
	expect_equal "the right peak" "$PEAK" 0
}

run_cases mono_example_plays_on_both_sides stereo_example_plays_on_the_left
