# SPDX-License-Identifier: MIT

PACKAGES_BUILD += libasound2-dev

GUEST_CAPTURE_card = $(CAPTURE_NOISE)
GUEST_FILES_card = $(CAPTURE_NOISE):/root/capture.raw \
	selftests/guest/codec/dumps:/root/dumps
# For the debug kernel, which is ten times slower.
TIMEOUT_card := 2400
