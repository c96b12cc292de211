#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The packages on a clean Debian, under systemd.  The cases run in order.

# shellcheck source=../lib.sh
. ../lib.sh

MOUNT=/run/drender/fs
RAW=$MOUNT/${RAW##*/}
CONTROLLER=0000:00:01.0

if [ ! -d /run/systemd/system ]; then
	ktap_print_header
	ktap_skip_all "debootstrap needs root"
	exit "$KSFT_SKIP"
fi

pid_of() {
	systemctl show --property MainPID --value "$@"
}

# as USER COMMAND...: with no login and no environment, as under cron.
as() {
	setpriv --reuid "$1" --regid "$1" --init-groups env -i "${@:2}"
}

card_driver() {
	basename "$(readlink /sys/bus/pci/devices/$CONTROLLER/driver)"
}

has_output() {
	drender status | grep -v 'Output: none' | grep Output >/dev/null
}

card_is_free() {
	grep -q closed /proc/asound/card0/pcm0p/sub0/status
}

has_played() {
	drender status --json | awk -v frames="$1" \
		'/"position"/ && $2 + 0 > frames { found = 1 } END { exit !found }'
}

make_noise() {
	chmod 755 .
	samples noise "$1" 1 20000 >noise.raw
	rig record
}

# expect_exact USER: that user's half second through the mount.
expect_exact() {
	make_noise 24000
	as "$1" cp noise.raw "$RAW"
	wait_until card_is_free
	expect_played noise.raw
}

# Both ends of noise.raw were heard, and all of it but at most FRAMES.
expect_carried_on() {
	wait_until card_is_free
	rig recording >heard.raw
	head -c 40000 noise.raw >start.raw
	tail -c 40000 noise.raw >end.raw
	samples find start.raw <heard.raw
	samples find end.raw <heard.raw
	expect_between "frames missed" \
		$((($(stat -c %s noise.raw) - $(od -An -v -tx4 -w4 heard.raw |
			grep -cv 00000000) * 4) / 4)) "-$1" "$1"
}

it_starts_at_boot_and_takes_no_card() {
	systemctl is-active drender drender-fs
	systemd-analyze verify --man=no /lib/systemd/system/drender*.service
	wait_until has_card 0
	expect_equal "the driver" "$(card_driver)" snd_hda_intel
	aplay -L | grep -x drender
	not grep -rE '!default|pcm\.default' /etc/alsa/conf.d/*drender*
	useradd -m -G audio player
	useradd -m -G audio,drender-capture listener
	useradd -m stranger
	amixer -q set Master 0dB unmute
	wait_until has_output
	expect_exact player
}

neither_service_is_privileged() {
	local unit pid

	for unit in drender drender-fs; do
		pid=$(pid_of $unit)
		expect_equal "the user of $unit" "$(stat -c %U "/proc/$pid")" drender
		grep -E '^CapEff:\s+0+$' "/proc/$pid/status"
		grep -E '^NoNewPrivs:\s+1' "/proc/$pid/status"
	done
	systemd-analyze security --threshold=30 drender.service | tail -n 1
}

the_main_job_runs_on_the_dkms_module() {
	modinfo -n snd-drender | grep updates/dkms
	mkdir -p /etc/drender/bind
	touch /etc/drender/bind/$CONTROLLER
	echo 1 >/sys/bus/pci/devices/$CONTROLLER/remove
	echo 1 >/sys/bus/pci/rescan
	udevadm settle
	wait_until has_card 0
	expect_equal "the driver" "$(card_driver)" snd-drender
	amixer -q set Master 0dB unmute
	wait_until has_output
	expect_exact player

	amixer -q set Master mute
	cp noise.raw "$RAW"
	expect_equal "muted bytes" "$(rig recording | samples trim | wc -c)" 0
	amixer -q set Master unmute
}

groups_decide_who_plays_and_records() {
	make_noise 4800
	not as stranger cp noise.raw "$RAW"
	not as stranger drender play --raw noise.raw
	not as player head -c 4 $MOUNT/capture
	not as player drender record -m -t 0.1 /dev/null
	as listener head -c 4 $MOUNT/capture >/dev/null
	as listener drender record -m -t 0.1 /dev/null
	wait_until card_is_free
	rig record
	as player aplay -q -D drender -f dat noise.raw
	wait_until card_is_free
	expect_played noise.raw
}

# Prints the real-time threads of a daemon that is playing.
count_real_time_threads() {
	cat /dev/zero >"$RAW" &
	wait_until is_playing
	cat "/proc/$(pid_of drender)"/task/*/stat | awk '$41 == 1' | wc -l
	kill $!
	wait_until card_is_free
}

it_is_real_time_and_works_without() {
	expect_between "real-time threads" "$(count_real_time_threads)" 1 4
	mkdir /run/systemd/system/drender.service.d
	printf '[Service]\nLimitRTPRIO=0\n' >/run/systemd/system/drender.service.d/x.conf
	systemctl daemon-reload
	systemctl restart drender
	expect_equal "real-time threads" "$(count_real_time_threads)" 0
	expect_exact player
	rm -r /run/systemd/system/drender.service.d
	systemctl daemon-reload
	systemctl restart drender
}

settings_outlast_a_restart() {
	drender defaults -n 20
	drender save
	systemctl restart drender
	drender defaults | grep 'Num buffers: 20'
}

a_writer_outlives_the_daemon() {
	local mount

	mount=$(pid_of drender-fs)
	make_noise 192000
	cat noise.raw >"$RAW" &
	wait_until has_played 48000
	kill -KILL "$(pid_of drender)"
	wait $!
	expect_carried_on 24000
	expect_equal "the mount's process" "$(pid_of drender-fs)" "$mount"
}

the_mount_comes_back_unheard() {
	make_noise 96000
	drender play -r 48000 -c 2 -f s16le noise.raw &
	wait_until has_played 4800
	kill -KILL "$(pid_of drender-fs)"
	wait $!
	wait_until card_is_free
	expect_played noise.raw
	wait_until test -e $MOUNT/status

	systemctl stop drender-fs
	not cp noise.raw "$RAW"
	expect_equal "the folder beneath" "$(ls -A $MOUNT)" ""
	systemctl start drender-fs
	expect_exact player
}

# A service that has a root of its own, and the recipe's one bind mount.
a_container_plays_across_a_restart() {
	make_noise 24000
	mkdir -p /srv/box/usr
	ln -s usr/bin usr/lib usr/lib64 /srv/box/
	cp noise.raw /srv/box/
	mkfifo -m 666 /srv/box/go
	systemd-run --quiet --wait -p RootDirectory=/srv/box -p User=player \
		-p BindReadOnlyPaths=/usr -p BindPaths=/run/drender -p PrivateNetwork=yes \
		sh -c "cat /go; cat /noise.raw >$RAW" &
	{ systemctl restart drender drender-fs; } >/srv/box/go
	wait $!
	wait_until card_is_free
	expect_played noise.raw
}

a_sandboxed_service_plays() {
	make_noise 24000
	cp noise.raw /opt/
	systemd-run --quiet --wait -p DynamicUser=yes -p SupplementaryGroups=audio \
		-p ReadWritePaths="$MOUNT" cp /opt/noise.raw "$RAW"
	wait_until card_is_free
	expect_played noise.raw
}

it_sleeps_while_cat_is_playing() {
	make_noise 480000
	cat noise.raw >"$RAW" &
	wait_until has_played 24000
	systemctl suspend
	wait_until grep -qx 1 /sys/power/suspend_stats/success
	kill -0 $!
	wait $!
	expect_equal "failed suspends" "$(</sys/power/suspend_stats/fail)" 0
	expect_carried_on 24000
}

the_user_units_work() {
	local uid

	uid=$(id -u player)
	systemctl stop drender drender-fs
	mkdir -p /run/systemd/system/user@.service.d
	printf '[Service]\nEnvironment=XDG_RUNTIME_DIR=/run/user/%%i\n' \
		>/run/systemd/system/user@.service.d/no-pam-systemd.conf
	systemctl daemon-reload
	systemctl start "user@$uid"
	set -- as player XDG_RUNTIME_DIR="/run/user/$uid" systemctl --user
	not "$@" is-active drender
	"$@" enable --now drender
	wait_until as player test -e "/run/user/$uid/drender/fs/status"
	RAW=/run/user/$uid/drender/fs/${RAW##*/} expect_exact player
	"$@" disable --now drender drender-fs
	not grep DRender: /proc/mounts
	systemctl stop "user@$uid"
}

it_purges_and_installs_while_running() {
	systemctl start drender drender-fs
	dpkg --purge drender
	not grep DRender: /proc/mounts
	not test -e /run/drender -o -e /var/lib/drender
	dpkg --install /opt/debs/drender_*.deb
	systemctl is-enabled drender drender-fs drender-sleep
	expect_exact player
}

run_cases it_starts_at_boot_and_takes_no_card neither_service_is_privileged \
	the_main_job_runs_on_the_dkms_module groups_decide_who_plays_and_records \
	it_is_real_time_and_works_without settings_outlast_a_restart \
	a_writer_outlives_the_daemon the_mount_comes_back_unheard \
	a_container_plays_across_a_restart a_sandboxed_service_plays \
	it_sleeps_while_cat_is_playing \
	the_user_units_work it_purges_and_installs_while_running
