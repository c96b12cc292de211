# SPDX-License-Identifier: MIT

GUEST_CAPTURE_main = $(CAPTURE_NOISE)
GUEST_FILES_main = $(CAPTURE_NOISE):/root/capture.raw
GUEST_FILES_main += $(B)/bench/bin/live:/usr/bin/live
# For the debug kernel, which is ten times slower.
TIMEOUT_main := 3600
