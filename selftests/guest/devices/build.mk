# SPDX-License-Identifier: MIT

GUEST_PLATFORMS_devices := 6.1 6.12
GUEST_FILES_devices := selftests/guest/codec/dumps:/opt/dumps
GUEST_AUDIODEVS_devices := usb
GUEST_MODULES_devices := snd-dummy usbip-vudc vhci-hcd libcomposite usb_f_uac1 \
	usb_f_uac2 bochs virtio_pci virtio_scsi sr_mod
GUEST_QEMU_ARGS_devices := -device qemu-xhci -device bochs-display,romfile= \
	-blockdev null-co,node-name=blank,size=2048000,read-zeroes=on,read-only=on \
	-device virtio-scsi-pci -device scsi-cd,id=cd0,drive=blank
