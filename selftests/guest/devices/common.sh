# SPDX-License-Identifier: MIT
# shellcheck shell=bash

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

HDA='pci-0000-00-01.0'
SIMULATOR=/sys/kernel/debug/snd-drender-sim

# expect_line PATTERN COMMAND...: it succeeds, and prints a line that matches.
expect_line() {
	local output

	output=$("${@:2}")
	grep -qE -- "$1" <<<"$output" || fail "${*:2} has no '$1' in: $output"
}

is_listed() {
	drender devices | grep "^$1 " >/dev/null
}

is_default() {
	[ "$(drender device 2>/dev/null)" = "$1" ]
}

# The daemon, on whatever cards it finds.
start_discovering() {
	DAEMON=$(drenderd --background --state "$PWD/state" --mount "$MOUNT" \
		2>>daemon.log)
}

has_usb() {
	grep -qs 'QEMU USB Audio' /proc/asound/cards
}

unplug() {
	rig monitor 'device_del u0'
	wait_until not has_usb
}

remove_cards() {
	local module

	! has_usb || unplug
	for module in snd_drender_sim snd_drender snd_hda_intel snd_dummy; do
		[ ! -e "/sys/module/$module" ] || rmmod "$module"
	done
	echo >"/sys/bus/pci/devices/0000:00:01.0/driver_override"
}

# simulate NAME: card 0 is the simulated codec of that dump, and the only card.
simulate() {
	remove_cards
	echo none >/sys/bus/pci/devices/0000:00:01.0/driver_override
	modprobe snd-drender-sim
	cat "/opt/dumps/$1.txt" >"$SIMULATOR/dump"
	echo probe >"$SIMULATOR/control"
	wait_until has_card 0
}

# hda_only [MODULE]: that driver has card 0, and the daemon plays on it.
hda_only() {
	local module=${1:-snd-drender}

	! has_usb || unplug
	if [ -e "$SIMULATOR" ] ||
		[ "$(awk '{ print $2 }' /proc/asound/modules 2>/dev/null)" != "${module//-/_}" ]; then
		remove_cards
	fi
	load_driver "$module"
	start_discovering
	wait_until is_default "$HDA"
}
