// SPDX-License-Identifier: MIT
/* Stream headers: any input gives the same pieces whole as it does in parts. */
#include "common/decode/parser.h"
#include "common/format.h"
#include "selftests/fuzz/fuzz.h"

#define MAX_SIZE (16 << 10)

static uint64_t mix(uint64_t hash, const void *data, size_t size)
{
	for (size_t i = 0; i < size; i++)
		hash = hash * 1099511628211 + ((const uint8_t *)data)[i] + 1;
	return hash;
}

static uint64_t mix_piece(uint64_t hash, const struct parser *parser,
			  const struct piece *piece, const uint8_t *data)
{
	size_t frame = drender_frame_bytes(&parser->format);

	switch (piece->kind) {
	case PIECE_PCM:
		fuzz_assert(!format_check(&parser->format));
		fuzz_assert(piece->size % frame == 0);
		for (size_t at = 0; at < piece->size; at += frame)
			hash = mix(hash + parser->format.rate +
					   parser->format.sample,
				   data + at, frame);
		return hash;
	case PIECE_CODED:
		return mix(hash, data, piece->size);
	case PIECE_CODED_HEADER:
		fuzz_assert(piece->size <= sizeof(parser->header));
		return mix(hash, parser->header, piece->size);
	case PIECE_CODED_END:
		return mix(hash, "end", 3);
	default:
		return hash;
	}
}

/* The parser is shown a copy of just what has arrived, so it cannot peep. */
static uint64_t parse(const uint8_t *data, size_t size, size_t step)
{
	const struct drender_format raw = { DRENDER_S16_LE, 48000, 2, { 0 } };
	enum input_state state = INPUT_FLOWING;
	size_t used = 0, arrived = 0;
	struct parser parser;
	uint64_t hash = 0;
	int result = 0;

	parser_init(&parser, &raw, size & 1 ? DETECT_HEADERS : DETECT_CUT_MPEG);
	while (result >= 0 && state != INPUT_ENDED) {
		uint8_t *copy;
		struct input input;
		struct piece piece;

		state = arrived == size ? INPUT_ENDED : INPUT_FLOWING;
		arrived += step < size - arrived ? step : size - arrived;
		copy = malloc(arrived - used ?: 1);
		fuzz_assert(copy);
		input = (struct input){ memcpy(copy, data + used,
					       arrived - used),
					arrived - used, state };
		while ((result = parser_next(&parser, &input, &piece)) > 0) {
			hash = mix_piece(hash, &parser, &piece, input.data);
			if (piece.kind == PIECE_CODED_HEADER)
				continue;
			fuzz_assert(piece.size <= input.size);
			input.data += piece.size;
			input.size -= piece.size;
			used += piece.size;
		}
		free(copy);
	}
	return hash + result;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	size = size < MAX_SIZE ? size : MAX_SIZE;
	if (size)
		fuzz_assert(parse(data, size, size) ==
			    parse(data, size, 1 + data[size - 1] % 32));
	return 0;
}
