#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The main job: what is written to DRender: comes out of the sound card.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

begin() {
	load_driver
	[ ! -e /sys/module/snd_hda_intel ] || fail "snd-hda-intel is loaded"
	start_daemon
	rig record
}

# The card holds the last frames for a moment after it has fetched them.
let_the_card_empty() {
	sleep 0.1
}

expect_exact() {
	begin
	samples noise "$1" 1 32767 >noise.raw
	cat noise.raw >"$RAW"
	let_the_card_empty
	expect_played noise.raw
}

five_seconds_are_bit_exact() {
	expect_exact 240000
}

one_millisecond_is_bit_exact() {
	expect_exact 48
}

close_waits_for_the_sound() {
	local start

	begin
	samples noise 48000 1 32767 >noise.raw
	start=$(milliseconds)
	cat noise.raw >"$RAW"
	# QEMU fetches 20 ms ahead.
	expect_between "the time to write 1 s" $(($(milliseconds) - start)) 960 1300
}

level_with() {
	amixer -q set Master "$@"
	rig record
	cat noise.raw >"$RAW"
	let_the_card_empty
	rig recording >level.raw
	[ -s level.raw ] || fail "the card did not run"
	measure left level.raw
}

# QEMU's 74 steps are linear, whatever dB scale its codec declares.
amixer_sets_the_level() {
	local full

	begin
	samples noise 9600 1 20000 >noise.raw
	level_with 74 unmute
	full=$RMS
	level_with 37
	expect_between "the level at step 37" \
		"$(awk "BEGIN { print $RMS / $full }")" 0.49 0.51
	level_with 74 mute
	expect_equal "the muted peak" "$PEAK" 0
	level_with unmute
	expect_equal "the unmuted level" "$RMS" "$full"
}

aplay_works_on_the_card() {
	load_driver
	samples noise 48000 2 32767 >noise.raw
	rig record
	play noise.raw
	expect_played noise.raw
	play noise.raw -D default
	rig recording >default.raw
	measure left default.raw
	expect_between "the length through ALSA's default" "$FRAMES" 47990 48010
}

arecord_is_bit_exact() {
	load_driver
	amixer -q set Capture 100% cap
	arecord -q -D hw:0 -f dat -t raw -d 2 heard.raw
	expect_equal "the size" "$(stat -c %s heard.raw)" 384000
	samples find heard.raw </root/capture.raw >/dev/null
}

run_cases five_seconds_are_bit_exact one_millisecond_is_bit_exact \
	close_waits_for_the_sound amixer_sets_the_level \
	aplay_works_on_the_card arecord_is_bit_exact
