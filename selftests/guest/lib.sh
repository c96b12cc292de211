# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the guest's shell tests share.  A test file defines one function for
# each case and ends with "run_cases NAME...".

SUITE_DIR=$PWD
MOUNT=/DRender:
# A name in the mount that plays what "samples" makes, unconverted.
# shellcheck disable=SC2034
RAW=$MOUNT/rate=48000,channels=2,format=s16le
KMEMLEAK=/sys/kernel/debug/kmemleak
KERNEL_COMPLAINTS='WARNING:|BUG:|Oops|Call [Tt]race|blocked for more|nobody cared'

# shellcheck disable=SC1091
. "$SUITE_DIR/../kselftest/ktap_helpers.sh"

fail() {
	echo "$*" >&2
	exit "$KSFT_FAIL"
}

skip() {
	echo "$*" >&2
	exit "$KSFT_SKIP"
}

needs_full_speed() {
	[ ! -e "$KMEMLEAK" ] || skip "the debug kernel is too slow for this deadline"
}

# expect_equal WHAT ACTUAL EXPECTED
expect_equal() {
	[ "$2" = "$3" ] || fail "$1 is '$2', not '$3'"
}

# expect_between WHAT ACTUAL LOWEST HIGHEST
expect_between() {
	awk -v x="$2" -v low="$3" -v high="$4" \
		'BEGIN { exit !(x ~ /^-?[0-9]/ && x >= low && x <= high) }' ||
		fail "$1 is '$2', not from $3 to $4"
}

# expect_played FILE [AUDIODEV]: since "rig record", that and silence came out.
expect_played() {
	rig recording "${2:-hda}" | samples trim >played.raw
	cmp played.raw "$1" ||
		fail "$(stat -c %s played.raw) bytes were played for $(stat -c %s "$1")"
}

# wait_until COMMAND...: polls it for 10 s of guest time.
wait_until() {
	local deadline=$((SECONDS + 10)) tries=0

	until "$@"; do
		((SECONDS < deadline)) || fail "gave up waiting for: $*"
		if ((tries++ < 20)); then sleep 0.01; else sleep 0.1; fi
	done
}

not() {
	! "$@"
}

milliseconds() {
	echo $((${EPOCHREALTIME/./} / 1000))
}

# is_playing [CARD]
# shellcheck disable=SC2120
is_playing() {
	grep -qs RUNNING "/proc/asound/card${1:-0}/pcm0p/sub0/status"
}

# has_card [CARD]
# shellcheck disable=SC2120
has_card() {
	[ -e "/dev/snd/controlC${1:-0}" ]
}

# load_driver [MODULE]: card 0 is there, with its output at 0 dB.
# shellcheck disable=SC2120
load_driver() {
	modprobe "${1:-snd-drender}"
	wait_until has_card 0
	amixer -q set Master 0dB unmute
}

# play FILE [APLAY OPTION...]: QEMU's codec drops its FIFO when a stream stops,
# so 0.1 s of silence follows the sound.
play() {
	cat "$1" <(head -c 19200 /dev/zero) | aplay -q -f dat -D hw:0 "${@:2}"
}

# expect_exact_playback [APLAY OPTION...]: 2 s of noise, straight to card 0.
# shellcheck disable=SC2120
expect_exact_playback() {
	samples noise 96000 1 32767 >noise.raw
	rig record
	play noise.raw "$@"
	expect_played noise.raw
}

has_control() {
	amixer -c 0 controls | grep "name='$1'" >/dev/null
}

# measure left|right FILE: sets FRAMES, PEAK, RMS and HERTZ.
measure() {
	# shellcheck disable=SC2034
	read -r FRAMES PEAK RMS HERTZ < <(samples measure "$1" <"$2")
}

# start_daemon [OPTION...]: on card 0 and $MOUNT, unless the options differ.
# shellcheck disable=SC2120
start_daemon() {
	DAEMON=$(drenderd --background --output alsa:hw:0 --rate 48000 \
		--state "$PWD/state" --mount "$MOUNT" "$@" 2>>daemon.log)
}

stop_daemon() {
	[ -n "${DAEMON:-}" ] || return 0
	{ kill -CONT "$DAEMON" && kill "$DAEMON"; } 2>/dev/null || :
	wait_until not test -e "/proc/$DAEMON/exe"
	DAEMON=
}

kill_with_children() {
	local child

	grep -ls "^PPid:.$1\$" /proc/[0-9]*/status | while IFS=/ read -r _ _ child _; do
		kill_with_children "$child"
	done
	kill -KILL "$1"
}

end_case() {
	local status=$? job

	trap - ERR
	set +e
	for job in $(jobs -p); do
		kill_with_children "$job"
		wait "$job"
	done 2>/dev/null
	((status == KSFT_PASS)) || [ ! -s daemon.log ] || tail -n 20 daemon.log
	stop_daemon
	exit "$status"
}

# A case ends at its first failing command, and fails if the kernel complains.
run_case() (
	set -eEuo pipefail
	trap 'echo "${BASH_SOURCE[0]}:$LINENO: status $? from: $BASH_COMMAND" >&2' ERR
	trap end_case EXIT
	cd "$CASE_DIR"
	echo "kselftest: $CASE_DIR $1" >/dev/kmsg
	"$1"
	if dmesg | sed -n "\\|kselftest: $CASE_DIR|,\$p" |
		grep -E -A 40 "$KERNEL_COMPLAINTS"; then
		fail "the kernel complained"
	fi
)

# An object is reported once it is 5 s old and two scans have found it unchanged.
kernel_leaks_no_memory() {
	sleep 6
	echo scan >"$KMEMLEAK"
	echo scan >"$KMEMLEAK"
	cat "$KMEMLEAK" >leaks
	echo clear >"$KMEMLEAK"
	[ ! -s leaks ] || fail "$(head -n 60 leaks)"
}

# run_cases NAME...: each in a folder of its own.  $CASE picks one.
run_cases() {
	local name

	[ -z "${CASE:-}" ] || set -- "$CASE"
	[ ! -e "$KMEMLEAK" ] || set -- "$@" kernel_leaks_no_memory
	ktap_print_header
	ktap_set_plan $#
	for name; do
		CASE_DIR=$(mktemp -d)
		run_case "$name" >"$CASE_DIR.log" 2>&1
		set -- $?
		sed 's/^/# /' "$CASE_DIR.log"
		case $1 in
		"$KSFT_PASS") ktap_test_pass "$name" ;;
		"$KSFT_SKIP") ktap_test_skip "$name" ;;
		*) ktap_test_fail "$name" ;;
		esac
		rm -rf "$CASE_DIR" "$CASE_DIR.log"
	done
	ktap_finished
}
