# SPDX-License-Identifier: MIT

DSP_SOURCES := $(wildcard daemon/dsp/*.c)

# A fused multiply-add rounds once, so results would differ between machines.
DSP_CFLAGS := -ffp-contract=off
$(B)/obj/daemon/dsp/%.o: LOCAL_CFLAGS += $(DSP_CFLAGS)
