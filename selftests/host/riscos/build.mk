# SPDX-License-Identifier: MIT

PACKAGES_CHECK += g++ sox

RISCOS_TESTS := $(filter-out %/support.c,$(wildcard selftests/host/riscos/*.c))
$(foreach test,$(RISCOS_TESTS),$(call host_test,riscos-$(basename $(notdir $(test))), \
	$(sort $(test) selftests/host/riscos/support.c common/wav.c common/format.c \
	common/text.c $(HARNESS)) $(LIBDRENDER_RISCOS) $(LIBDRENDER)))
