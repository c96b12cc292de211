#!/bin/bash
# SPDX-License-Identifier: MIT
#
# What the filesystem needs a whole machine to show.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

as_nobody() {
	setpriv --reuid 65534 --regid 65534 --clear-groups "$@"
}

is_running() {
	"$@" grep -q state=running "$MOUNT/status"
}

# Goes through freezing every process and thawing it, and no further.
sleep_briefly() {
	grep -q cgroup2 /proc/mounts || mount -t cgroup2 none /sys/fs/cgroup
	echo freezer >/sys/power/pm_test
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	echo 2000 >/sys/power/pm_freeze_timeout
	drender-sleep pre
	echo freeze >/sys/power/state
	drender-sleep post
}

a_paced_writer_lets_the_machine_sleep() {
	[ -e /sys/power/pm_test ] || skip "the kernel has no pm_test"
	load_driver
	start_daemon
	samples noise 144000 1 12000 >in.raw
	rig record
	cat in.raw >"$RAW" &
	writer=$!
	cat "$MOUNT/monitor" >/dev/null &
	wait_until grep -q 'kind=play state=running' "$MOUNT/status"
	sleep_briefly
	wait "$writer"
	kill -0 $!
	expect_equal "the reader's cgroup" "$(cat /proc/$!/cgroup)" "$(cat /proc/$$/cgroup)"
	# QEMU's codec still holds the last few milliseconds.
	sleep 0.1
	expect_played in.raw
}

an_ordinary_user_has_a_mount_of_their_own() {
	local MOUNT="$PWD/my mount" before

	chmod u+s "$(command -v fusermount3)"
	mkdir "$MOUNT"
	chown -R nobody .
	export DRENDER_SOCKET=$PWD/socket
	DAEMON=$(as_nobody drenderd --background --no-cards --output wav:out.wav \
		--state state --mount "$MOUNT" 2>>daemon.log)
	not test -e "$MOUNT/status"

	before=$(pidof drenderfs)
	kill -KILL "$before"
	wait_until not test -e "/proc/$before"
	wait_until as_nobody test -e "$MOUNT/status"
	expect_equal "the number of mounts" "$(grep -c drenderfs /proc/mounts)" 1

	samples noise 96000 1 12000 | tee in.raw |
		as_nobody tee "$MOUNT/${RAW##*/}" >/dev/null &
	wait_until is_running as_nobody
	[ ! -e /sys/power/pm_test ] || sleep_briefly
	wait $!
	stop_daemon
	tail -c +45 out.wav | samples trim | cmp - in.raw
	not as_nobody touch "$MOUNT/x"
}

the_decoder_works_in_its_sandbox() {
	load_driver
	start_daemon
	rig record
	cp /root/noise.flac "$MOUNT/"
	# QEMU's codec still holds the last few milliseconds.
	sleep 0.1
	expect_played /root/noise.raw
}

run_cases a_paced_writer_lets_the_machine_sleep \
	an_ordinary_user_has_a_mount_of_their_own the_decoder_works_in_its_sandbox
