# SPDX-License-Identifier: MIT

PACKAGES_CHECK += bsdutils sox

$(call host_test,cli-usage,selftests/host/cli/usage.c $(HARNESS) $(LIBDRENDER))
$(call host_test,cli-sound,selftests/host/cli/sound.c $(HARNESS) $(LIBDRENDER))
