# SPDX-License-Identifier: MIT

GUEST_PLATFORMS_plugins := 6.1 arm64
GUEST_FILES_plugins := $(foreach driver,audio9.so ahi.so,\
	$(B)/tests/drivers/$(driver):/drivers/$(driver))
