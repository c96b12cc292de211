// SPDX-License-Identifier: MIT
/*
 * Walks WAV, AIFF, 8SVX and AU files.
 *
 * A length in a header is only a hint: writers put placeholders there, or patch
 * it later.  So what follows the data is metadata if it looks like a chunk, a
 * new sound if it looks like a header, and otherwise more of the same sound.  A
 * header that comes early follows a file that was cut short.
 */
#include "common/decode/bytes.h"
#include "common/decode/steps.h"

#define FILE_HEADER 12
#define CHUNK_HEADER 8
#define AU_HEADER 24
/* Writers that cannot know a length give 0, or about 2 or 4 GiB. */
#define LEAST_PLACEHOLDER 0x7f000000
/* They are walked again after every write, until the format has come. */
#define MAX_CHUNKS_BEFORE_LATE_FORMAT 64

static const struct {
	const char *name, *format_id, *data_id;
	int (*read_format)(struct parser *parser, const uint8_t *body,
			   size_t size);
} containers[] = {
	[CONTAINER_WAV] = { "WAV", "fmt ", "data", read_wav_format },
	[CONTAINER_AIFF] = { "AIFF", "COMM", "SSND", read_aiff_format },
	[CONTAINER_8SVX] = { "8SVX", "VHDR", "BODY", read_8svx_format },
};

/* Believed even beyond the length that the file gave for itself. */
static const char *const usual_chunks[] = {
	"LIST", "id3 ", "ID3 ", "cue ", "smpl", "inst", "acid", "JUNK", "PAD ",
	"bext", "iXML", "_PMX", "PEAK", "levl", "fact", "cart", "DISP", "ANNO",
	"NAME", "AUTH", "COMT", "MARK", "INST", "APPL", "(c) ",
};

static parser_step step_header_chunk, step_trailer, step_samples;

static uint64_t chunk_size(const struct parser *parser, const uint8_t *chunk)
{
	return get_number(chunk + 4, 4, parser->file.big_endian);
}

static int skip_chunk(struct parser *parser, const uint8_t *chunk,
		      parser_step *step)
{
	uint64_t size = chunk_size(parser, chunk);

	parser->file.odd = size & 1;
	parser->file.left -= (int64_t)(CHUNK_HEADER + size);
	return go(parser, step, CHUNK_HEADER + size);
}

/* Some writers leave out the byte that pads a chunk of odd size. */
static int skip_pad(struct parser *parser, const struct input *input)
{
	bool present = input->size && !MATCH(input, "*");

	if (!input->size)
		return 0;
	parser->file.odd = false;
	parser->file.left -= present;
	return go(parser, parser->step, present);
}

static enum match match_trailing_chunk(const struct parser *parser,
				       const struct input *input)
{
	enum match match = MATCH(input, "****????");

	if (match != MATCH_YES)
		return match;
	for (size_t i = 0; i < ARRAY_SIZE(usual_chunks); i++)
		if (is_id(input->data, usual_chunks[i]))
			return MATCH_YES;
	if (parser->file.left >= CHUNK_HEADER &&
	    chunk_size(parser, input->data) <= (uint64_t)parser->file.left)
		return MATCH_YES;
	return MATCH_NO;
}

static int step_trailer(struct parser *parser, const struct input *input,
			struct piece *piece)
{
	const struct signature *signature;
	enum match chunk;

	if (parser->file.odd)
		return skip_pad(parser, input);
	chunk = match_trailing_chunk(parser, input);
	if (chunk == MATCH_MAYBE)
		return 0;
	if (chunk == MATCH_YES) {
		enum match sound = match_signature(input, &signature);

		if (sound == MATCH_MAYBE)
			return 0;
		if (!sound)
			return skip_chunk(parser, input->data, step_trailer);
	}
	return go(parser, step_between_sounds, 0);
}

static enum match match_end_of_samples(const struct parser *parser,
				       const struct input *input)
{
	const struct signature *signature;
	enum match matches[] = {
		match_signature(input, &signature),
		match_trailing_chunk(parser, input),
		MATCH(input, "APETAGEX"),
		MATCH(input, "TAG"),
	};
	enum match best = MATCH_NO;

	for (size_t i = 0; i < ARRAY_SIZE(matches); i++)
		best = matches[i] > best ? matches[i] : best;
	return best;
}

/* Less than a frame is left of the length that the header gave. */
static int step_end_of_samples(struct parser *parser, const struct input *input,
			       struct piece *piece)
{
	size_t last = parser->left + parser->file.odd;

	for (size_t at = parser->left; at <= last; at++) {
		struct input rest = input_from(input, at);
		enum match match = match_end_of_samples(parser, &rest);

		if (match == MATCH_YES) {
			parser->file.odd = false;
			return go(parser, step_trailer, at);
		}
		if (match &&
		    (input->state != INPUT_ENDED || input->size <= last))
			return 0;
	}
	parser->left = ENDLESS;
	parser->file.left = 0;
	parser->file.unbounded = true;
	return go(parser, step_samples, 0);
}

