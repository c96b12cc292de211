# SPDX-License-Identifier: MIT
#
# make check and make check-all.  docs/testing.md describes them.

# Tests skip when there is no corpus, so one that is not there is not passed on.
override CORPUS := $(abspath $(wildcard $(CORPUS)))
ifeq ($(CORPUS),)
unexport CORPUS
else
export CORPUS
endif

# $(call guest_corpus,FOLDER) is a GUEST_FILES entry, for /corpus/FOLDER.
guest_corpus = $(if $(CORPUS),$(CORPUS)/$(1):/corpus/$(1))

GUEST_SUITES := $(patsubst selftests/guest/%/Makefile,%, \
	$(wildcard selftests/guest/*/Makefile))

PACKAGES_CHECK += python3

# The runner asks for variables in this way.
print-%:
	@echo '$(strip $($*))'

.PHONY: check check-all guest-suite
check check-all:
	$(call install_packages,$(PACKAGES_VM) $(PACKAGES_CHECK))
	+$(Q)$(RIG) check --jobs $(JOBS) $(if $(filter check-all,$@),--all) \
		$(if $(SANITIZE),--sanitize $(SANITIZE)) $(TESTS:%='%')

# A suite is built and installed as the kernel's own collections are.
ifneq ($(filter $(SUITE),$(GUEST_SUITES)),)
SUITE_ROOT := $(abspath $(B)/kselftest/$(SUITE))
SUITE_MAKE = $(SUBMAKE) -s -C selftests/guest/$(SUITE) KSELFTEST=$$kselftest \
	TOP=$(CURDIR) BUILD=$(abspath $(B)) OUTPUT=$(SUITE_ROOT).obj \
	INSTALL_PATH=$(SUITE_ROOT)/$(SUITE) COLLECTION=$(SUITE)

GUEST_FILES += $(SUITE_ROOT):/opt/kselftest

$(SUITE_ROOT): guest-suite ;
guest-suite: all
	$(Q)rm -rf $(SUITE_ROOT) && mkdir -p $(SUITE_ROOT) $(SUITE_ROOT).obj
	+$(Q)kselftest=$$($(RIG) source)/tools/testing/selftests && \
		$(SUITE_MAKE) install && \
		$(SUITE_MAKE) emit_tests >$(SUITE_ROOT)/kselftest-list.txt && \
		cp -r $$kselftest/kselftest $$kselftest/run_kselftest.sh \
			selftests/guest/lib.sh $(SUITE_ROOT)
endif
