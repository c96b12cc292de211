# SPDX-License-Identifier: MIT
#
# What "make" builds and "make install" installs.  A build.mk says:
#
#   INSTALL += $(B)/bin/NAME                  a command
#   INSTALL += $(B)/libexec/drender/NAME      a private program: common/locate.h
#   INSTALL += $(B)/lib/libNAME.so            a library, with its soname
#   INSTALL += $(B)/lib/FOLDER/NAME.so        a plug-in
#   INSTALL += $(B)/share/...                 data
#   INSTALL_HEADERS += lib/x/include/a/b.h    becomes include/a/b.h
#   $(call pkg_config,NAME,DESCRIPTION,LINK FLAGS[,INCLUDE SUB-FOLDER])

# Packaging tools pass INSTALL=install, meaning the program.  Taken as a file to
# build, that would make "all" install everything.
override undefine INSTALL

ifeq ($(origin RPATH),file)
$(B)/libexec/%: private RPATH = -Wl,-rpath,'$$ORIGIN/../../lib'
endif

define pkg_config_rule
PKG_CONFIG_NAMES += $(1)
$(1).description := $(2)
$(1).libs := $(3)
$(1).include := $(if $(4),/$(strip $(4)))
endef
pkg_config = $(eval $(call pkg_config_rule,$(1),$(2),$(3),$(4)))

# The second expansion waits until every build.mk has been read.
.SECONDEXPANSION:
all: $$(INSTALL)
