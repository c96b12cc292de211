// SPDX-License-Identifier: MIT
/*
 * Finds where FLAC and Ogg streams end, so that each gets a decoder of its own
 * and another sound can follow.
 */
#include <stdlib.h>

#include "common/decode/bytes.h"
#include "common/decode/steps.h"

#define FLAC_STREAM_INFO_SIZE 34
#define FLAC_SYNC 0xfff8
#define FLAC_COMMENTS 4
#define FLAC_MAX_COMMENTS (64 << 10)

#define OGG_HEADER_SIZE 27
#define OGG_FIRST_PAGE BIT(1)
#define OGG_LAST_PAGE BIT(2)
/* What Ogg FLAC puts before an ordinary FLAC stream. */
#define OGG_FLAC_PREFIX 9

static uint16_t flac_crc(uint16_t crc, const uint8_t *data, size_t size)
{
	/* x^16 + x^15 + x^2 + 1, a byte at a time. */
	for (size_t i = 0; i < size; i++) {
		unsigned int byte = (crc >> 8) ^ data[i];

		crc = (uint16_t)(crc << 8 ^ byte << 1 ^ byte << 2 ^
				 (__builtin_parity(byte) ? 0x8003 : 0));
	}
	return crc;
}

static parser_step step_flac_frames;

/* One writer may stop between two frames, and another carry on from there. */
static int step_after_flac_pause(struct parser *parser,
				 const struct input *input, struct piece *piece)
{
	if (input->size < 2 && input->state != INPUT_ENDED)
		return 0;
	if (input->size < 2 || (get_be(input->data, 2) & ~1) != FLAC_SYNC)
		return go(parser, step_between_sounds, 0);
	parser->step = step_flac_frames;
	parser->flac.has_frames = false;
	return emit(piece, PIECE_CODED_HEADER, parser->header_size);
}

/* Frames do not give their size, but the running CRC is 0 after each. */
static int step_flac_frames(struct parser *parser, const struct input *input,
			    struct piece *piece)
{
	bool found;
	size_t size = bytes_before_header(input, &found);

	if (size) {
		parser->flac.crc = flac_crc(parser->flac.crc, input->data,
					    size);
		parser->flac.has_frames = true;
		return emit(piece, PIECE_CODED, size);
	}
	if (found)
		return end_coded(parser, piece, step_between_sounds);
	if (input->state == INPUT_PAUSED && parser->flac.has_frames &&
	    !parser->flac.crc)
		return end_coded(parser, piece, step_after_flac_pause);
	return 0;
}

static void read_flac_layout(struct parser *parser, const uint8_t *comments,
			     size_t size)
{
	static const char key[] = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK=";
	const uint8_t *value = memmem(comments, size, key, strlen(key));
	char mask[16] = { 0 };

	if (!value)
		return;
	value += strlen(key);
	/* The comment's length comes just before it. */
	size = clamp64((int64_t)get_le(value - strlen(key) - 4, 4) -
			       (int64_t)strlen(key),
		       0, min64(comments + size - value, sizeof(mask) - 1));
	memcpy(mask, value, size);
	map_from_mask(&parser->format, strtoul(mask, NULL, 16));
}

/* Keeps pictures and the like from the decoder, which has no use for them. */
static int step_flac_metadata(struct parser *parser, const struct input *input,
			      struct piece *piece)
{
	size_t size;

	if (parser->flac.last_block) {
		parser->step = step_flac_frames;
		return emit(piece, PIECE_CODED_HEADER, parser->header_size);
	}
	if (input->size < 4)
		return 0;
	size = get_be(input->data + 1, 3);
	if ((input->data[0] & 0x7f) == FLAC_COMMENTS &&
	    size <= FLAC_MAX_COMMENTS) {
		if (input->size < 4 + size)
			return 0;
		read_flac_layout(parser, input->data + 4, size);
	}
	parser->flac.last_block = input->data[0] & 0x80;
	return go(parser, step_flac_metadata, 4 + size);
}

int start_flac(struct parser *parser, const struct input *input,
	       struct piece *piece)
{
	size_t size = 8 + FLAC_STREAM_INFO_SIZE;

	if (input->size < size)
		return 0;
	if ((get_be(input->data + 4, 4) & INT32_MAX) != FLAC_STREAM_INFO_SIZE)
		return failed(
			-EBADMSG,
			"broken FLAC header: it does not start with STREAMINFO");
	memset(&parser->flac, 0, sizeof(parser->flac));
	parser->flac.last_block = input->data[4] & 0x80;
	parser->format.channels = (input->data[20] >> 1 & 7) + 1;
	memcpy(parser->header, input->data, size);
	parser->header[4] |= 0x80;
	parser->header_size = size;
	return go(parser, step_flac_metadata, size);
}

static int step_ogg_page(struct parser *parser, const struct input *input,
			 struct piece *piece);

