#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The kernel's own class 1 and class 2 gadgets, plugged in through usbip.

# shellcheck source=selftests/guest/devices/common.sh
. ./common.sh

GADGETS=/sys/kernel/config/usb_gadget

has_gadget() {
	drender usb | grep '1d6b:0101.*ALSA card' >/dev/null
}

unplug_gadget() {
	local controller

	has_gadget || return 0
	echo 0 >/sys/devices/platform/vhci_hcd.0/detach
	wait_until not has_gadget
	for controller in "$GADGETS"/*/UDC; do
		[ -z "$(cat "$controller")" ] || echo >"$controller"
	done
}

# plug_gadget FUNCTION ATTRIBUTE=VALUE...: the gadget's "c" is the host's output.
plug_gadget() (
	modprobe -a libcomposite "usb_f_$1" usbip-vudc vhci-hcd snd-usb-audio
	[ -d $GADGETS ] || mount -t configfs none /sys/kernel/config
	unplug_gadget
	mkdir "$GADGETS/$1"
	cd "$GADGETS/$1"
	echo 0x1d6b >idVendor
	echo 0x0101 >idProduct
	mkdir strings/0x409 configs/c.1 "functions/$1.0"
	echo "serial $1" >strings/0x409/serialnumber
	for setting in "${@:2}"; do
		echo "${setting#*=}" >"functions/$1.0/${setting%=*}"
	done
	ln -s "functions/$1.0" configs/c.1/
	echo usbip-vudc.0 >UDC
	"$SUITE_DIR/usbip-join"
	wait_until has_gadget
)

# Each setting on one line, with its rates.
settings() {
	drender usb | tr '\n' ' ' | sed 's/ *rates:/,/g; s/Hz/Hz\n/g'
}

class_1() {
	plug_gadget uac1 c_chmask=3 c_ssize=2 c_srate=44100,48000 \
		p_chmask=1 p_ssize=3 p_srate=32000
	expect_line 'USB Audio class 1' drender usb
	expect_line 'playback, PCM, 2 channels, 16 bits in 2 bytes, adaptive, 44100 48000 Hz' settings
	expect_line 'capture, PCM, 1 channel, 24 bits in 3 bytes, asynchronous, 32000 Hz' settings
}

class_2() {
	start_discovering
	plug_gadget uac2 c_chmask=0x3f c_ssize=4 c_srate=48000,96000 \
		p_chmask=3 p_ssize=3 p_srate=44100,88200,192000
	expect_line 'USB Audio class 2' drender usb
	expect_line 'clock source' drender usb
	expect_line 'playback, PCM, 6 channels, 32 bits in 4 bytes, asynchronous, 48000 96000 Hz' settings
	expect_line 'capture, PCM, 2 channels, 24 bits in 3 bytes, asynchronous, 44100 88200 192000 Hz' settings
	expect_line '"rates_from_kernel": true' drender usb --json
	wait_until is_listed usb-1d6b-0101-serial-uac2
	unplug_gadget
	wait_until not is_listed usb-1d6b-0101-serial-uac2
	rmmod vhci-hcd
}

run_cases class_1 class_2
