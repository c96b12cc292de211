#!/bin/bash
# SPDX-License-Identifier: MIT
#
# drender mixer, against amixer.

# shellcheck source=selftests/guest/devices/common.sh
. ./common.sh

each_sees_the_other() {
	local category

	hda_only "$@"
	for category in -1 -3; do
		amixer -q set Master 0dB
		drender mixer "$category" -64
		expect_line 'Playback.*\[-4.00dB\] \[on\]' amixer get Master
	done
	amixer -q set Master -- -10dB mute
	expect_line '^-3 line-out +0 +-10.00 .* 0.00 +1.00 +muted' drender mixer -3
	expect_line '"gain": -160' drender mixer line-out --json
	drender mixer line-out unmute
	expect_line '\[-10.00dB\] \[on\]' amixer get Master
	drender ctl speaker off
	expect_line '\[off\]' amixer get Master
}

each_sees_the_other_with_intels_driver() {
	each_sees_the_other snd-hda-intel
}

# snd-dummy's levels go from -45 to 0 dB in steps of 0.3.
categories_and_rounding() {
	local dummy=platform-snd_dummy.0

	hda_only
	modprobe snd-dummy
	wait_until is_listed $dummy
	expect_line '^ 1 microphone +0 .* -45.00 +0.00 +0.31 .*Mic' drender mixer -d $dummy
	expect_line '^ 2 line-in +0 .*Line' drender mixer -d $dummy
	expect_line '^ 3 aux-in +0 .*CD' drender mixer -d $dummy
	drender mixer -d $dummy system -4dB
	expect_line '\[-3.90dB\]' amixer -c 1 get Master
	drender mixer -d $dummy system -4.1dB
	expect_line '\[-4.20dB\]' amixer -c 1 get Master
	drender mixer -d $dummy system 9999
	expect_line '\[0.00dB\]' amixer -c 1 get Master
	not drender mixer -d $dummy headphones 0 2>error
	expect_line 'no channel 0 in category -2' cat error
}

a_laptop_has_a_channel_for_each_output() {
	simulate laptop
	start_discovering
	drender MixVolume 0 -2 0 1 -96
	drender Speaker off
	expect_line '\[-6.00dB\] \[off\]' amixer get Headphone
	expect_line '\[off\]' amixer get Speaker
	expect_line '\[on\]' amixer get 'Dock Line Out'
	expect_line '\[on\]' amixer get Master
	not drender mixer speaker -64 unmute 2>error
	expect_line 'Speaker has a fixed gain' cat error
	expect_line '\[off\]' amixer get Speaker
	drender MixVolume 0 -1 0 0 -64
	expect_line '\[on\]' amixer get Speaker
}

run_cases each_sees_the_other each_sees_the_other_with_intels_driver \
	categories_and_rounding a_laptop_has_a_channel_for_each_output
