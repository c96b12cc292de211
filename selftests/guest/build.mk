# SPDX-License-Identifier: MIT

# 20 s of noise for a suite's GUEST_CAPTURE.
CAPTURE_NOISE := build/guest/capture.raw

$(CAPTURE_NOISE):
	@mkdir -p $(@D)
	$(Q)python3 -c 'import random as r, sys; sys.stdout.buffer.write(r.Random(1).randbytes(3840000))' >$@

# Suite board-NAME boots QEMU's arm64 board with dts/qemu-virt-NAME.dtso on top.
define board_suite
GUEST_PLATFORMS_board-$(1) := arm64
GUEST_NEEDS_board-$(1) := build/guest/virt-$(1).dtb
GUEST_QEMU_ARGS_board-$(1) := -dtb build/guest/virt-$(1).dtb
endef
$(foreach board,pci platform,$(eval $(call board_suite,$(board))))

build/guest/virt-%.dtb: dts/qemu-virt-%.dtso
	$(call install_packages,device-tree-compiler)
	$(call say,DTC,$@)
	@mkdir -p $(@D)
	$(Q)qemu-system-aarch64 -M virt,dumpdtb=$@.base -cpu cortex-a57 \
		-nodefaults -display none 2>/dev/null
	$(Q)dtc -q -I dts -O dtb -o $@o $<
	$(Q)fdtoverlay -i $@.base -o $@ $@o
	$(Q)$(wire_$*)

# QEMU's tree has no labels, so an overlay cannot name its clock or its GPIOs.
phandle = $$(fdtget $@ $(1) phandle)
wire_platform = fdtput $@ /sound@10000000 clocks $(call phandle,/apb-pclk) && \
	fdtput $@ /sound@10000000/codec@0 amplifier-gpios $(call phandle,/pl061@9030000) 0 0
