# SPDX-License-Identifier: MIT

# It is slow, and asks nothing of the driver that the main suite does not.
GUEST_PLATFORMS_bytewise := 6.1
