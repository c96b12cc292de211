# SPDX-License-Identifier: MIT

# Put this among a host test's inputs to use harness.h.
HARNESS := $(wildcard selftests/host/support/*.c)
