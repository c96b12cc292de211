# SPDX-License-Identifier: MIT
#
# make bench [CONTENDERS='...'] [ROWS='...'] [LIVE_SECONDS=N] [PROFILE=1]
# docs/performance.md describes it.

ALL_CONTENDERS := drender pipewire pulseaudio pulsetimer sndiod dmix
CONTENDERS ?= $(ALL_CONTENDERS)
GUEST_ROWS := start open control one eight mixed idle live growth driver
ROWS ?= $(GUEST_ROWS) resampler
LIVE_SECONDS ?= 600
BENCH := $(B)/bench

$(call program,$(BENCH)/resampler,selftests/bench/resampler.c \
	selftests/host/dsp/signal.c $(wildcard daemon/dsp/*.c) \
	common/error.c common/format.c common/text.c,soxr)
$(call program,$(BENCH)/bin/load,selftests/bench/guest/load.c)
$(call program,$(BENCH)/bin/mark,selftests/bench/guest/mark.c)
$(call program,$(BENCH)/bin/hog,selftests/bench/guest/hog.c)
$(call program,$(BENCH)/bin/card,selftests/bench/guest/card.c,alsa)
$(call program,$(BENCH)/bin/sound,selftests/bench/guest/sound.c common/wav.c \
	common/error.c common/format.c common/text.c)
$(call program,$(BENCH)/bin/live,selftests/bench/guest/live.c $(LIBDRENDER))

# A guest holds only its own contender.
SYSTEM_LIBS := /usr/lib/*-linux-gnu
BENCH_PACKAGES_pipewire := pipewire-bin wireplumber
BENCH_PROGRAMS_pipewire := pipewire wireplumber pw-play /usr/share/pipewire \
	/usr/share/wireplumber $(SYSTEM_LIBS)/pipewire-0.3 \
	$(SYSTEM_LIBS)/spa-0.2 $(SYSTEM_LIBS)/wireplumber-0.4
BENCH_PACKAGES_pulseaudio := pulseaudio pulseaudio-utils
BENCH_PROGRAMS_pulseaudio := pulseaudio paplay /usr/lib/pulse-*/modules
BENCH_PACKAGES_pulsetimer := $(BENCH_PACKAGES_pulseaudio)
BENCH_PROGRAMS_pulsetimer := $(BENCH_PROGRAMS_pulseaudio)
BENCH_PACKAGES_sndiod := sndiod sndio-tools
BENCH_PROGRAMS_sndiod := sndiod aucat
BENCH_PACKAGES_dmix := libasound2-plugins
BENCH_PROGRAMS_dmix := $(SYSTEM_LIBS)/alsa-lib/libasound_module_rate_speexrate.so

GUEST_PACKAGES_bench := $(foreach name,$(CONTENDERS),$(BENCH_PACKAGES_$(name))) \
	$(if $(PROFILE),linux-perf)
GUEST_PROGRAMS_bench := $(BENCH_PROGRAMS_$(CONTENDER)) $(if $(PROFILE),perf)
# PulseAudio schedules by timer only where it sees no virtual machine.
GUEST_QEMU_ARGS_bench := $(if $(filter pulsetimer,$(CONTENDER)), \
	-cpu max$(comma)hypervisor=off -smbios type=1$(comma)manufacturer=PC)
GUEST_CAPTURE_bench := /dev/zero
GUEST_FILES_bench := selftests/bench/etc:/etc \
	$(foreach name,rows contenders,selftests/bench/guest/$(name).sh:/opt/bench/$(name).sh) \
	$(foreach name,card hog live load mark sound,$(BENCH)/bin/$(name):/usr/bin/$(name))

BENCH_GUEST_ROWS = $(filter $(GUEST_ROWS),$(ROWS))
BENCH_UNKNOWN = $(filter-out $(GUEST_ROWS) resampler,$(ROWS)) \
	$(filter-out $(ALL_CONTENDERS),$(CONTENDERS))

# Each row leaves CONTENDER/ROW.txt, so a part can be run again by itself.
.PHONY: bench
bench:
	$(if $(strip $(BENCH_UNKNOWN)),$(error No such row or contender: \
		$(strip $(BENCH_UNKNOWN)).  See docs/performance.md))
	$(call install_packages,$(PACKAGES_BUILD) libsoxr-dev python3)
	$(Q)rm -f $(foreach name,$(CONTENDERS),$(ROWS:%=$(BENCH)/$(name)/%.txt))
ifneq ($(filter resampler,$(ROWS)),)
	+$(Q)$(SUBMAKE) -s $(BENCH)/resampler
	$(Q)mkdir -p $(BENCH)/host
	$(Q)$(BENCH)/resampler >$(BENCH)/host/resampler.txt
	$(Q)$(BENCH)/resampler --response | \
		python3 -B selftests/bench/plot.py >$(BENCH)/resampler.svg
endif
ifneq ($(BENCH_GUEST_ROWS),)
	+$(Q)$(SUBMAKE) guest SUITE=bench
	+$(Q)for name in $(CONTENDERS); do \
		$(SUBMAKE) boot SUITE=bench CONTENDER=$$name OUT=$(BENCH)/$$name \
			MEMORY=2048 TIMEOUT=7200 RUN="PROFILE=$(PROFILE) \
			LIVE_SECONDS=$(LIVE_SECONDS) \
			bash /opt/bench/rows.sh $$name $(BENCH_GUEST_ROWS)" || \
			touch $(BENCH)/failed; \
		rm -f $(BENCH)/$$name/out.wav; \
	done
endif
	$(Q)python3 -B selftests/bench/report.py $(BENCH) | tee $(BENCH)/table.md
	$(Q)! rm $(BENCH)/failed 2>/dev/null
