/* SPDX-License-Identifier: MIT */
/*
 * Cuts a byte stream into sounds, and each sound into PCM or compressed data.
 *
 * The parser does no I/O and keeps no input.  It is shown whatever has not been
 * consumed so far, and decides only once no further byte could change its mind,
 * so the result does not depend on how the stream was split.
 */
#ifndef COMMON_DECODE_PARSER_H
#define COMMON_DECODE_PARSER_H

#include <drender/drender.h>

#include "common/util.h"

#define PARSER_MAX_FORMAT_CHUNK 512
/* The most that it asks to see at once: samples that precede their format. */
#define PARSER_MAX_LOOKAHEAD (8 << 20)
/* The most that is passed over between two sounds. */
#define MAX_JUNK (64 << 10)

enum input_state {
	INPUT_FLOWING,
	INPUT_PAUSED, /* a writer has finished, but another may carry on */
	INPUT_ENDED,
};

enum detection {
	DETECT_NOTHING, /* all data is raw */
	DETECT_HEADERS,
	DETECT_CUT_MPEG, /* and MP3 that starts late, which holds back 4 KiB */
};

struct input {
	const uint8_t *data;
	size_t size;
	enum input_state state;
};

enum piece_kind {
	PIECE_SKIP,
	PIECE_PCM, /* whole frames, in the parser's format */
	PIECE_CODED, /* for a decoder */
	PIECE_CODED_HEADER, /* likewise, but in the parser's header */
	PIECE_CODED_END,
};

/* The next size bytes of the input, unless the kind says otherwise. */
struct piece {
	enum piece_kind kind;
	size_t size;
};

struct parser;

/* Returns 1 with a piece, 0 if it needs more input, or a negative errno. */
typedef int parser_step(struct parser *parser, const struct input *input,
			struct piece *piece);

enum container {
	CONTAINER_WAV,
	CONTAINER_AIFF,
	CONTAINER_8SVX,
	CONTAINER_AU,
};

struct parser {
	parser_step *step;
	enum detection detection;
	struct drender_format raw;
	/* For compressed data only channels and map count, and may be 0. */
	struct drender_format format;
	const char *incomplete; /* the kind of header that it is inside */
	bool had_sound;
	bool decoding; /* compressed pieces have had no PIECE_CODED_END yet */
	uint64_t skip; /* bytes to drop before the next step */
	uint64_t left; /* bytes of this chunk or page; MPEG frames */
	size_t junk; /* bytes dropped in search of the next sound */

	struct {
		enum container kind;
		bool big_endian;
		bool has_format;
		bool coded;
		bool mpeg;
		bool odd; /* the last chunk may be followed by a pad byte */
		bool unbounded; /* the data's length is a placeholder */
		int64_t left; /* by the file's own header; may be nonsense */
		uint64_t long_data_size; /* RF64's */
	} file;
	uint8_t header[PARSER_MAX_FORMAT_CHUNK + 64];
	size_t header_size;

	union {
		struct {
			uint32_t serial;
			bool started, chosen, flac, past_start, last_page;
		} ogg;
		struct {
			uint16_t crc;
			bool last_block, has_frames;
		} flac;
		uint32_t mpeg_kind;
	};
};

/* Data without a header has the format raw, or is refused if that is NULL. */
void parser_init(struct parser *parser, const struct drender_format *raw,
		 enum detection detection);

int parser_next(struct parser *parser, const struct input *input,
		struct piece *piece);

/* The error for more than MAX_JUNK. */
int too_much_junk(void);

#endif
