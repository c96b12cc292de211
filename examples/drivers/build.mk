# SPDX-License-Identifier: MIT

EXAMPLE_DRIVERS := $(B)/examples/audio9-file.so $(B)/examples/ahi-file.so

$(foreach driver,$(EXAMPLE_DRIVERS),$(call module,$(driver),\
	examples/drivers/$(notdir $(driver:.so=.c))))
all: $(EXAMPLE_DRIVERS)
