#!/bin/bash
# SPDX-License-Identifier: MIT
#
# A PCI controller whose pins are described by the device tree.

# shellcheck source=selftests/guest/lib.sh
. ../lib.sh

# QEMU's codec itself declares a line out and a line in.
the_tree_names_the_card_and_its_pins() {
	load_driver
	grep -q 'Virt PCI' /proc/asound/cards
	has_control 'Speaker Phantom Jack'
	has_control 'Internal Mic Phantom Jack'
	not has_control 'Line Out Phantom Jack'
}

playback_is_bit_exact() {
	load_driver
	expect_exact_playback
}

run_cases the_tree_names_the_card_and_its_pins playback_is_bit_exact
