# SPDX-License-Identifier: MIT

# Two more controllers without MSI, in slots that share an interrupt line.
# The first has a second codec.
legacy_card = -device $(1),id=bus$(2),addr=$(2).0,msi=off \
	-device hda-duplex,bus=bus$(2).0,audiodev=slot$(2)

GUEST_AUDIODEVS_cards := slot2 slot6 second
GUEST_QEMU_ARGS_cards := $(call legacy_card,intel-hda,2) \
	-device hda-output,bus=bus2.0,cad=2,audiodev=second \
	$(call legacy_card,ich9-intel-hda,6)
# For the debug kernel, which is ten times slower.
TIMEOUT_cards := 1800
