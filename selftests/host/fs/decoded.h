/* SPDX-License-Identifier: MIT */
/* Drives a source, and collects what it gives. */
#ifndef SELFTESTS_HOST_FS_DECODED_H
#define SELFTESTS_HOST_FS_DECODED_H

#include "common/decode/source.h"
#include "selftests/host/fs/support.h"

#define WHOLE SIZE_MAX

/* What data without a header is taken to be. */
extern const struct drender_format raw;

struct decoded {
	double *samples;
	size_t count;
	struct drender_format format; /* the last */
	int error;
};

/* Until the source is hungry or has failed. */
void take_all(struct source *source, struct decoded *out);
/* Ends the input, takes the rest and releases the source. */
struct decoded finish(struct source *source, struct decoded out);

/* In writes of 1 to most bytes, chosen by the seed. */
struct decoded decode(const void *data, size_t size, size_t most,
		      unsigned int seed);
/* A relative path is in the scratch folder. */
struct decoded decode_file(const char *path, size_t most, unsigned int seed);

void assert_same(struct decoded a, struct decoded b);
void assert_s16(struct decoded got, const int16_t *samples, size_t count);

#endif
