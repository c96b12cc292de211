#!/bin/bash
# SPDX-License-Identifier: MIT
#
# rows.sh CONTENDER ROW...: measures in the guest, where one instruction takes
# one nanosecond.  Each row saves ROW.txt, with a name and a figure on each line.

# Rows are called by name, and the contender sets the other variables.
# shellcheck disable=SC2317,SC2153

CONTENDER=$1
shift
# shellcheck disable=SC1091
. "${0%/*}/contenders.sh"

STATUS=/proc/asound/card0/pcm0p/sub0/status
TRIALS=10
LEVEL=16000

fail() {
	echo "$CONTENDER: $*" >&2
	exit 1
}

wait_until() {
	local deadline=$((SECONDS + 60))

	until "$@"; do
		((SECONDS < deadline)) || fail "gave up waiting for: $*"
		sleep 0.05
	done
}

card_is() {
	grep -q "$1" "$STATUS"
}

only_for_us() {
	[ "$CONTENDER" = drender ] || exit 0
}

mean() {
	awk '{ sum += $1 } END { if (NR) print sum / NR }'
}

# play FILE [COMMAND]
play() {
	sh -c "exec ${2:-$PLAY}" sh "$1" &
}

stop_players() {
	jobs -p >players
	xargs kill <players || :
	wait
} 2>/dev/null

# From here on, frame n of the recording is the card's frame n.
record_from_closed() {
	wait_until card_is closed
	rig record
}

keep_card_running() {
	record_from_closed
	sound 48000 60 0 0 >silence.wav
	play silence.wav
	wait_until card_is RUNNING
	sleep 2
}

# Trials start at different points of the contenders' cycles, and are spread
# evenly over the card's 1 ms step so that it averages out.
pause_for_trial() {
	export PHASE_US=$(($1 * 1000 / TRIALS))
	sleep "0.$((500 + $1 * 137 % 500))"
}

# delays NAME THRESHOLD: from each frame in the file "marks" to the next change.
delays() {
	rig recording >played.raw
	sound changes played.raw "$2" <marks >found ||
		fail "$1: a trial was not heard"
	echo "$1 $(mean <found)"
	echo "$1_worst $(sort -n found | tail -n 1)"
}

# time_bursts NAME MARK-ARGUMENT...
time_bursts() {
	keep_card_running
	for ((i = 0; i < TRIALS; i++)); do
		pause_for_trial "$i"
		mark "${@:2}" <"${BURST:-burst.wav}"
	done >marks
	sleep 1
	delays "$1" $((LEVEL / 4))
	stop_players
}

row_start() {
	time_bursts start run sh -c "exec $PLAY" sh burst.wav
}

row_open() {
	only_for_us
	time_bursts open write "$MOUNT/x"
	sound 48000 0.1 "$LEVEL" 0 >native.wav
	BURST=native.wav time_bursts open_native write "$MOUNT/x"
	for ((i = 0; i < 3; i++)); do
		wait_until card_is closed
		# Long enough for the driver to power the card down.
		sleep $((10 + i))
		rig record
		start=$(mark cold "$MOUNT/x" <burst.wav)
		rig recording >played.raw
		echo 0 | sound changes played.raw $((LEVEL / 4)) |
			awk -v start="$start" '{ print start + $1 }'
	done | mean | sed 's/^/open_closed /'
}

# time_command NAME WORDS: a control line for a stream with a second queued.
time_command() {
	keep_card_running
	for ((i = 0; i < TRIALS; i++)); do
		cat steady.wav >"$MOUNT/target,latency=1000" 2>/dev/null &
		pause_for_trial "$i"
		id=$(grep target "$MOUNT/status" | grep -o '[0-9][0-9]*' | head -n 1)
		echo "stream $id $2" >line
		mark write "$MOUNT/ctl" <line
		wait $! || :
	done >marks
	sleep 1
	delays "$1" $((LEVEL / 200))
	stop_players
}

row_control() {
	only_for_us
	sound 44100 2 "$LEVEL" 0 >steady.wav
	time_command volume 'volume -20'
	time_command stop stop
}

profile() {
	# shellcheck disable=SC2046,SC2086 # lists of words
	perf record -q -e cpu-clock -c 20011 -o perf.data \
		-p "$(echo $(pidof $SERVERS) $(jobs -p) | tr ' ' ,)" sleep 6
	perf report -q -i perf.data --sort comm,dso --percent-limit 0.5
	perf report -q -i perf.data --sort comm,dso,symbol --percent-limit 0.9
}

