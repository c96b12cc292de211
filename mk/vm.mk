# SPDX-License-Identifier: MIT
#
# Kernel modules and QEMU guests.  docs/testing.md lists the settings, and the
# GUEST_* variables with which a build.mk adds to a guest.

KERNEL ?= 6.1
HDA ?= ich9-intel-hda
RATE ?= 48000
TIMEOUT ?= 1800
OUT ?= build/vm
DRENDER_CACHE ?= build/cache
export DRENDER_CACHE

GUEST_ARCH := $(patsubst x86_64,amd64,$(patsubst aarch64,arm64,$(or $(ARCH),amd64)))

PACKAGES_MODULES += python3 gcc-12 make kmod libelf1 xz-utils \
	$(if $(filter debug,$(KERNEL)),bc bison flex libelf-dev) \
	$(if $(filter arm64,$(GUEST_ARCH)),gcc-aarch64-linux-gnu)
PACKAGES_GUEST += alsa-utils bash busybox coreutils dash diffutils fuse3 grep \
	kmod libgcc-s1 mawk ncurses-base sed util-linux
PACKAGES_VM += $(PACKAGES_BUILD) $(PACKAGES_MODULES) $(PACKAGES_GUEST) \
	rsync $(call for_suite,GUEST_PACKAGES) \
	$(if $(filter arm64,$(GUEST_ARCH)),qemu-system-arm,qemu-system-x86) \
	$(if $(VM_CAPTURE),qemu-system-gui)

# $(call install_packages,NAMES) is a recipe line.
install_packages = @selftests/vm/install-packages $(sort $(1))
RIG = python3 -B -m selftests.vm --kernel $(KERNEL) --arch $(GUEST_ARCH)
SUBMAKE = $(MAKE) --no-print-directory
# Nested builds use every core, unless -j or JOBS says otherwise.
JOBS ?= $(shell nproc)
PARALLEL = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

MODULE_SOURCES += $(wildcard Kbuild driver)

.PHONY: modules
modules:
	$(call install_packages,$(PACKAGES_MODULES))
	$(Q)$(if $(wildcard Kbuild),$(RIG) modules $(MODULE_SOURCES:%=--source %) \
		-- -j$(JOBS) $(KBUILD_ARGS))

# Busybox supplies the commands that are not named here.
GUEST_PROGRAMS += busybox bash dash kmod grep sed mawk cmp chrt setpriv \
	fusermount3 cat cp dd env head od sleep stat tail tee timeout tr \
	aplay arecord amixer alsactl alsamixer speaker-test /usr/share/alsa/alsa.conf \
	/usr/share/alsa/cards /usr/share/alsa/ctl /usr/share/alsa/init \
	/usr/share/alsa/pcm /lib/terminfo/l/linux /lib/*-linux-gnu/libgcc_s.so.1
GUEST_MODULES += fuse snd-soc-core snd-hda-intel snd-hda-codec-generic \
	snd-usb-audio xhci-pci snd-aloop
GUEST_FILES += $(B)/guest/rig:/usr/bin/rig $(B)/guest/samples:/usr/bin/samples

$(call program,$(B)/guest/rig,selftests/vm/rig.c)
$(call program,$(B)/guest/samples,selftests/guest/samples.c)

for_suite = $(if $(SUITE),$($(1)_$(SUITE)))
for_guest = $($(1)) $(call for_suite,$(1))

# RUN reaches the guest as it was typed, without make's expansion.
unexport RUN
export VM_RUN := $(value RUN)
# Any input selects the audio backend that stays exact while the guest pauses.
VM_CAPTURE = $(or $(CAPTURE),$(call for_suite,GUEST_CAPTURE), \
	$(if $(filter $(SUITE),$(GUEST_SUITES)),/dev/zero))

guest-boot: export VM_BUILD = $(B)
guest-boot: export VM_SYSROOT = $(SYSROOT)
guest-boot: export VM_OUT = $(OUT)
guest-boot: export VM_FILES = $(FILES)
guest-boot: export VM_PROGRAMS = $(call for_guest,GUEST_PROGRAMS) $(PROGRAMS)
guest-boot: export VM_MODULES = $(call for_guest,GUEST_MODULES) $(MODULES)
guest-boot: export VM_INSTALL = $(call for_guest,GUEST_FILES)
guest-boot: export VM_QEMU_ARGS = $(call for_suite,GUEST_QEMU_ARGS) $(QEMU_ARGS)
guest-boot: export VM_AUDIODEVS = $(call for_suite,GUEST_AUDIODEVS) $(AUDIODEVS)
guest-boot: export VM_APPEND = $(call for_suite,GUEST_APPEND) $(APPEND)
guest-boot: export VM_HDA = $(or $(call for_suite,GUEST_HDA),$(HDA))
guest-boot: export VM_RATE = $(RATE)
guest-boot: export VM_MEMORY = $(MEMORY)
guest-boot: export VM_STEADY = $(STEADY)
guest-boot: export VM_TIMEOUT = $(TIMEOUT)
export VM_CAPTURE

# User space for arm64 is cross-compiled against Debian's arm64 packages.
ifeq ($(GUEST_ARCH),arm64)
CROSS = sysroot=$$($(RIG) sysroot $(PACKAGES_GUEST) \
		$(filter lib%-dev,$(PACKAGES_BUILD)) \
		$(call for_suite,GUEST_PACKAGES)) && \
	PKG_CONFIG_SYSROOT_DIR=$$sysroot \
	PKG_CONFIG_LIBDIR=$$sysroot/usr/lib/aarch64-linux-gnu/pkgconfig
CROSS_SETTINGS = B=build/arm64 SYSROOT=$$sysroot \
	CC="aarch64-linux-gnu-gcc --sysroot=$$sysroot"
endif
GUEST_MAKE = $(CROSS) $(SUBMAKE) $(CROSS_SETTINGS)

.PHONY: vm boot guest guest-files guest-boot
vm: guest
vm boot:
	+$(Q)$(GUEST_MAKE) guest-boot

guest:
	$(call install_packages,$(PACKAGES_VM))
	+$(Q)$(GUEST_MAKE) -s $(PARALLEL) guest-files modules

# The second expansion waits until every build.mk has been read.
source_of = $(firstword $(subst :, ,$(1)))
GUEST_INPUTS = $(VM_CAPTURE) $(call for_suite,GUEST_NEEDS) \
	$(foreach file,$(call for_guest,GUEST_FILES),$(call source_of,$(file)))
.SECONDEXPANSION:
guest-files: all $$(GUEST_INPUTS)

guest-boot:
	$(Q)$(RIG) boot
