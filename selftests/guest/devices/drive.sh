#!/bin/bash
# SPDX-License-Identifier: MIT
#
# drender cd on QEMU's SCSI drive, which can hold only a data disc.

# shellcheck source=selftests/guest/devices/common.sh
. ./common.sh

find_drive() {
	modprobe -a virtio_pci virtio_scsi sr_mod
	wait_until test -b /dev/sr0
}

data_disc_is_listed_and_refused() {
	find_drive
	expect_line '^QEMU QEMU CD-ROM .*: disc loaded' drender cd identify
	expect_line '^ +1 +0 +1000 .* data' drender cd contents
	not drender cd read 0 1 >blocks 2>error
	expect_line 'holds data' cat error
}

tray_obeys_the_lock() {
	find_drive
	drender cd lock
	not drender cd eject 2>error
	expect_line 'locked' cat error
	drender cd unlock
	drender cd eject
	expect_line 'tray open' drender cd identify
	not drender cd contents 2>error
	expect_line 'no disc' cat error
	drender cd close
	expect_line 'disc loaded' drender cd identify
}

run_cases data_disc_is_listed_and_refused tray_obeys_the_lock