# cost NAME RATE...: a stream at each rate.
cost() {
	local name=$1 rate
	shift

	for rate; do
		[ -e "$name-$rate.wav" ] ||
			sound "$rate" 30 $((LEVEL / $#)) 400 >"$name-$rate.wav"
	done
	for rate; do
		play "$name-$rate.wav"
	done
	sleep 3
	rig record
	load "$name" "$WINDOW"
	# A player that has died or stalled would look cheap.
	rig recording >played.raw
	[ "$(jobs -pr | wc -l)" = $# ] || fail "$name: a player has ended"
	sound gaps played.raw $((WINDOW - 1)) | sed "s/^/${name}_gaps /"
	[ -z "$PROFILE" ] || profile | grep . >&2
	[ "$name" != one ] || memory
	stop_players
	rm "$name"-*.wav
}

# VmRSS is no use here: Linux 6.1 lets it lag by megabytes.
memory() {
	local server

	for server in $SERVERS; do
		# sndiod has a small helper process too, which is not counted.
		pidof "$server" | xargs -n 1 | sed "s,.*,/proc/&/smaps_rollup," |
			xargs grep -h ^Rss: | sort -k 2n | tail -n 1
	done | awk '/^Rss/ { sum += $2; if (!count++) print "rss_mixer", $2 / 1024 }
		END { if (count) print "rss_all", sum / 1024 }'
}

# repeat COUNT WORD
repeat() {
	seq "$1" | sed "s/.*/$2/"
}

row_one() {
	cost one 44100
}

row_eight() {
	# shellcheck disable=SC2046
	cost eight $(repeat 8 44100)
}

row_mixed() {
	cost mixed 8000 11025 16000 22050 32000 44100 88200 96000
}

row_growth() {
	only_for_us
	for count in 25 256; do
		# shellcheck disable=SC2046
		cost "streams$count" $(repeat "$count" 44100)
	done
}

row_idle() {
	if [ "$CONTENDER" = drender ]; then
		exec 3>"$MOUNT/x"
		cat burst.wav >&3
	else
		play burst.wav
	fi
	sleep 2
	wait_until card_is closed
	sleep 20
	load idle 60
}

# live_beside_hog NAME COMMAND SECONDS
live_beside_hog() {
	# As it starts, QEMU's card fetches 20 ms at once.  PipeWire with a short
	# queue would take that for an underrun, and start it again for ever.
	sound 48000 2 0 0 >silence.wav
	play silence.wav
	sleep 1
	play live.wav "$2"
	sleep 4
	# The hog starts late so that it does not delay anyone's start.
	hog &
	rig record
	load "$1" "$3" $!
	rig recording >played.raw
	kill $!
	sound gaps played.raw $(($3 - 1)) | sed "s/^/$1_gaps /"
	[ -z "$PROFILE" ] || profile | grep . >&2
	stop_players
}

row_live() {
	[ -n "$LIVE" ] || exit 0
	sound 48000 $((LIVE_SECONDS + 12)) "$LEVEL" 400 >live.wav
	live_beside_hog live "$LIVE" "$LIVE_SECONDS"
	[ -z "${LIVE_FILE:-}" ] ||
		live_beside_hog live_file "$LIVE_FILE" $((LIVE_SECONDS / 10 + 1))
	rm live.wav played.raw
}

# It unbinds the card, so it comes last.  dmix stands for snd-hda-intel.
row_driver() {
	[[ $CONTENDER =~ drender|dmix ]] || exit 0
	wait_until card_is closed
	card costs
	awk '/^snd_(drender|hda_intel|hda_codec)/ { own += $2 }
		/^(snd|soundcore|ledtrig)/ { all += $2 }
		END { print "module_own", own / 1024; print "module_all", all / 1024 }' \
		/proc/modules
	for ((i = 0; i < 5; i++)); do
		card rebind
	done | mean | sed 's/^/probe /'
}

cd /tmp || exit
modprobe "$DRIVER"
wait_until test -e /dev/snd/controlC0
amixer -q set Master 0dB unmute
"start_$CONTENDER" >server.log 2>&1
sound 44100 0.1 "$LEVEL" 0 >burst.wav
# Everyone's first sound may be slower; it is not counted.
sleep 3
sh -c "exec $PLAY" sh burst.wav || fail "cannot play: $(cat server.log)"

status=0
for row; do
	echo "$CONTENDER: $row"
	(
		set -e -o pipefail
		trap stop_players EXIT
		"row_$row"
	) >"$row.txt"
	# shellcheck disable=SC2181 # a condition would switch "set -e" off
	if (($? == 0)); then
		rig save "$row.txt"
	else
		status=1
	fi
done
rig save server.log
exit $status
