# SPDX-License-Identifier: MIT
CLI_INPUTS += $(DECODE_SOURCES)
