#!/bin/bash
# SPDX-License-Identifier: MIT
#
# An hour of writers that come, go and die, beside one that must not notice.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

# The reference has the left channel to itself, and the load has the right.
DURATION=${DURATION:-3600}
OPENS=$((DURATION * 10000 / 3600))
REFERENCE=($((DURATION * 48000)) 1 32000)
RATES=(8000 11025 22050 22222 32000 44100 48000 88200 96000)
FORMATS=(s16le s16be s32le s32be)
ALLOWED_GROWTH_KB=512

# Read as either width, the left channel of these stays silent.
make_load() {
	samples noise 1500 2 32767 | samples only right >s16.raw
	printf '\0\0\0\0%.4s' $(seq 1001 2500) >s32.raw
	samples noise 96000 3 32767 | samples only right >long.raw
}

random_name() {
	NAME=$MOUNT/rate=${RATES[RANDOM % ${#RATES[@]}]},channels=2,format=$1
	NAME+=,volume=-$((RANDOM % 20)),latency=$((20 + RANDOM % 500))
}

open_once() {
	local format=${FORMATS[RANDOM % ${#FORMATS[@]}]}

	random_name "$format"
	case $((RANDOM % 8)) in
	0)
		random_name s16le
		not timeout --foreground -s KILL "0.$((1 + RANDOM % 3))" \
			cat long.raw >"$NAME"
		;;
	1) not cp s16.raw "$MOUNT/rate=$RANDOM,format=none" 2>/dev/null ;;
	2) : >"$NAME" ;;
	3) cat "$MOUNT/status" >/dev/null ;;
	*) cat "${format:0:3}.raw" >"$NAME" ;;
	esac
}

# run_load FIRST LAST: these opens, spread evenly over the time.
run_load() {
	local open ahead

	for ((open = $1; open < $2; open++)); do
		open_once
		ahead=$((START + open * DURATION * 990 / OPENS - $(milliseconds)))
		((ahead < 1000)) || sleep 1
	done
}

play_at() {
	cat "$2" >"$MOUNT/rate=$1,channels=2,format=s16le"
}

play_many_rates_at_once() {
	local rate writers=()

	for ((rate = 40001; rate < 40007; rate++)); do
		play_at "$rate" long.raw &
		writers+=($!)
	done
	wait "${writers[@]}"
}

# The daemon keeps the filters of the last two rates, and they vary in size.
settle() {
	play_at 12000 s16.raw
	play_at 24000 s16.raw
	sleep 0.5
}

drain_recording() {
	while [ ! -e finished ]; do
		sleep 5
		rig recording
	done
}

# usage_of PID: descriptors, mappings and private kilobytes.
usage_of() {
	local descriptors=("/proc/$1/fd/"*)

	echo "${#descriptors[@]}" "$(grep -c memfd "/proc/$1/maps")" \
		"$(awk '/^RssAnon/ { print $2 }' "/proc/$1/status")"
}

# expect_no_growth NAME BEFORE AFTER
expect_no_growth() {
	local before after

	echo "$1: descriptors, rings and kilobytes went from $2 to $3"
	read -ra before <<<"$2"
	read -ra after <<<"$3"
	expect_equal "$1's descriptors and rings" "${after[*]:0:2}" "${before[*]:0:2}"
	expect_between "$1's memory" "${after[2]}" 0 $((before[2] + ALLOWED_GROWTH_KB))
}

an_hour_under_load() {
	local judge reference filesystem daemon_before filesystem_before

	RANDOM=1
	load_driver
	start_daemon
	filesystem=$(pidof drenderfs)
	make_load
	rig record
	drain_recording | samples follow "${REFERENCE[@]}" &
	judge=$!
	samples noise "${REFERENCE[@]}" | samples only left >"$RAW" &
	reference=$!

	START=$(milliseconds)
	run_load 0 $((OPENS / 10))
	settle
	daemon_before=$(usage_of "$DAEMON")
	filesystem_before=$(usage_of "$filesystem")
	play_many_rates_at_once
	run_load $((OPENS / 10)) "$OPENS"
	settle
	kill -0 "$reference" || fail "the reference ended before the load"
	expect_no_growth drenderd "$daemon_before" "$(usage_of "$DAEMON")"
	expect_no_growth drenderfs "$filesystem_before" "$(usage_of "$filesystem")"

	wait "$reference"
	sleep 0.1
	touch finished
	wait "$judge"
	not grep underrun daemon.log
}

run_cases an_hour_under_load
