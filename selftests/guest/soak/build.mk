# SPDX-License-Identifier: MIT

SLOW_TESTS += soak
GUEST_PLATFORMS_soak := 6.1
TIMEOUT_soak := 10800
