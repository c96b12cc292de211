#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The worked examples of "The RISC OS Sound System" that need a whole machine.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

EXAMPLE=$SUITE_DIR/example

expect_beep() {
	measure "$1" heard.raw
	expect_between "the length" "$FRAMES" 47900 48100
	expect_between "the peak" "$PEAK" 4990 5010
	expect_between "the pitch" "$HERTZ" 299.5 300.5
}

# beep CHANNELS RATE
beep() {
	load_driver
	start_daemon
	rig record
	drender run "$EXAMPLE" beep "$@"
	stop_daemon
	rig recording >heard.raw
}

mono_beep() {
	beep 1 44100
	expect_beep left
	expect_beep right
}

stereo_beep_is_on_the_left() {
	beep 2 88200
	expect_beep left
	measure right heard.raw
	expect_between "the right peak" "$PEAK" 0 2
}

is_active() {
	[ "$(drender DRenderStatus)" != Inactive. ]
}

drender_off_closes_a_file() {
	load_driver
	start_daemon
	cat /dev/zero >"$MOUNT/x" 2>/dev/null &
	wait_until is_active
	drender DRenderStatus | grep -x 'Active, Pseudodevice, Streaming buffers: 43, filled: [0-9]* Channels: 1. Frequency: 22050. Buffer size: 512'
	drender DRenderOff
	not wait $!
	wait_until not is_active
}

speaker_line() {
	"$EXAMPLE" mixer | grep -- '^-1 '
}

# QEMU's codec has 74 steps of 1 dB, and the lowest is silence.
mix_volume_and_speaker() {
	load_driver
	start_daemon
	drender '*MixVolume' 0 -1 0 0 -64
	amixer get Master | grep -F '[-4.00dB] [on]'
	expect_equal "the speaker" "$(speaker_line)" "-1 0 -1168 0 16 0 -64"
	drender MixVolume 0 -1 0 1
	amixer get Master | grep -F '[-4.00dB] [off]'
	expect_equal "*Speaker" "$(drender Speaker)" off
	drender Speaker On
	amixer -q set Master -- -10dB
	expect_equal "the speaker" "$(speaker_line)" "-1 0 -1168 0 16 0 -160"
}

has_controller() {
	"$EXAMPLE" controllers | grep "$1" >/dev/null
}

start_with_usb() {
	load_driver
	modprobe -a xhci-pci snd-usb-audio
	wait_until has_card 1
	amixer -q -c 1 set 'Audio Output Volume Control' 100% unmute
	DAEMON=$(drenderd --background --state "$PWD/state" 2>>daemon.log)
	wait_until has_controller USB
	samples noise 24000 1 30000 >noise.raw
}

usb_plays_exactly() {
	start_with_usb
	rig record usb
	"$EXAMPLE" usb 48000 <noise.raw
	stop_daemon
	expect_played noise.raw usb
}

audio_chooses_the_controller() {
	start_with_usb
	drender Audio "$("$EXAMPLE" controllers | awk '!/USB/ { print $1 }')"
	drender device | grep '^pci-'
	drender Audio "$("$EXAMPLE" controllers | awk '/USB/ { print $1 }')"
	drender device | grep '^usb-'
}

usb_refuses_a_format_and_reports_unplugging() {
	start_with_usb
	not "$EXAMPLE" usb 44100 </dev/null 2>error
	grep '&81F901 USB[0-9]* cannot play 2 channels of 16 bits in 2 bytes at 44100 Hz' error
	"$EXAMPLE" usb 48000 </dev/zero 2>error &
	wait_until is_playing 1
	rig monitor 'device_del usb0'
	not wait $!
	grep '&81F900' error
}

run_cases mono_beep stereo_beep_is_on_the_left drender_off_closes_a_file \
	mix_volume_and_speaker usb_plays_exactly audio_chooses_the_controller \
	usb_refuses_a_format_and_reports_unplugging
