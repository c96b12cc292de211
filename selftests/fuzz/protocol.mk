# SPDX-License-Identifier: MIT
$(call fuzz_target,protocol,$(DAEMON_SOURCES),alsa libudev)
