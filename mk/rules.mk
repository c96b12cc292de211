# SPDX-License-Identifier: MIT
#
# How user-space C is compiled and linked.  A build.mk calls these:
#
#   $(call program,OUTPUT,INPUTS[,PKG-CONFIG NAMES[,LINK FLAGS]])
#   $(call module,OUTPUT,INPUTS[,...])         a shared object for dlopen()
#   $(call library,NAME,INPUTS,VERSION SCRIPT[,...])    $(B)/lib/libNAME.so
#   $(call host_test,NAME,INPUTS[,...])        $(B)/tests/NAME, with cmocka
#
# INPUTS are C files and libraries of this tree.  Flags for one folder go in
# "$(B)/obj/FOLDER/%.o: LOCAL_CFLAGS += ...".  Debian packages that a part
# needs go in PACKAGES_BUILD, PACKAGES_CHECK or PACKAGES_LINT.

comma := ,

# SANITIZE=address,undefined or SANITIZE=thread builds in a tree of its own.
B ?= build$(if $(SANITIZE),/$(subst $(comma),-,$(SANITIZE)))

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g
WERROR ?= -Werror

PROJECT_CPPFLAGS := -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	-DDRENDER_VERSION='"$(VERSION)"' -I. -Ilib/include
PROJECT_CFLAGS := -std=gnu11 -pthread -fPIC -ffunction-sections \
	-fdata-sections -Wall -Wextra -Wno-unused-parameter -Wshadow -Wvla \
	-Wmissing-prototypes -Wstrict-prototypes $(WERROR)
PROJECT_LDFLAGS := -pthread -Wl,--as-needed,--gc-sections

ifdef SANITIZE
PROJECT_CFLAGS += -fsanitize=$(SANITIZE) -fno-sanitize-recover=all
PROJECT_LDFLAGS += -fsanitize=$(SANITIZE)
else
# Clang leaves a sanitizer's symbols for the program to supply.
NO_UNDEFINED := -Wl,-z,defs
endif

# Lets programs run from the build tree.  Packages set it to nothing.
RPATH ?= -Wl,-rpath,'$$ORIGIN/../lib:$$ORIGIN/..:$$ORIGIN'

PACKAGES_BUILD += gcc make libc6-dev pkgconf
PACKAGES_CHECK += libcmocka-dev

LIBDRENDER := $(B)/lib/libdrender.so

Q := $(if $(V),,@)
say = $(if $(V),,@printf '  %-7s %s\n' $(1) $(2))

$(B)/obj/%.o: %.c
	$(call say,CC,$<)
	@mkdir -p $(@D)
	$(Q)$(CC) $(PROJECT_CPPFLAGS) $(CPPFLAGS) $(PROJECT_CFLAGS) $(CFLAGS) \
		$(LOCAL_CFLAGS) -MMD -MP -c -o $@ $<

objects = $(patsubst %.c,$(B)/obj/%.o,$(1))

define link_rule
$(1): $(call objects,$(2))
	$$(call say,LD,$$@)
	@mkdir -p $$(@D)
	$$(Q)$$(CC) $$(PROJECT_LDFLAGS) $$(LDFLAGS) $$(RPATH) -o $$@ \
		$$(filter %.o,$$^) $$(filter %.so,$$^) $(4) \
		$(if $(3),$$$$($$(PKG_CONFIG) --libs $(3))) -lm
endef

define library_rule
$(call link_rule,$(B)/lib/lib$(1).so.1,$(2) $(3),$(4),-shared $(5) \
	$(NO_UNDEFINED) -Wl$(comma)-soname$(comma)lib$(1).so.1 \
	-Wl$(comma)--version-script=$(3))
$(B)/lib/lib$(1).so: $(B)/lib/lib$(1).so.1
	$$(Q)ln -sf $$(<F) $$@
endef

program = $(eval $(call link_rule,$(1),$(2),$(3),$(4)))
module = $(call program,$(1),$(2),$(3),-shared $(4))
library = $(eval $(call library_rule,$(1),$(2),$(3),$(4),$(5)))
host_test = $(call program,$(B)/tests/$(1),$(2),cmocka $(3),$(4)) \
	$(eval HOST_TESTS += $(B)/tests/$(1))

.DELETE_ON_ERROR:
