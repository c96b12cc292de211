# SPDX-License-Identifier: MIT

TEST_GEN_PROGS := pointer
TEST_PROGS := streams.sh power.sh upstream.sh
TEST_GEN_FILES := mixer-test pcm-test
TEST_FILES := $(KSELFTEST)/alsa/pcm-test.conf $(KSELFTEST)/alsa/conf.d
LDLIBS += -lasound -pthread

include ../kselftest.mk

# The kernel's own ALSA tests, unchanged.
$(OUTPUT)/%-test: $(KSELFTEST)/alsa/%-test.c $(KSELFTEST)/alsa/conf.c
	$(CC) -O2 -D_GNU_SOURCE -w $^ $(LDLIBS) -o $@