/* Holds nothing back at the end of a stated length, where the file may end. */
static size_t data_before_header(const struct parser *parser,
				 const struct input *input, bool *found)
{
	struct input data = *input;

	if (!parser->file.unbounded && data.size >= parser->left)
		data = (struct input){ data.data, parser->left, INPUT_ENDED };
	return bytes_before_header(&data, found);
}

static int step_samples(struct parser *parser, const struct input *input,
			struct piece *piece)
{
	size_t frame = drender_frame_bytes(&parser->format), size;
	bool found;

	if (parser->left < frame)
		return go(parser, step_end_of_samples, 0);
	size = data_before_header(parser, input, &found);
	if (found && size < frame) {
		parser->file.odd = false;
		return go(parser, step_trailer, size);
	}
	size = size < parser->left ? size : parser->left;
	size -= size % frame;
	parser->left -= size;
	return size ? emit(piece, PIECE_PCM, size) : 0;
}

static int step_coded(struct parser *parser, const struct input *input,
		      struct piece *piece)
{
	bool found;
	size_t size = data_before_header(parser, input, &found);

	if (size) {
		parser->left -= size;
		return emit(piece, PIECE_CODED, size);
	}
	if (found) /* data that is cut short has no pad byte */
		parser->file.odd = false;
	if (found || !parser->left ||
	    (parser->file.unbounded && input->state == INPUT_PAUSED))
		return end_coded(parser, piece, step_trailer);
	return 0;
}

static int start_data(struct parser *parser, struct piece *piece, uint64_t size)
{
	parser->left = size;
	if (parser->file.mpeg)
		return go(parser, step_between_sounds, parser->skip);
	if (parser->file.coded) {
		if (parser->file.unbounded)
			parser->left = ENDLESS;
		parser->step = step_coded;
		return emit(piece, PIECE_CODED_HEADER, parser->header_size);
	}
	parser->incomplete = NULL;
	parser->had_sound = true;
	return go(parser, step_samples, parser->skip);
}

/* The decoder gets a file of just two chunks: the format and the data. */
static void keep_chunk(struct parser *parser, const uint8_t *chunk,
		       uint64_t size, size_t body_bytes)
{
	uint8_t *to = parser->header + parser->header_size;
	bool big_endian = parser->file.big_endian;

	memcpy(to, chunk, 4);
	put_number(to + 4, 4, big_endian, size);
	memcpy(to + CHUNK_HEADER, chunk + CHUNK_HEADER, body_bytes);
	to[CHUNK_HEADER + body_bytes] = 0;
	parser->header_size += CHUNK_HEADER + body_bytes + (body_bytes & 1);
	put_number(parser->header + 4, 4, big_endian,
		   to - parser->header + size);
}

/* The steps below return 1 once the chunk at the input's start is dealt with. */
static int read_format_chunk(struct parser *parser, const struct input *input)
{
	size_t size = min64((int64_t)chunk_size(parser, input->data),
			    PARSER_MAX_FORMAT_CHUNK);
	int err;

	if (input->size < CHUNK_HEADER + size)
		return 0;
	err = containers[parser->file.kind].read_format(
		parser, input->data + CHUNK_HEADER, size);
	if (err)
		return err;
	parser->file.has_format = true;
	keep_chunk(parser, input->data, size, size);
	return 1;
}

static int read_late_format(struct parser *parser, const struct input *input)
{
	const char *id = containers[parser->file.kind].format_id;
	struct input rest = *input;
	int count = 0;

	while (rest.size >= CHUNK_HEADER && !is_id(rest.data, id)) {
		uint64_t size = chunk_size(parser, rest.data);

		size += CHUNK_HEADER + (size & 1);
		if (!MATCH(&rest, "****") ||
		    ++count > MAX_CHUNKS_BEFORE_LATE_FORMAT ||
		    rest.data - input->data + size > PARSER_MAX_LOOKAHEAD)
			return failed(
				-EBADMSG,
				"broken %s header: no '%s' chunk before the samples, or within 8 MiB",
				containers[parser->file.kind].name, id);
		rest = input_from(&rest, size);
	}
	return rest.size < CHUNK_HEADER ? 0 : read_format_chunk(parser, &rest);
}

static int read_small_chunk(struct parser *parser, const struct input *input)
{
	size_t size = min64((int64_t)chunk_size(parser, input->data), 16);
	const uint8_t *body = input->data + CHUNK_HEADER;

	if (input->size < CHUNK_HEADER + size)
		return 0;
	if (is_id(input->data, "ds64") && size == 16) {
		uint64_t file_size = get_le(body, 8) & INT64_MAX;

		parser->file.left = (int64_t)file_size - 4;
		parser->file.long_data_size = get_le(body + 8, 8) & INT64_MAX;
	} else if (parser->file.kind == CONTAINER_AIFF) {
		read_aiff_layout(parser, body, size);
	} else if (parser->file.kind == CONTAINER_8SVX && size == 4 &&
		   get_be(body, 4) == 6 && parser->format.channels < 2) {
		/* All of the left channel comes first, so it needs decoding. */
		parser->format.channels = 2;
		parser->file.coded = true;
		keep_chunk(parser, input->data, size, size);
	}
	return 1;
}

