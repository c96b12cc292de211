#!/bin/bash
# SPDX-License-Identifier: MIT
#
# Allocations of the probe fail, one at a time.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

DEVICE=0000:00:01.0
DRIVER=/sys/bus/pci/drivers/snd-drender
SIM=/sys/kernel/debug/snd-drender-sim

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

# When ALSA's core cannot register a PCM's capture device, it leaves the playback
# device registered, and snd_card_free() waits for that for ever.
spare_pcm_registration() {
	local bounds

	mapfile -t bounds < <(grep -F '[snd_pcm]' /proc/kallsyms | sort |
		grep -A 1 -w snd_pcm_dev_register)
	expect_equal "the symbols found" "${#bounds[@]}" 2
	set_fault reject-start "0x${bounds[0]%% *}"
	set_fault reject-end "0x${bounds[1]%% *}"
}

# A failed snd_card_new() keeps its number for good, so ours need not be card 0.
card_number() {
	compgen -G '/dev/snd/controlC*' | grep -o '[0-9]*$'
}

# fail_every STRIDE RESET TEXT FILE: after RESET, writing TEXT to FILE probes.
fail_every() {
	local nth=1 tries=0 refusals=0 status=0

	while ((status == 0)); do
		"$2"
		[ -z "$(card_number)" ] || fail "try $tries left a card behind"
		"$SUITE_DIR/fail-nth" "$nth" "$3" "$4" || status=$?
		[ -n "$(card_number)" ] || refusals=$((refusals + 1))
		nth=$((nth + $1)) tries=$((tries + 1))
	done
	echo "$((tries - 1)) allocations failed, and $refusals of them ended the probe"
	expect_equal "the last status" "$status" 1
	((refusals >= 10)) || fail "the failures did not reach the probe"
}

unbind() {
	[ ! -e "$DRIVER/$DEVICE" ] || echo "$DEVICE" >"$DRIVER/unbind"
}

# fail_on_the_controller DEPTH STRIDE
fail_on_the_controller() {
	load_driver
	fail_within "$1"
	spare_pcm_registration
	fail_every "$2" unbind "$DEVICE" "$DRIVER/bind"
	expect_exact_playback -D "hw:$(card_number)"
	rmmod snd-drender
}

each_of_the_drivers_allocations_fails() {
	fail_on_the_controller 6 1
}

# There are over a thousand, mostly for sysfs and debugfs.
a_sample_of_those_beneath_it_fails() {
	fail_on_the_controller 32 23
}

load_dump() {
	echo remove >"$SIM/control"
	echo "$(</root/hdmi.txt)" >"$SIM/dump"
}

# QEMU's codec has no jacks and no digital PCMs.
allocations_fail_on_a_display_codec() {
	modprobe snd-drender-sim
	unbind
	fail_within 6
	fail_every 1 load_dump probe "$SIM/control"
	has_control 'HDMI/DP,pcm=8 Jack'
	has_control ELD
	rmmod snd-drender-sim snd-drender
}

# The last case may use up card 0, so it also ends the suite.
run_cases each_of_the_drivers_allocations_fails \
	allocations_fail_on_a_display_codec a_sample_of_those_beneath_it_fails
