#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The kernel's own ALSA tests, with snd-hda-intel as the yardstick.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

# run_upstream TEST MODULE: sets PASSED, FAILED and SKIPPED.
run_upstream() {
	local log=$PWD/$1.log

	modprobe -r snd-drender snd-hda-intel
	load_driver "$2"
	(cd "$SUITE_DIR" && "./$1") >"$log" 2>&1 || :
	modprobe -r "$2"
	read -r PASSED FAILED SKIPPED < <(sed -En \
		's/^# Totals: pass:(\S+) fail:(\S+) .* skip:(\S+) .*/\1 \2 \3/p' "$log")
	echo "$1 on $2: $PASSED passed, $FAILED failed, $SKIPPED skipped"
}

expect_no_failure() {
	((PASSED > 0 && FAILED == 0)) || fail "$(grep -B 3 '^not ok' "$1.log")"
}

mixer_test_passes() {
	run_upstream mixer-test snd-drender
	expect_no_failure mixer-test
}

pcm_test_does_as_well_as_on_intels_driver() {
	local passed skipped

	run_upstream pcm-test snd-hda-intel
	passed=$PASSED skipped=$SKIPPED
	run_upstream pcm-test snd-drender
	expect_no_failure pcm-test
	((PASSED >= passed && SKIPPED <= skipped)) || fail "$(grep -B 1 SKIP pcm-test.log)"
}

run_cases mixer_test_passes pcm_test_does_as_well_as_on_intels_driver
