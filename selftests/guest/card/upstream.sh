#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The kernel's own ALSA tests, with snd-hda-intel as the yardstick.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

SIM=/sys/kernel/debug/snd-drender-sim

# run_upstream TEST MODULE [SET-UP]: sets PASSED, FAILED and SKIPPED.
run_upstream() {
	local log=$PWD/$1.log

	modprobe -r snd-drender-sim snd-drender snd-hda-intel
	load_driver "$2"
	"${3:-:}"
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

add_simulated_card() {
	cat /root/dumps/*.txt >"$SIM/dump"
	echo probe >"$SIM/control"
}

# QEMU's codec has no jacks, surround, S/PDIF or HDMI.
mixer_test_passes_on_richer_codecs() {
	run_upstream mixer-test snd-drender-sim add_simulated_card
	expect_no_failure mixer-test
	grep -q 'ELD' mixer-test.log
}

pcm_test_does_as_well_as_on_intels_driver() {
	local passed skipped

	run_upstream pcm-test snd-hda-intel
	passed=$PASSED skipped=$SKIPPED
	run_upstream pcm-test snd-drender
	expect_no_failure pcm-test
	((PASSED >= passed && SKIPPED <= skipped)) || fail "$(grep -B 1 SKIP pcm-test.log)"
}

run_cases mixer_test_passes mixer_test_passes_on_richer_codecs \
	pcm_test_does_as_well_as_on_intels_driver
