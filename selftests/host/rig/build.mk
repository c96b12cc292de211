# SPDX-License-Identifier: MIT

HOST_TESTS += selftests/host/rig/test-runner
