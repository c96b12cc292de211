#!/bin/bash
# SPDX-License-Identifier: MIT
#
# Three cards at once: one with MSI, and two that share an INTx line.
# The card in slot 2 has two codecs.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

declare -A AUDIODEV=([1]=hda [2]=slot2 [6]=slot6)

device_in() {
	echo "/sys/bus/pci/devices/0000:00:0$1.0"
}

card_in() {
	cat "$(device_in "$1")"/{,*/}sound/card*/number 2>/dev/null || :
}

load_cards() {
	local slot

	modprobe snd-drender
	wait_until has_card 2
	for slot in 1 2 6; do
		amixer -q -c "$(card_in "$slot")" set Master 0dB unmute
	done
}

# start_noise SLOT: a different noise for each.
start_noise() {
	samples noise 96000 "$1" 32767 >"noise$1.raw"
	rig record "${AUDIODEV[$1]}"
	play "noise$1.raw" -D "hw:$(card_in "$1")" &
}

msi_is_used_where_it_is_offered() {
	load_cards
	grep -qx msi "$(device_in 1)"/msi_irqs/*
	[ ! -e "$(device_in 2)/msi_irqs" ]
	expect_equal "slot 6's line" "$(cat "$(device_in 6)/irq")" \
		"$(cat "$(device_in 2)/irq")"
}

msi_can_be_refused() {
	modprobe -r snd-drender
	modprobe snd-drender msi=0
	[ ! -e "$(device_in 1)/msi_irqs" ]
	play /dev/null -D "hw:$(card_in 1)"
	rmmod snd-drender
}

cards_have_distinct_names() {
	load_cards
	expect_equal "the number of names" "$(sort -u /proc/asound/card?/id | wc -l)" 3
}

all_play_at_once() {
	local slot

	load_cards
	for slot in 1 2 6; do
		start_noise "$slot"
	done
	samples noise 96000 3 32767 >second.raw
	rig record second
	play second.raw -D "hw:$(card_in 2),2" &
	wait
	expect_played second.raw second
	for slot in 1 2 6; do
		expect_played "noise$slot.raw" "${AUDIODEV[$slot]}"
	done
}

a_sleeping_neighbour_ignores_the_line() {
	load_cards
	echo auto >"$(device_in 6)/power/control"
	wait_until grep -qx suspended "$(device_in 6)/power/runtime_status"
	start_noise 2
	wait $!
	expect_played noise2.raw slot2
}

a_neighbour_comes_and_goes() {
	local driver

	load_cards
	driver=$(readlink -f "$(device_in 6)/driver")
	start_noise 2
	wait_until is_playing "$(card_in 2)"
	echo 0000:00:06.0 >"$driver/unbind"
	echo 0000:00:06.0 >"$driver/bind"
	wait $!
	expect_played noise2.raw slot2
}

run_cases msi_is_used_where_it_is_offered msi_can_be_refused \
	cards_have_distinct_names all_play_at_once \
	a_sleeping_neighbour_ignores_the_line a_neighbour_comes_and_goes
