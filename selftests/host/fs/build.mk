# SPDX-License-Identifier: MIT

FS_TEST_INPUTS := $(addprefix selftests/host/fs/,support.c oracle.c decoded.c) \
	common/wav.c $(DECODE_SOURCES) $(HARNESS) $(LIBDRENDER)

$(foreach test,decode damage play programs oss text record faults corpus, \
	$(call host_test,fs-$(test),selftests/host/fs/$(test).c $(FS_TEST_INPUTS)))

PACKAGES_CHECK += curl espeak-ng ffmpeg flac lame libsox-fmt-oss mpg123 python3 sox
