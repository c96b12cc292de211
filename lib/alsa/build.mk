# SPDX-License-Identifier: MIT

PACKAGES_BUILD += libasound2-dev

ALSA_PLUGIN := alsa-lib/libasound_module_pcm_drender.so

# Without PIC, alsa-lib's headers declare a plug-in for static linking.
$(B)/obj/lib/alsa/%.o: LOCAL_CFLAGS += -DPIC

# $(call alsa_conf,LIBRARY FOLDER) prints the configuration.
alsa_conf = sed 's|@PLUGIN@|$(1)/$(ALSA_PLUGIN)|' lib/alsa/drender.conf.in

$(call module,$(B)/lib/$(ALSA_PLUGIN),lib/alsa/pcm.c lib/alsa/formats.c \
	$(LIBDRENDER),alsa,-Wl$(comma)--version-script=lib/alsa/plugin.map)
INSTALL += $(B)/lib/$(ALSA_PLUGIN)

all: $(B)/alsa.conf
GUEST_FILES += $(B)/guest/alsa.conf:/etc/alsa/conf.d/50-drender.conf

$(B)/alsa.conf: lib/alsa/drender.conf.in
	@mkdir -p $(@D)
	$(Q)$(call alsa_conf,$(abspath $(B))/lib) >$@

$(B)/guest/alsa.conf: lib/alsa/drender.conf.in
	@mkdir -p $(@D)
	$(Q)$(call alsa_conf,/usr/lib) >$@
