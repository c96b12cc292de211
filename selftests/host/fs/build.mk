# SPDX-License-Identifier: MIT

FS_TEST_INPUTS := $(addprefix selftests/host/fs/,support.c oracle.c decoded.c) \
	common/wav.c $(DECODE_SOURCES) $(HARNESS) $(LIBDRENDER)

$(foreach test,decode play programs oss text record faults corpus, \
	$(call host_test,fs-$(test),selftests/host/fs/$(test).c $(FS_TEST_INPUTS)))

# It plays every file in real time, twice.
SLOW_TESTS += fs-corpus

PACKAGES_CHECK += curl espeak-ng ffmpeg libsox-fmt-oss mpg123 python3 sox
