# SPDX-License-Identifier: MIT

$(call host_test,devices-usb,selftests/host/devices/usb.c lib/usb/descriptors.c \
	lib/usb/device.c lib/usb/stream.c $(HARNESS) $(LIBDRENDER))
$(call host_test,devices-hdmi,selftests/host/devices/hdmi.c $(HARNESS) $(LIBDRENDER))
$(call host_test,devices-cd,selftests/host/devices/cd.c $(HARNESS) $(LIBDRENDER))

HOST_TESTS += $(B)/tests/devices-corpus
$(B)/tests/devices-corpus:
	@mkdir -p $(@D)
	$(Q)printf '#!/bin/sh\nexec selftests/host/devices/corpus.py %s\n' \
		$(B)/bin/drender >$@ && chmod +x $@
