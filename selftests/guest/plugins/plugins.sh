#!/bin/bash
# SPDX-License-Identifier: MIT
#
# Files in the mount reach plug-in drivers, and come back from them, unchanged.
# The drivers are the host tests' recording ones.

. ../lib.sh

# with_driver KIND OPTIONS
with_driver() {
	export SCRATCH=$PWD TEST_DRIVER=$2
	DAEMON=$(drenderd --background --output "$1:/drivers/$1.so" --format s16 \
		--state "$PWD/state" --mount "$MOUNT" 2>>daemon.log)
}

round_trip() {
	samples noise 14400 1 32767 >input.raw
	with_driver "$@"
	cat input.raw >"$RAW"
	head -c 57600 "$MOUNT/capture,rate=48000,channels=2,format=s16le" >recorded.raw
	stop_daemon
	samples trim <played.raw | cmp - input.raw
	cmp recorded.raw input.raw
}

audio9_start_style() {
	round_trip audio9 's16 duplex'
}

audio9_trigger_style() {
	round_trip audio9 's16 duplex trigger'
}

ahi_mixing_and_timing() {
	round_trip ahi ''
}

ahi_mixing_only() {
	round_trip ahi untimed
}

ahi_neither() {
	round_trip ahi hardware
}

drender_mixer_shows_the_driver() {
	with_driver audio9 ''
	drender mixer >mixer.txt
	grep -q 'outputs\.master' mixer.txt
}

run_cases audio9_start_style audio9_trigger_style ahi_mixing_and_timing \
	ahi_mixing_only ahi_neither drender_mixer_shows_the_driver
