# SPDX-License-Identifier: MIT
#
# A target is NAME.c, inputs in seeds/NAME/, perhaps a dictionary NAME.dict, and
# NAME.mk, which says:
#
#   $(call fuzz_target,NAME,C FILES UNDER TEST[,PKG-CONFIG NAMES[,CORPUS FOLDER]])
#
# "make fuzz" runs each under libFuzzer.  "make check" replays the seeds.

FUZZ_SECONDS ?= 300
FUZZ ?= $(FUZZ_TARGETS)
FUZZ_BUILD := build/fuzz
FUZZ_MAKE = $(SUBMAKE) B=$(FUZZ_BUILD) CC=clang WERROR= \
	CFLAGS='$(CFLAGS) -Wno-missing-field-initializers' \
	SANITIZE=fuzzer-no-link,address,undefined

define fuzz_rules
FUZZ_TARGETS += $(1)
$(1).corpus := $(4)
$$(call host_test,fuzz-$(1),selftests/fuzz/$(1).c selftests/fuzz/replay.c $(2),$(3))
$$(call program,$(B)/fuzzers/$(1),selftests/fuzz/$(1).c $(2),$(3),-fsanitize=fuzzer)
endef
fuzz_target = $(eval $(call fuzz_rules,$(1),$(2),$(3),$(4)))

include $(filter-out %/build.mk,$(sort $(wildcard selftests/fuzz/*.mk)))

.PHONY: fuzz
fuzz:
	$(call install_packages,$(PACKAGES_BUILD) clang libclang-rt-dev)
	+$(Q)$(FUZZ_MAKE) -s $(PARALLEL) $(FUZZ:%=$(FUZZ_BUILD)/fuzzers/%)
	+$(Q)$(SUBMAKE) -k $(PARALLEL) $(FUZZ:%=fuzz-run-%)

fuzz-run-%:
	$(Q)selftests/fuzz/run $(FUZZ_BUILD) $* $(FUZZ_SECONDS) \
		$(wildcard $(and $(CORPUS),$($*.corpus),$(CORPUS)/$($*.corpus)))
