#!/bin/sh
# SPDX-License-Identifier: MIT
#
# What "make demo" runs in the guest.

set -e

step() {
	printf '\n# %s\n' "$1"
	shift
	for command; do
		printf '$ %s\n' "$command"
		eval "$command"
	done
}

step 'Load the driver.' \
	'modprobe snd-drender' \
	'aplay -l' \
	'amixer set Master 100% unmute'
step 'Start the daemon, which mounts the filesystem.' \
	'drenderd --background --rate 48000 --mount /DRender:'
step 'Sound is a file.' \
	'cat tune.wav > /DRender:/tune'
step 'Turn it down, and up again.' \
	'amixer -q set Master 30%' \
	'cp tune.wav /DRender:/' \
	'amixer -q set Master 100%'
step 'Two writers at once sing a round.' \
	'cat round.wav > /DRender:/voice & sleep 3' \
	'cat round.wav > /DRender:/voice & sleep 1' \
	'drender status' \
	'wait'
