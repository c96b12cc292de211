# SPDX-License-Identifier: MIT
#
# The codec simulator is kernel code.  Every build.mk must know that, lint's too.

MODULE_SOURCES += selftests/simulator
KBUILD_ARGS += CONFIG_SND_DRENDER_SIM=m
