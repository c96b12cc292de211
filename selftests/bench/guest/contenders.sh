# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034
#
# How each contender is started.  All run with their default buffering.
#
#   DRIVER      the card's module
#   SERVERS     process names, the mixer first
#   WINDOW      seconds to count for: many of its cycles
#   PLAY        a shell command that plays the WAV file $1
#   LIVE        the same with a 5 ms queue, if it takes part in that row

DRIVER=snd-hda-intel
SERVERS=
WINDOW=4
LIVE=
MOUNT=/DRender:
export XDG_RUNTIME_DIR=/run

start_drender() {
	SERVERS='drenderd drenderfs'
	WINDOW=12
	PLAY="cat \$1 >$MOUNT/x"
	LIVE="chrt -f 10 live <\$1"
	LIVE_FILE="chrt -f 10 cat \$1 >$MOUNT/latency=5"
	drenderd --output alsa:hw:0 --rate 48000 --state /tmp/state \
		--mount $MOUNT &
	wait_until test -e $MOUNT/ctl
}

start_pipewire() {
	SERVERS='pipewire wireplumber'
	PLAY="pw-play \$1"
	# One quantum plays while the next is made.
	LIVE="chrt -f 10 pw-play --latency 120 \$1"
	# These need logind, D-Bus or udev.
	sed -i /bluetooth.lua/d /usr/share/wireplumber/wireplumber.conf
	sed -i /_monitor.enable/d /usr/share/wireplumber/main.lua.d/90-*
	sed -i 's/\(flatpak-portal"\] =\) true/\1 false/' \
		/usr/share/wireplumber/main.lua.d/50-*
	pipewire &
	wait_until test -e /run/pipewire-0
	wireplumber &
}

start_pulseaudio() {
	SERVERS=pulseaudio
	PLAY="paplay \$1"
	pulseaudio &
	wait_until test -e /run/pulse/native
}

start_pulsetimer() {
	start_pulseaudio
	WINDOW=8
}

start_sndiod() {
	SERVERS=sndiod
	PLAY="aucat -i \$1"
	echo 'sndiod:x:100:0::/:/bin/false' >>/etc/passwd
	chmod 666 /dev/snd/*
	sndiod -r 48000 -f rsnd/0
}

start_dmix() {
	PLAY="aplay -q -D plug:dmix \$1"
	echo 'audio:x:29:' >>/etc/group
}

[ "$CONTENDER" != drender ] || DRIVER=snd-drender
