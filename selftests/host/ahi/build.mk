# SPDX-License-Identifier: MIT

ahi_here := selftests/host/ahi
ahi_drivers := $(addprefix $(B)/tests/drivers/,audio9.so ahi.so ahi-incomplete.so)
ahi_recorder := $(ahi_here)/recorder.c common/text.c
ahi_support := $(ahi_here)/support.c $(HARNESS)

$(call module,$(B)/tests/drivers/audio9.so,$(ahi_here)/audio9-driver.c $(ahi_recorder))
$(call module,$(B)/tests/drivers/ahi.so,$(ahi_here)/ahi-driver.c $(ahi_recorder))
$(call module,$(B)/tests/drivers/ahi-incomplete.so,$(ahi_here)/ahi-driver.c \
	$(ahi_recorder),,-Wl$(comma)--version-script=$(ahi_here)/incomplete.map)

$(foreach test,audio9-controller ahi-controller,\
	$(call host_test,$(test),$(ahi_here)/$(test).c $(ahi_support) \
		$(DAEMON_SOURCES),alsa libudev,$$(PLUGIN_LDFLAGS)))
$(foreach test,ahi-calls ahi-mixer ahi-programs,\
	$(call host_test,$(test),$(ahi_here)/$(test).c $(ahi_here)/tracker.c \
		$(ahi_support) $(LIBDRENDER_AHI) $(LIBDRENDER)))
$(call host_test,plugins,$(ahi_here)/plugins.c $(ahi_support) $(LIBDRENDER))

$(addprefix $(B)/tests/,audio9-controller ahi-controller ahi-calls ahi-mixer \
	ahi-programs plugins): | $(ahi_drivers) $(EXAMPLE_DRIVERS)
