# SPDX-License-Identifier: MIT

PACKAGES_CHECK += alsa-utils

$(call host_test,alsa-plugin,selftests/host/alsa/plugin.c $(HARNESS),alsa)
$(call host_test,alsa-together,selftests/host/alsa/together.c $(HARNESS) \
	$(LIBDRENDER_RISCOS),alsa)
