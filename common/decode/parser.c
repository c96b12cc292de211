// SPDX-License-Identifier: MIT
/* The start of a stream, raw data, and what lies between two sounds. */
#include "common/decode/bytes.h"
#include "common/decode/steps.h"

#define MPEG_SEARCH 4096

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

/* A radio station's stream may start anywhere in a frame. */
static enum match find_mpeg(const struct input *input, size_t *offset)
{
	for (*offset = 1; *offset < MPEG_SEARCH; ++*offset) {
		struct input rest = input_from(input, *offset);
		enum match match;

		if (rest.size && rest.data[0] != 0xff)
			continue;
		match = match_mpeg(&rest);
		if (match == MATCH_YES ||
		    (match && input->state == INPUT_FLOWING))
			return match;
	}
	return MATCH_NO;
}

static int step_first(struct parser *parser, const struct input *input,
		      struct piece *piece)
{
	const struct signature *signature;
	enum match match = match_signature(input, &signature);
	size_t offset = 0;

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
	match = parser->detection == DETECT_CUT_MPEG ?
			find_mpeg(input, &offset) :
			MATCH_NO;
	if (match)
		return match == MATCH_YES &&
		       go(parser, step_between_sounds, offset);
	if (!parser->raw.sample)
		return failed(
			-EMEDIUMTYPE,
			"not a known kind of sound file: give its rate, channels and format");
	return go(parser, step_raw, 0);
}

int refuse_non_sound(struct parser *parser, const struct input *input,
		     struct piece *piece)
{
	return failed(-EMEDIUMTYPE,
		      "this is %s, not a sound: play another file",
		      parser->incomplete);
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

/* There may be any amount.  The last few zeros could begin a signature. */
static size_t padding_in(const struct input *input)
{
	size_t zeros = 0;

	while (zeros < input->size && !input->data[zeros])
		zeros++;
	return zeros > 4 ? zeros - 4 : 1;
}

int too_much_junk(void)
{
	return failed(
		-EBADMSG,
		"found no sound in 64 KiB of data: the file is damaged, or data with no header follows it");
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
	if (!input->data[0])
		return emit(piece, PIECE_SKIP, padding_in(input));
	if (++parser->junk > MAX_JUNK)
		return too_much_junk();
	return emit(piece, PIECE_SKIP, 1);
}

void parser_init(struct parser *parser, const struct drender_format *raw,
		 enum detection detection)
{
	memset(parser, 0, sizeof(*parser));
	if (raw)
		parser->raw = *raw;
	parser->detection = detection;
	parser->step = detection == DETECT_NOTHING ? step_raw : step_first;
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
		/* What is left is part of a frame or page. */
		parser->decoding = false;
		parser->skip = ENDLESS;
		return end_coded(parser, piece, step_between_sounds);
	}
	return result;
}
