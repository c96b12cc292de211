# SPDX-License-Identifier: MIT
CLI_INPUTS += common/format.c common/wav.c
