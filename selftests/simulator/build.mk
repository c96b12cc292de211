# SPDX-License-Identifier: MIT

MODULE_SOURCES += selftests/simulator
KBUILD_ARGS += CONFIG_SND_DRENDER_SIM=m
