# SPDX-License-Identifier: MIT

SLOW_TESTS += systemd
GUEST_PLATFORMS_systemd := 6.1 6.12
GUEST_APPEND_systemd := rdinit=/boot-debian systemd.show_status=0
GUEST_FILES_systemd := build/debian/root.tar:/root.tar \
	selftests/guest/systemd/boot-debian:/boot-debian
GUEST_MODULES_systemd := autofs4
TIMEOUT_systemd := 1800