static int step_ogg_body(struct parser *parser, const struct input *input,
			 struct piece *piece)
{
	size_t size = input_up_to(input, parser->left);

	if (parser->left) {
		parser->left -= size;
		return size ? emit(piece, PIECE_CODED, size) : 0;
	}
	if (parser->ogg.last_page)
		return end_coded(parser, piece, step_between_sounds);
	return go(parser, step_ogg_page, 0);
}

static int skip_ogg_damage(struct parser *parser, const struct input *input,
			   struct piece *piece)
{
	const struct signature *signature;
	enum match sound = match_signature(input, &signature);

	if (sound == MATCH_YES || ++parser->junk > MAX_JUNK)
		return end_coded(parser, piece, step_between_sounds);
	return sound && input->state != INPUT_ENDED ?
		       0 :
		       emit(piece, PIECE_SKIP, 1);
}

/* Takes the first stream of sound; video and indexes may come beside it. */
static void choose_ogg_stream(struct parser *parser, const uint8_t *packet,
			      size_t size)
{
	if (size < 19)
		return;
	if (is_id(packet, "\1vorbis"))
		parser->format.channels = packet[11];
	else if (is_id(packet, "OpusHead"))
		parser->format.channels = packet[9];
	else if (is_id(packet, "\177FLAC"))
		parser->ogg.flac = true;
	else
		return;
	map_from_vorbis(&parser->format);
	parser->ogg.chosen = true;
}

/* Where another file starts inside a page that was cut short, or 0. */
static size_t cut_in_ogg_page(const struct input *input, size_t size)
{
	struct input page = { input->data, input_up_to(input, size),
			      INPUT_ENDED };
	bool found = false;
	size_t at = 1;

	/* One with no position holds tags, which may quote a header. */
	if ((int64_t)get_le(page.data + 6, 8) <= 0)
		return 0;
	while (!found && at < page.size) {
		struct input rest = input_from(&page, at);

		at += bytes_before_header(&rest, &found);
	}
	return found ? at : 0;
}

static int step_ogg_page(struct parser *parser, const struct input *input,
			 struct piece *piece)
{
	const uint8_t *page = input->data;
	size_t header, body = 0, unwrapped = 0, cut;
	enum match match = MATCH(input, "OggS\0");

	if (!match && !parser->ogg.chosen)
		return failed(-EBADMSG, "broken Ogg header: no page is there");
	if (!match)
		return skip_ogg_damage(parser, input, piece);
	if (input->size < OGG_HEADER_SIZE)
		return 0;
	header = OGG_HEADER_SIZE + page[26];
	for (size_t i = OGG_HEADER_SIZE; i < input_up_to(input, header); i++)
		body += page[i];
	if (input->size < header + body && input->state == INPUT_FLOWING)
		return 0;
	cut = cut_in_ogg_page(input, header + body);
	if (cut) {
		parser->skip = cut;
		return end_coded(parser, piece, step_between_sounds);
	}
	if (input->size < header + body)
		return 0;
	parser->junk = 0;

	if (!(page[5] & OGG_FIRST_PAGE)) {
		if (!parser->ogg.chosen && parser->had_sound &&
		    !parser->ogg.started) {
			/* The tail of a stream that ran beside the sound. */
			parser->incomplete = NULL;
			return go(parser, step_between_sounds, header + body);
		}
		if (!parser->ogg.chosen)
			return failed(
				-EMEDIUMTYPE,
				"cannot play this Ogg stream: it does not start with Vorbis, Opus or FLAC");
		parser->ogg.past_start = true;
	} else if (parser->ogg.past_start) {
		return end_coded(parser, piece, step_between_sounds);
	} else if (!parser->ogg.chosen) {
		choose_ogg_stream(parser, page + header, body);
		parser->ogg.serial = get_le(page + 14, 4);
		parser->ogg.started = true;
		unwrapped = OGG_FLAC_PREFIX;
	}
	if (!parser->ogg.chosen || get_le(page + 14, 4) != parser->ogg.serial)
		return go(parser, step_ogg_page, header + body);

	/* libsndfile reads FLAC only without the pages around it. */
	unwrapped = parser->ogg.flac ? header + unwrapped : 0;
	parser->left = header + body - unwrapped;
	parser->ogg.last_page = page[5] & OGG_LAST_PAGE;
	return go(parser, step_ogg_body, unwrapped);
}

int start_ogg(struct parser *parser, const struct input *input,
	      struct piece *piece)
{
	memset(&parser->ogg, 0, sizeof(parser->ogg));
	return go(parser, step_ogg_page, 0);
}

/* For files that only the decoder understands: they end with their writer. */
int start_opaque(struct parser *parser, const struct input *input,
		 struct piece *piece)
{
	if (input->size)
		return emit(piece, PIECE_CODED, input->size);
	if (input->state == INPUT_FLOWING)
		return 0;
	return end_coded(parser, piece, step_between_sounds);
}
