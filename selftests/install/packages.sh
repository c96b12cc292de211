#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The Debian packages.  The guest suite "systemd" boots and uses them.

. selftests/install/tap.sh

lintian_finds_no_error() {
	lintian --allow-root --fail-on error build/deb/*.changes
}

dkms_builds_for_both_kernels() {
	local series

	[ -s build/debian/root.tar ] || skip "debootstrap needs root"
	for series in 6.1 6.12; do
		grep -E "^drender/.*, $series\..*: installed" build/debian/dkms-status
	done
}

run_cases lintian_finds_no_error dkms_builds_for_both_kernels
