# SPDX-License-Identifier: MIT
CLI_INPUTS += common/mounts.c
