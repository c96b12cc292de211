# SPDX-License-Identifier: MIT

PACKAGES_BUILD += libsndfile1-dev libseccomp-dev

$(call program,$(DECODER),$(wildcard cli/decoder/*.c),sndfile libseccomp)
INSTALL += $(DECODER)
