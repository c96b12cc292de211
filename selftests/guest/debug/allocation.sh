#!/bin/bash
# SPDX-License-Identifier: MIT
#
# Allocations of the probe fail, one at a time.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

DEVICE=0000:00:01.0
DRIVER=/sys/bus/pci/drivers/snd-drender

FAULTS=(/sys/kernel/debug/failslab /sys/kernel/debug/fail_page_alloc)

set_fault() {
	echo "$2" | tee "${FAULTS[@]/%//$1}" >/dev/null
}

# Only an allocation with the driver among its last DEPTH callers will count.
fail_within() {
	local size start

	read -r _ size _ _ _ start _ < <(grep '^snd_drender ' /proc/modules)
	set_fault ignore-gfp-wait N
	set_fault verbose 0
	set_fault stacktrace-depth "$1"
	set_fault require-start "$start"
	set_fault require-end "$(printf '%#x' $((start + size)))"
	echo 0 >"${FAULTS[1]}/min-order"
}

# fail_every STRIDE
fail_every() {
	local nth=1 tries=0 refusals=0 status=0

	while ((status == 0)); do
		[ ! -e "$DRIVER/$DEVICE" ] || echo "$DEVICE" >"$DRIVER/unbind"
		not has_card || fail "try $tries left a card behind"
		"$SUITE_DIR/fail-nth" "$nth" "$DEVICE" "$DRIVER/bind" || status=$?
		[ -e "$DRIVER/$DEVICE" ] || refusals=$((refusals + 1))
		nth=$((nth + $1)) tries=$((tries + 1))
	done
	echo "$((tries - 1)) allocations failed, and $refusals of them ended the probe"
	expect_equal "the last status" "$status" 1
	((refusals >= 10)) || fail "the failures did not reach the probe"

	expect_exact_playback
	rmmod snd-drender
}

each_of_the_drivers_allocations_fails() {
	load_driver
	fail_within 6
	fail_every 1
}

# There are thousands, mostly for sysfs and debugfs.
a_sample_of_those_beneath_it_fails() {
	load_driver
	fail_within 32
	fail_every 53
}

run_cases each_of_the_drivers_allocations_fails a_sample_of_those_beneath_it_fails
