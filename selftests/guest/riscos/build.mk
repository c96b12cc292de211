# SPDX-License-Identifier: MIT

GUEST_PLATFORMS_riscos := 6.1 arm64
GUEST_AUDIODEVS_riscos := usb
GUEST_QEMU_ARGS_riscos := -device qemu-xhci -device usb-audio,id=usb0,audiodev=usb
