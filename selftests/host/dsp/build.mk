# SPDX-License-Identifier: MIT

DSP_TEST_SOURCES := $(wildcard daemon/dsp/*.c) selftests/host/dsp/signal.c \
	common/error.c common/format.c common/text.c

$(call host_test,dsp-convert,selftests/host/dsp/convert.c $(DSP_TEST_SOURCES),sndfile)
$(call host_test,dsp-mix,selftests/host/dsp/mix.c $(DSP_TEST_SOURCES))
$(call host_test,dsp-resample,selftests/host/dsp/resample.c $(DSP_TEST_SOURCES),soxr)
$(call host_test,dsp-kernels,selftests/host/dsp/kernels.c $(DSP_TEST_SOURCES))
PACKAGES_CHECK += libsndfile1-dev libsoxr-dev

# On a PC, the NEON kernels take the same test under emulation.
ifeq ($(shell uname -m)$(SANITIZE),x86_64)
HOST_TESTS += $(B)/tests/dsp-neon
PACKAGES_CHECK += gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user

$(B)/tests/dsp-neon.arm64: selftests/host/dsp/kernels.c $(DSP_TEST_SOURCES) \
		$(wildcard daemon/dsp/*.h selftests/host/dsp/*.h)
	$(call say,CC,$@)
	@mkdir -p $(@D)
	$(Q)aarch64-linux-gnu-gcc $(PROJECT_CPPFLAGS) $(PROJECT_CFLAGS) -O2 \
		$(DSP_CFLAGS) -static -o $@ $(filter %.c,$^) -lm

$(B)/tests/dsp-neon: $(B)/tests/dsp-neon.arm64
	$(Q)printf '#!/bin/sh\nexec qemu-aarch64 "$$0.arm64"\n' >$@
	$(Q)chmod +x $@
endif
