/* SPDX-License-Identifier: MIT */
/* What the parts of the parser share.  Each step is one of its states. */
#ifndef COMMON_DECODE_STEPS_H
#define COMMON_DECODE_STEPS_H

#include <errno.h>

#include "common/decode/parser.h"
#include "common/error.h"

#define ENDLESS UINT64_MAX

enum match {
	MATCH_NO,
	MATCH_MAYBE, /* more input will tell */
	MATCH_YES,
};

/* A kind of file.  It has no first step if it cannot be played. */
struct signature {
	const char *name;
	parser_step *start;
	const char *pattern; /* "?" is any byte, and "*" any printable one */
	size_t length;
	enum match (*confirm)(const struct input *input);
};

/* signature.c */
enum match match_pattern(const struct input *input, const char *pattern,
			 size_t length);
#define MATCH(input, pattern) match_pattern(input, pattern, sizeof(pattern) - 1)
enum match match_signature(const struct input *input,
			   const struct signature **signature);
/* How many bytes surely come before the next header.  Sets *found at one. */
size_t bytes_before_header(const struct input *input, bool *found);

/* frames.c */
enum match match_mpeg(const struct input *input);
/* The frame that an encoder puts first, which is known by this many bytes. */
#define MPEG_OPENING_SIZE 40
enum match match_mpeg_opening(const struct input *input);
enum match match_free_format(const struct input *input);
enum match match_adts(const struct input *input);
enum match match_ac3(const struct input *input);
enum match match_transport_stream(const struct input *input);
parser_step start_mpeg;

/* parser.c */
parser_step step_between_sounds, start_id3, refuse_non_sound;

/* chunks.c */
parser_step start_wav, start_aiff, start_8svx, start_au;

/* formats.c: each fills in format or sets file.coded, or fails. */
int read_wav_format(struct parser *parser, const uint8_t *body, size_t size);
int read_aiff_format(struct parser *parser, const uint8_t *body, size_t size);
void read_aiff_layout(struct parser *parser, const uint8_t *body, size_t size);
int read_8svx_format(struct parser *parser, const uint8_t *body, size_t size);
int read_au_format(struct parser *parser, const uint8_t *header);
void map_from_mask(struct drender_format *format, uint32_t mask);
void map_from_vorbis(struct drender_format *format);

/* coded.c */
parser_step start_flac, start_ogg, start_opaque;

static inline int emit(struct piece *piece, enum piece_kind kind, size_t size)
{
	*piece = (struct piece){ kind, size };
	return 1;
}

/* Drops some bytes, which need not have arrived yet, and changes state. */
static inline int go(struct parser *parser, parser_step *step, uint64_t skip)
{
	parser->step = step;
	parser->skip = skip;
	return 1;
}

static inline int end_coded(struct parser *parser, struct piece *piece,
			    parser_step *step)
{
	parser->step = step;
	return emit(piece, PIECE_CODED_END, 0);
}

static inline struct input input_from(const struct input *input, size_t offset)
{
	offset = offset < input->size ? offset : input->size;
	return (struct input){ input->data + offset, input->size - offset,
			       input->state };
}

static inline size_t input_up_to(const struct input *input, uint64_t limit)
{
	return input->size < limit ? input->size : limit;
}

#endif
