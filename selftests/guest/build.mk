# SPDX-License-Identifier: MIT

# 20 s of noise for a suite's GUEST_CAPTURE.
CAPTURE_NOISE := build/guest/capture.raw

$(CAPTURE_NOISE):
	@mkdir -p $(@D)
	$(Q)python3 -c 'import random as r, sys; sys.stdout.buffer.write(r.Random(1).randbytes(3840000))' >$@
