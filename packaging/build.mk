# SPDX-License-Identifier: MIT
#
# make install, uninstall, install-dkms and deb.  mk/install.mk says how a part
# adds its files.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
# ALSA reads only /etc, which a private installation must leave alone.
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),,$(PREFIX))/etc
UNITDIR ?= $(PREFIX)/lib/systemd/system
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
ZSHDIR ?= $(PREFIX)/share/zsh/site-functions
DKMSDIR ?= /usr/src/drender-$(VERSION)

define newline


endef

# One list serves both ways: $(call put,FILE,PATH,MODE), $(call put_link,TARGET,
# PATH) and $(call put_text,COMMAND,PATH) each give one line of a recipe.
ifeq ($(filter uninstall%,$(MAKECMDGOALS)),)
put = $(Q)install -D -m $(3) $(1) '$(DESTDIR)$(2)'$(newline)
put_link = $(Q)install -d '$(DESTDIR)$(dir $(2))' && ln -sf $(1) '$(DESTDIR)$(2)'$(newline)
put_text = $(Q)$(1) | install -D -m 644 /dev/stdin '$(DESTDIR)$(2)'$(newline)
else
put = $(Q)rm -f '$(DESTDIR)$(2)'$(newline)
put_link = $(put)
put_text = $(put)
endif

fill_in = sed 's|@PREFIX@|$(PREFIX)|g; s|@VERSION@|$(VERSION)|g' $(1)
# $(call put_all,FILES,FOLDER) fills in each file, and drops its ".in".
put_all = $(foreach file,$(1), \
	$(call put_text,$(call fill_in,$(file)),$(2)/$(notdir $(file:.in=))))

pkg_config_text = printf '%s\n' 'prefix=$(PREFIX)' \
	'libdir=$(patsubst $(PREFIX)/%,$${prefix}/%,$(LIBDIR))' \
	'includedir=$${prefix}/include' '' 'Name: $(1)' \
	'Description: $(subst ','\'',$(strip $($(1).description)))' \
	'Version: $(VERSION)' 'Libs: -L$${libdir} $(strip $($(1).libs))' \
	'Cflags: -I$${includedir}$(if $($(1).include), -I$${includedir}$($(1).include))'

built = $(patsubst $(B)/%,%,$(filter $(addprefix $(B)/,$(1)),$(sort $(INSTALL))))
installed_libraries = $(filter lib%.so,$(patsubst lib/%,%,$(call built,lib/%)))
installed_plugins = $(filter-out $(installed_libraries), \
	$(patsubst lib/%,%,$(call built,lib/%)))

define put_everything
$(foreach file,$(call built,bin/% libexec/%), \
	$(call put,$(B)/$(file),$(PREFIX)/$(file),755))
$(foreach file,$(call built,share/%), \
	$(call put,$(B)/$(file),$(PREFIX)/$(file),644))
$(foreach file,$(installed_libraries), \
	$(call put,$(B)/lib/$(file).1,$(LIBDIR)/$(file).1,644) \
	$(call put_link,$(file).1,$(LIBDIR)/$(file)))
$(foreach file,$(installed_plugins),$(call put,$(B)/lib/$(file),$(if \
	$(filter drender/%,$(file)),$(PREFIX)/lib,$(LIBDIR))/$(file),644))
$(foreach file,$(INSTALL_HEADERS),$(call put,$(file),$(PREFIX)/include/$(lastword \
	$(subst /include/, ,$(file))),644))
$(foreach name,$(PKG_CONFIG_NAMES), \
	$(call put_text,$(call pkg_config_text,$(name)),$(LIBDIR)/pkgconfig/$(name).pc))
$(call put_text,$(call alsa_conf,$(LIBDIR)),$(SYSCONFDIR)/alsa/conf.d/50-drender.conf)
$(foreach file,packaging/systemd/drender-mount fuse/drender-sleep, \
	$(call put,$(file),$(PREFIX)/libexec/drender/$(notdir $(file)),755))
$(call put_all,$(wildcard packaging/systemd/system/*),$(UNITDIR))
$(call put_link,../drender-sleep.service,$(UNITDIR)/sleep.target.wants/drender-sleep.service)
$(call put_all,$(wildcard packaging/systemd/user/*),$(PREFIX)/lib/systemd/user)
$(call put,packaging/systemd/sysusers.conf,$(PREFIX)/lib/sysusers.d/drender.conf,644)
$(call put,packaging/systemd/tmpfiles.conf,$(PREFIX)/lib/tmpfiles.d/drender.conf,644)
$(call put_all,packaging/70-drender.rules,$(UDEVDIR))
$(call put_all,$(B)/man/drender.1 $(wildcard packaging/man/*.1),$(PREFIX)/share/man/man1)
$(call put_all,$(wildcard packaging/man/*.3),$(PREFIX)/share/man/man3)
$(call put,packaging/completions/drender.bash,$(PREFIX)/share/bash-completion/completions/drender,644)
$(call put,packaging/completions/drender.zsh,$(ZSHDIR)/_drender,644)
$(call put,packaging/completions/drender.fish,$(PREFIX)/share/fish/vendor_completions.d/drender.fish,644)
endef

define put_driver_source
$(foreach file,Kbuild $(shell find driver -type f ! -name '*.mk' ! -name '.*'), \
	$(call put,$(file),$(DKMSDIR)/$(file),644))
$(call put_all,packaging/dkms.conf,$(DKMSDIR))
endef

$(B)/man/drender.1: packaging/man/drender.1.in $(B)/bin/drender
	@mkdir -p $(@D)
	$(Q)LD_LIBRARY_PATH=$(B)/lib $(B)/bin/drender __manual >$@.commands
	$(Q)sed -e '/^@COMMANDS@$$/{r $@.commands' -e 'd}' $< >$@

# So that "sudo make install" has nothing left to build.
ifeq ($(SYSROOT)$(SANITIZE),)
all: $(B)/man/drender.1
endif

ldconfig = $(Q)[ -n '$(DESTDIR)' ] || [ "$$(id -u)" != 0 ] || PATH=$$PATH:/sbin ldconfig
remove_empty = $(Q)for folder in $(1); do [ ! -d "$(DESTDIR)$$folder" ] || \
	find "$(DESTDIR)$$folder" -type d -empty -delete; done

.PHONY: install uninstall install-dkms uninstall-dkms deb
install: all $(B)/man/drender.1
	$(put_everything)
	$(ldconfig)

uninstall:
	$(put_everything)
	$(call remove_empty,$(addprefix $(PREFIX)/,include/drender lib/drender libexec/drender))
	$(ldconfig)

install-dkms:
	$(put_driver_source)

uninstall-dkms:
	$(put_driver_source)
	$(call remove_empty,$(DKMSDIR))

PACKAGES_DEB += build-essential debhelper dh-dkms dpkg-dev

deb: build/deb/log
	@ls build/deb/*.deb

build/deb/log: $(shell find . -path ./build -prune -o -name .git -prune -o \
		-name selftests -prune -o -type f ! -name '*[ :]*' -print)
	$(call install_packages,$(PACKAGES_BUILD) $(PACKAGES_DEB))
	$(call say,DEB,$(@D))
	$(Q)packaging/build-debs $(VERSION) $(JOBS) $(@D)
