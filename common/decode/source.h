/* SPDX-License-Identifier: MIT */
/*
 * Bytes of any kind in, PCM out: the parser, a decoder when one is needed, and
 * the input that they have yet to take.  Never blocks.
 */
#ifndef COMMON_DECODE_SOURCE_H
#define COMMON_DECODE_SOURCE_H

#include <poll.h>

#include "common/decode/decoder.h"
#include "common/decode/parser.h"

struct source {
	struct parser parser;
	struct piece piece; /* what is left of it */
	struct decoder *decoder;
	enum input_state state; /* the owner sets this; new input resets it */
	uint8_t *buffer;
	size_t start, end, capacity;
	/* Called before a descriptor from source_poll() is closed. */
	void (*before_close)(struct source *source);
};

struct pcm {
	struct drender_format format;
	const void *data;
	size_t frames;
};

enum source_result {
	SOURCE_HUNGRY, /* it has given all that it can without more input */
	SOURCE_READY,
	SOURCE_DECODING, /* wait on source_poll() */
};

/* Takes a zeroed source, or starts a used one afresh.  See parser_init(). */
void source_reset(struct source *source, const struct drender_format *raw,
		  enum detection detection);
void source_release(struct source *source);

/* NULL data stands for zeros. */
int source_put(struct source *source, const void *data, size_t size);

static inline size_t source_buffered(const struct source *source)
{
	return source->end - source->start;
}

/* Gives an enum source_result or an error.  pcm lasts until the next call. */
int source_peek(struct source *source, struct pcm *pcm);
void source_consume(struct source *source, size_t frames);

/* Descriptors that are not needed are set to -1. */
void source_poll(const struct source *source, struct pollfd fds[2]);

/* For a hungry source: fails if its input has stopped inside a header. */
int source_check_complete(const struct source *source);

#endif
