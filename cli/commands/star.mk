# SPDX-License-Identifier: MIT
CLI_INPUTS += $(B)/lib/libdrender-riscos.so
