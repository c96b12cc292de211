# SPDX-License-Identifier: MIT
$(call fuzz_target,usb,lib/usb/descriptors.c lib/usb/device.c lib/usb/stream.c \
	common/error.c)
