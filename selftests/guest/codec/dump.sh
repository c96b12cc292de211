#!/bin/bash
# SPDX-License-Identifier: MIT
#
# The driver's /proc dump, and the report.  A dump that goes in at the
# simulator and comes out at /proc unchanged tests the reader and the printer.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

SIM=/sys/kernel/debug/snd-drender-sim

# What codecs are, without their settings or the differences between kernels.
essence() {
	grep -hE '^ *(Vendor Id|Node|Amp-(In|Out) caps: ofs|Pincap|Pin Default|In-driver|0x)' "$@" |
		awk '
		{ gsub(/[*:\r]/, ""); $1 = $1 }
		$1 == "Node" { sub(/\[.*\] wcaps /, ""); audio = length($3) < 8 || $3 ~ /^0x[1-4]/ }
		$1 == "Vendor" || $1 == "Node" { print $1, $2, $3; next }
		$1 == "In-driver" { getline; next }
		!audio { next }
		$1 == "Pincap" { sub(/0x08?/, "", $2); sub(/^0*/, "", $2); print $1, $2; next }
		$1 == "Pin" { print $3; next }
		{ print }'
}

# Starting programs is slow under emulation, so this uses none.
reprint() {
	local dump

	for dump; do
		echo "$(<"$dump")" >"$SIM/dump"
		echo probe >"$SIM/control"
		echo "$(</proc/asound/card0/codec#0)"
		echo remove >"$SIM/control"
	done
}

expect_round_trip() {
	modprobe snd-drender-sim
	reprint "$@" >printed.txt
	essence "$@" >before
	essence printed.txt >after
	[ -s before ] || fail "nothing was read"
	diff before after
}

own_dumps_come_back() {
	expect_round_trip "$SUITE_DIR"/dumps/*.txt

	# The simulator reads all that the driver prints.
	reprint "$SUITE_DIR/dumps/laptop.txt" >once.txt
	reprint once.txt | cmp - once.txt
}

corpus_dumps_come_back() {
	[ -d "${CORPUS:-}/hda" ] || skip "CORPUS has no hda/"
	expect_round_trip "$CORPUS"/hda/*.txt
}

the_report_shows_paths_and_controls() {
	cat "$SUITE_DIR"/dumps/{laptop,hdmi}.txt >both.txt
	"$SUITE_DIR/report" both.txt graph.dot >report.txt
	grep -q 'codec 0: channels 1-2: DAC 0x02 > mixer 0x07 > line out 0x0b' report.txt
	grep -q 'microphone 0x0d > selector 0x05 > ADC 0x04' report.txt
	grep -q 'PCM 7 "HDMI 1" playback: up to 8 channels' report.txt
	grep -q 'Mic Boost Volume: 0.00 to 30.00 dB' report.txt
	grep -q 'c0n2 -> c0n7 \[color=royalblue' graph.dot
	not grep 'Not served' report.txt
}

the_report_refuses_other_text() {
	echo 'no dump' >bad.txt
	not "$SUITE_DIR/report" bad.txt graph.dot >report.txt 2>&1
	grep -q 'no "Codec:" line' report.txt
}

run_cases own_dumps_come_back corpus_dumps_come_back \
	the_report_shows_paths_and_controls the_report_refuses_other_text
