# SPDX-License-Identifier: GPL-2.0-only

obj-m += snd-drender.o
snd-drender-y := $(addprefix driver/, \
	module.o platform.o controller.o dma.o card.o \
	codec.o board.o graph.o path.o port.o plan.o state.o dapm.o \
	pcm.o mixer.o jack.o iec958.o hdmi.o eld.o)
snd-drender-$(CONFIG_PCI) += driver/pci.o
snd-drender-$(CONFIG_SND_PROC_FS) += driver/proc.o

# The codec simulator is for tests, and is never installed.
obj-$(CONFIG_SND_DRENDER_SIM) += selftests/simulator/
