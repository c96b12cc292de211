# SPDX-License-Identifier: MIT
$(call fuzz_target,edid,lib/hdmi/edid.c lib/hdmi/eld.c lib/hdmi/sink.c \
	common/error.c,,edid)
