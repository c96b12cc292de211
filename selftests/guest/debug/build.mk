# SPDX-License-Identifier: MIT

SLOW_TESTS += debug
GUEST_PLATFORMS_debug := debug
TIMEOUT_debug := 5400
GUEST_FILES_debug := selftests/guest/codec/dumps/hdmi.txt:/root/hdmi.txt
# Or enabling the controller runs ACPI's interpreter, which is slow and does not
# survive a failed allocation.
GUEST_APPEND_debug := acpi=noirq
# A probe that hangs would otherwise be silent until the time-out.
GUEST_APPEND_debug += hung_task_panic=1
