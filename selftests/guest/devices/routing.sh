#!/bin/bash
# SPDX-License-Identifier: MIT
#
# Sound between HD Audio and USB, as devices are chosen, pulled out and put back.

# shellcheck source=selftests/guest/devices/common.sh
. ./common.sh

USB='usb-46f4-0002'
FRAMES_IN_20_MS=960

plug() {
	modprobe -a xhci-pci snd-usb-audio
	rig monitor 'device_add usb-audio,id=u0,audiodev=usb'
	wait_until has_card "${1:-1}"
	amixer -q -c "${1:-1}" set 'Audio Output Volume Control' 100% unmute
	wait_until is_listed "$USB"
}

both_cards() {
	hda_only "$@"
	plug
	rig record hda
	rig record usb
}

frames() {
	echo $(($(stat -c %s "$1") / 4))
}

# heard AUDIODEV: leaves AUDIODEV.raw.
heard() {
	rig recording "$1" | samples trim >"$1.raw"
}

# has_played CARD FRAMES: since the card was opened.
has_played() {
	local name value

	while read -r name _ value; do
		[ "$name" != hw_ptr ] || return $((value < $2))
	done <"/proc/asound/card$1/pcm0p/sub0/status"
	false
}

# place FILE FRAME: where the frames from there on are in the sound.
place() {
	dd if="$1" of=piece.raw bs=4 skip="$2" count=64 2>/dev/null
	samples find piece.raw <sound.raw
}

# expect_handover FROM TO: the first gave the sound's start, the second its end.
# Either may fade, so their exact parts leave out 20 ms at the join.
expect_handover() {
	local first second

	sleep 0.2
	heard "$1"
	heard "$2"
	first=$(frames "$1.raw") second=$(frames "$2.raw")
	cmp -n $(((first - FRAMES_IN_20_MS) * 4)) "$1.raw" sound.raw
	cmp <(tail -c $(((second - FRAMES_IN_20_MS) * 4)) "$2.raw") \
		<(tail -c $(((second - FRAMES_IN_20_MS) * 4)) sound.raw)
	echo "$((first + second - $(frames sound.raw))) frames repeated from $1 to $2"
	expect_between "the frames repeated" \
		$((first + second - $(frames sound.raw))) \
		-$FRAMES_IN_20_MS $FRAMES_IN_20_MS
}

# Clock ticks of CPU time, and context switches, in all the daemon's threads.
daemon_work() {
	awk '{ printf "%d ", $14 + $15 }' "/proc/$DAEMON/stat"
	awk '/ctxt_switches/ { sum += $2 } END { print sum }' "/proc/$DAEMON"/task/*/status
}

both_are_listed_and_play_at_once() {
	both_cards
	expect_line "^$HDA +default +default +hw:0,0 " drender devices
	expect_line "^$USB +yes +- +hw:1,0 +QEMU USB Audio" drender devices
	expect_line '"kind": "usb"' drender devices --json
	expect_line "$USB" cat "$MOUNT/devices"
	expect_line '^USB[0-9]+: 46f4:0002 QEMU USB Audio.*ALSA card 1' drender usb
	expect_line 'playback, PCM, 2 channels, 16 bits in 2 bytes' drender usb
	expect_line '^-1 speaker .* Audio Output Volume Control' drender mixer -d "$USB"

	samples noise 24000 1 30000 >one.raw
	samples noise 24000 2 30000 >two.raw
	cat one.raw >"$RAW" &
	cat two.raw >"$RAW,device=$USB"
	wait $!
	sleep 0.2
	expect_played one.raw hda
	expect_played two.raw usb
}

# switch FROM TO ID
switch() {
	rig record hda
	rig record usb
	samples noise 48000 3 30000 >sound.raw
	cat sound.raw >"$RAW" &
	sleep 0.4
	drender device "$3"
	wait $!
	expect_handover "$1" "$2"
}

switch_carries_on() {
	both_cards
	switch hda usb "$USB"
	switch usb hda "$HDA"
}

switch_carries_on_with_intels_driver() {
	both_cards snd-hda-intel
	switch hda usb "$USB"
}

falls_back_and_returns() {
	local writer before after stopped resumed

	both_cards
	drender device "$USB"
	samples noise 192000 4 30000 >sound.raw
	cat sound.raw >"$RAW" &
	writer=$!
	wait_until has_played 1 24000
	unplug
	wait_until has_played 0 9600
	is_default "$HDA"
	heard usb
	heard hda
	stopped=$(frames usb.raw)
	resumed=$(($(place hda.raw 2400) - 2400))
	echo "USB stopped at frame $stopped, and HDA went on from $resumed"
	expect_between "the frames skipped" $((resumed - stopped)) \
		-$FRAMES_IN_20_MS $FRAMES_IN_20_MS

	read -ra before < <(daemon_work)
	sleep 0.5
	read -ra after < <(daemon_work)
	expect_between "CPU ticks in 0.5 s" $((after[0] - before[0])) 0 5
	expect_between "wake-ups in 0.5 s" $((after[1] - before[1])) 0 100

	rig record usb
	plug
	wait_until is_default "$USB"
	wait "$writer"
	sleep 0.2
	heard usb
	cmp <(tail -c 96000 usb.raw) <(tail -c 96000 sound.raw)
}

id_and_choice_survive_renumbering() {
	both_cards
	drender device "$USB"
	drender save
	stop_daemon
	unplug
	modprobe snd-dummy
	start_discovering
	is_default "$HDA"
	plug 2
	wait_until is_default "$USB"
}

starts_with_no_card() {
	remove_cards
	start_discovering
	samples noise 9600 5 30000 >sound.raw
	not cp sound.raw "$RAW" 2>error
	expect_line 'No such device' cat error
	load_driver
	wait_until is_default "$HDA"
	rig record hda
	cat sound.raw >"$RAW"
	sleep 0.2
	expect_played sound.raw hda
}

run_cases starts_with_no_card both_are_listed_and_play_at_once \
	switch_carries_on falls_back_and_returns \
	id_and_choice_survive_renumbering switch_carries_on_with_intels_driver
