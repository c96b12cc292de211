# SPDX-License-Identifier: MIT

GUEST_PLATFORMS_fs := 6.1 6.12 arm64
GUEST_FILES_fs := fuse/drender-sleep:/usr/bin/drender-sleep \
	$(B)/guest/noise.raw:/root/noise.raw $(B)/guest/noise.flac:/root/noise.flac

FS_NOISE := -R -D -t s16 -r 48000 -c 2

$(B)/guest/noise.raw:
	@mkdir -p $(@D)
	$(Q)sox -n $(FS_NOISE) $@ synth 1.5 whitenoise vol 0.2 dcshift 0.4

$(B)/guest/noise.flac: $(B)/guest/noise.raw
	$(Q)sox $(FS_NOISE) $< $@