static int read_data_chunk(struct parser *parser, const struct input *input,
			   struct piece *piece)
{
	size_t prefix = parser->file.kind == CONTAINER_AIFF ? 8 : 0;
	uint64_t size = chunk_size(parser, input->data), offset = 0;
	uint8_t chunk[CHUNK_HEADER + 8] = { 0 };

	if (input->size < CHUNK_HEADER + prefix)
		return 0;
	if (prefix)
		offset = prefix + get_be(input->data + CHUNK_HEADER, 4);
	parser->file.unbounded = size <= offset || size >= LEAST_PLACEHOLDER;
	if (size == UINT32_MAX && parser->file.long_data_size) {
		size = parser->file.long_data_size;
		parser->file.unbounded = size >= 1ULL << 62;
	}
	if (parser->file.left > 0)
		parser->file.left -= CHUNK_HEADER;
	if (parser->file.left > 0)
		parser->file.left -= (int64_t)size;
	if (parser->file.unbounded && parser->file.left > LEAST_PLACEHOLDER / 2)
		parser->file.left = 0;
	parser->file.odd = size & 1;
	size = size > offset ? size - offset : 0;

	memcpy(chunk, input->data, 4);
	keep_chunk(parser, chunk,
		   parser->file.unbounded ? LEAST_PLACEHOLDER : size + prefix,
		   prefix);
	parser->skip = CHUNK_HEADER + offset;
	return start_data(parser, piece, size);
}

static int step_header_chunk(struct parser *parser, const struct input *input,
			     struct piece *piece)
{
	const char *name = containers[parser->file.kind].name;
	const uint8_t *chunk = input->data;
	bool has_format = parser->file.has_format;
	int result = 1;

	if (parser->file.odd)
		return skip_pad(parser, input);
	if (input->size < CHUNK_HEADER)
		return 0;
	if (is_id(chunk, containers[parser->file.kind].data_id))
		return has_format ? read_data_chunk(parser, input, piece) :
				    read_late_format(parser, input);
	if (!MATCH(input, "****") ||
	    chunk_size(parser, chunk) >= LEAST_PLACEHOLDER)
		return failed(
			-EBADMSG,
			"broken %s header: a chunk before the samples is damaged",
			name);

	if (is_id(chunk, containers[parser->file.kind].format_id) &&
	    !has_format)
		result = read_format_chunk(parser, input);
	else if (is_id(chunk, "ds64") || is_id(chunk, "CHAN"))
		result = read_small_chunk(parser, input);
	return result > 0 ? skip_chunk(parser, chunk, step_header_chunk) :
			    result;
}

static int start_file(struct parser *parser, const struct input *input,
		      enum container kind, bool big_endian)
{
	parser->file.kind = kind;
	parser->file.big_endian = big_endian;
	parser->file.left = (int64_t)chunk_size(parser, input->data) - 4;
	memcpy(parser->header, input->data, FILE_HEADER);
	parser->header_size = FILE_HEADER;
	if (!big_endian)
		memcpy(parser->header, "RIFF", 4);
	return go(parser, step_header_chunk, FILE_HEADER);
}

int start_wav(struct parser *parser, const struct input *input,
	      struct piece *piece)
{
	return start_file(parser, input, CONTAINER_WAV,
			  is_id(input->data, "RIFX"));
}

int start_aiff(struct parser *parser, const struct input *input,
	       struct piece *piece)
{
	return start_file(parser, input, CONTAINER_AIFF, true);
}

int start_8svx(struct parser *parser, const struct input *input,
	       struct piece *piece)
{
	return start_file(parser, input, CONTAINER_8SVX, true);
}

int start_au(struct parser *parser, const struct input *input,
	     struct piece *piece)
{
	bool big_endian = input->data[0] == '.';
	uint64_t offset, size;
	int err;

	if (input->size < AU_HEADER)
		return 0;
	parser->file.kind = CONTAINER_AU;
	parser->file.big_endian = big_endian;
	offset = get_number(input->data + 4, 4, big_endian);
	size = get_number(input->data + 8, 4, big_endian);
	if (offset < AU_HEADER || offset > PARSER_MAX_LOOKAHEAD)
		return failed(-EBADMSG,
			      "broken AU header: its samples start at byte %u",
			      (unsigned int)offset);
	err = read_au_format(parser, input->data);
	if (err)
		return err;
	parser->file.unbounded = !size || size >= LEAST_PLACEHOLDER;
	memcpy(parser->header, input->data, AU_HEADER);
	put_number(parser->header + 4, 4, big_endian, AU_HEADER);
	if (parser->file.unbounded)
		put_number(parser->header + 8, 4, big_endian,
			   LEAST_PLACEHOLDER);
	parser->header_size = AU_HEADER;
	parser->skip = offset;
	return start_data(parser, piece, size);
}
