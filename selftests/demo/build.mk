# SPDX-License-Identifier: MIT

GUEST_FILES_demo := selftests/demo/demo.sh:/root/demo.sh \
	build/demo/tune.wav:/root/tune.wav build/demo/round.wav:/root/round.wav

build/demo/tune.wav: BARS := 2
build/demo/round.wav: BARS := 8
build/demo/tune.wav build/demo/round.wav: selftests/demo/tune.py
	@mkdir -p $(@D)
	$(Q)python3 $< $@ $(BARS)

.PHONY: demo
demo:
	+$(Q)$(SUBMAKE) vm SUITE=demo OUT=build/demo RUN=./demo.sh
	$(Q)mv build/demo/out.wav build/demo.wav
	@printf '\nWhat the sound card played is in build/demo.wav.\n'
	$(Q)timeout 60 aplay -q build/demo.wav 2>/dev/null || \
		echo 'This machine has no sound output to play it on.'
