// SPDX-License-Identifier: MIT
/* The start of a stream, raw data, and what lies between two sounds. */
#include "common/decode/bytes.h"
#include "common/decode/steps.h"

#define MAX_JUNK (64 << 10)

static int step_raw(struct parser *parser, const struct input *input,
		    struct piece *piece)
{
	size_t size = input->size;

	parser->format = parser->raw;
	size -= size % drender_frame_bytes(&parser->raw);
	return size ? emit(piece, PIECE_PCM, size) : 0;
}

static int start_sound(struct parser *parser, const struct signature *signature)
{
	if (!signature->start)
		return failed(
			-EMEDIUMTYPE,
			"cannot play %s: convert it first, as with 'ffmpeg -i FILE -f wav -'",
			signature->name);
	memset(&parser->format, 0, sizeof(parser->format));
	memset(&parser->file, 0, sizeof(parser->file));
	parser->incomplete = signature->name;
	parser->junk = 0;
	return go(parser, signature->start, 0);
}

static int step_first(struct parser *parser, const struct input *input,
		      struct piece *piece)
{
	const struct signature *signature;
	enum match match = match_signature(input, &signature);

	parser->incomplete = NULL;
	if (match == MATCH_YES)
		return start_sound(parser, signature);
	if (!input->size)
		return 0;
	if (match == MATCH_MAYBE) {
		/* Four letters of a name are no accident. */
		if (input->size >= 4 && !signature->confirm &&
		    signature->pattern[0])
			parser->incomplete = signature->name;
		if (parser->incomplete || input->state != INPUT_ENDED)
			return 0;
	}
	if (!parser->raw.sample)
		return failed(
			-EMEDIUMTYPE,
			"not a known kind of sound file: give its rate, channels and format");
	return go(parser, step_raw, 0);
}

int start_id3(struct parser *parser, const struct input *input,
	      struct piece *piece)
{
	bool has_footer = input->data[5] & 0x10;
	uint64_t size = 0;

	for (int i = 6; i < 10; i++)
		size = size << 7 | input->data[i];
	/* A tag that opens a stream promises a sound; a later one may close it. */
	if (parser->had_sound)
		parser->incomplete = NULL;
	return go(parser, step_between_sounds, size + (has_footer ? 20 : 10));
}

/* The tags that end an MP3 file, and are found on others too. */
static enum match match_closing_tag(const struct input *input, uint64_t *size)
{
	enum match ape = MATCH(input, "APETAGEX????????????????????????");
	enum match id3 = MATCH(input, "TAG?");

	if (ape == MATCH_YES) {
		bool is_header = input->data[23] & 0x20;

		*size = 32 + (is_header ? get_le(input->data + 12, 4) : 0);
	} else if (id3 == MATCH_YES) {
		*size = input->data[3] == '+' ? 227 : 128;
	}
	return ape > id3 ? ape : id3;
}

int step_between_sounds(struct parser *parser, const struct input *input,
			struct piece *piece)
{
	const struct signature *signature;
	enum match sound = match_signature(input, &signature), tag;
	uint64_t size = 0;

	if (sound == MATCH_YES)
		return start_sound(parser, signature);
	tag = match_closing_tag(input, &size);
	if (tag == MATCH_YES)
		return go(parser, step_between_sounds, size);
	if (!input->size || ((sound || tag) && input->state != INPUT_ENDED))
		return 0;
	/* Zeros are padding, of which there may be any amount. */
	if (input->data[0] && ++parser->junk > MAX_JUNK)
		return failed(
			-EBADMSG,
			"found no sound in 64 KiB of data: the file is damaged, or raw samples follow it");
	return emit(piece, PIECE_SKIP, 1);
}

void parser_init(struct parser *parser, const struct drender_format *raw,
		 bool detect)
{
	memset(parser, 0, sizeof(*parser));
	if (raw)
		parser->raw = *raw;
	parser->step = detect ? step_first : step_raw;
}

int parser_next(struct parser *parser, const struct input *input,
		struct piece *piece)
{
	size_t skipped = input_up_to(input, parser->skip);
	int result;

	*piece = (struct piece){ PIECE_SKIP, skipped };
	if (parser->skip) {
		parser->skip -= skipped;
		return skipped > 0;
	}
	result = parser->step(parser, input, piece);
	if (result > 0 && piece->kind != PIECE_SKIP) {
		parser->decoding = piece->kind == PIECE_CODED ||
				   piece->kind == PIECE_CODED_HEADER;
		parser->incomplete = NULL;
		parser->had_sound = true;
	}
	if (!result && input->state == INPUT_ENDED && parser->decoding) {
		parser->decoding = false;
		return end_coded(parser, piece, step_between_sounds);
	}
	return result;
}
