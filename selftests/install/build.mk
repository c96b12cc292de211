# SPDX-License-Identifier: MIT

PACKAGES_CHECK += groff-base
PACKAGES_DEBIAN_ROOT := debootstrap lintian

ifndef SANITIZE
HOST_TESTS += $(addprefix $(B)/tests/,install packages clone)
endif
SLOW_TESTS += packages clone
TIMEOUT_clone := 1500

$(addprefix $(B)/tests/,install packages clone): $(B)/tests/%: selftests/install/%.sh
	@mkdir -p $(@D)
	$(Q)ln -sf $(CURDIR)/$< $@

$(B)/tests/packages: | build/debian/root.tar

# A clean Debian with the packages installed, and the modules that DKMS built.
build/debian/root.tar: build/deb/log selftests/install/debian-root
	$(call install_packages,$(PACKAGES_DEBIAN_ROOT))
	$(call say,ROOT,$@)
	$(Q)selftests/install/debian-root $(@D) $(foreach kernel,6.1 6.12, \
		$$(basename $$($(RIG) --kernel $(kernel) --arch amd64 headers)))
