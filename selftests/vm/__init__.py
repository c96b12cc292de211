# SPDX-License-Identifier: MIT
"""The test rig: kernels, guests and the runner behind `make check`."""
