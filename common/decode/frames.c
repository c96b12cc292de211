// SPDX-License-Identifier: MIT
/*
 * Streams that are only a run of frames: MP3, and its unplayable relatives.
 *
 * A sync word alone is common in PCM, and a steady tone can even repeat one at
 * the right distance.  So it takes several frames in a row, each of which makes
 * sense inside and does not contain its own header.
 */
#include "common/decode/bytes.h"
#include "common/decode/steps.h"

#define FRAMES_TO_BE_SURE 4
/* Enough of a frame to judge it by: MP3's header, CRC and side information. */
#define FRAME_START 38

struct frame {
	size_t size;
	uint32_t kind; /* what stays the same throughout a stream */
};

/* Looks at FRAME_START bytes. */
typedef bool frame_reader(const uint8_t *data, struct frame *frame);

static unsigned int get_bits(const uint8_t *data, size_t first, size_t count)
{
	unsigned int value = 0;

	for (size_t bit = first; bit < first + count; bit++)
		value = value << 1 | (data[bit / 8] >> (7 - bit % 8) & 1);
	return value;
}

static bool is_mpeg1(const uint8_t *header)
{
	return get_bits(header, 11, 2) == 3;
}

static bool is_mono(const uint8_t *header)
{
	return get_bits(header, 24, 2) == 3;
}

static bool is_layer3(const uint8_t *header)
{
	return get_bits(header, 13, 2) == 1;
}

static size_t side_info_size(const uint8_t *header)
{
	if (is_mpeg1(header))
		return is_mono(header) ? 17 : 32;
	return is_mono(header) ? 9 : 17;
}

static bool side_info_fits(const uint8_t *header, size_t frame_size)
{
	const uint8_t *side = header + (header[1] & 1 ? 4 : 6);
	size_t granule_bits = is_mpeg1(header) ? 59 : 63;
	size_t count = (is_mpeg1(header) ? 2 : 1) * (is_mono(header) ? 1 : 2);
	size_t at = side_info_size(header) * 8 - count * granule_bits;
	size_t borrowed = get_bits(side, 0, is_mpeg1(header) ? 9 : 8);
	size_t data_bits = 0;

	for (; count; count--, at += granule_bits) {
		data_bits += get_bits(side, at, 12);
		if (get_bits(side, at + 12, 9) > 288)
			return false;
	}
	return data_bits <= (borrowed + frame_size) * 8;
}

/* Layers II and III, from four bytes.  Layer I's sync word is the sample -1. */
static bool read_mpeg_header(const uint8_t *data, struct frame *frame)
{
	static const uint16_t kbps[][16] = {
		{ 0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144,
		  160 },
		{ 0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256,
		  320 },
		{ 0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320,
		  384 },
	};
	static const uint32_t rates[] = { 44100, 48000, 32000, 0 };
	static const uint8_t rate_divisors[] = { 4, 0, 2, 1 };
	unsigned int divisor = rate_divisors[get_bits(data, 11, 2)];
	unsigned int layer = 4 - get_bits(data, 13, 2);
	unsigned int rate = rates[get_bits(data, 20, 2)], bit_rate, samples;

	if (get_bits(data, 0, 11) != 0x7ff || !divisor || !rate ||
	    (layer != 3 && (layer != 2 || divisor == 4)))
		return false;
	bit_rate = 1000 * kbps[is_mpeg1(data) ? 4 - layer : 0][data[2] >> 4];
	samples = layer == 3 && !is_mpeg1(data) ? 576 : 1152;
	frame->size = samples / 8 * bit_rate / (rate / divisor) +
		      get_bits(data, 22, 1);
	frame->kind = (get_be(data, 4) & 0x1e0c00) | is_mono(data);
	return bit_rate;
}

static bool read_mpeg_frame(const uint8_t *data, struct frame *frame)
{
	return read_mpeg_header(data, frame) &&
	       (!is_layer3(data) || side_info_fits(data, frame->size));
}

static bool read_adts_frame(const uint8_t *data, struct frame *frame)
{
	frame->size = get_bits(data, 30, 13);
	frame->kind = get_bits(data, 0, 28);
	return (get_be(data, 2) & 0xfff6) == 0xfff0 &&
	       get_bits(data, 18, 4) < 12 && frame->size > 7 &&
	       frame->size <= 2048;
}

static bool read_ac3_frame(const uint8_t *data, struct frame *frame)
{
	static const uint16_t kbps[32] = { 32,	40,  48,  56,  64,  80,	 96,
					   112, 128, 160, 192, 224, 256, 320,
					   384, 448, 512, 576, 640 };
	static const uint32_t rates[] = { 48000, 44100, 32000, 0 };
	unsigned int rate = rates[data[4] >> 6], version = data[5] >> 3, words;

	if (get_be(data, 2) != 0x0b77 || !rate || version > 16)
		return false;
	if (version > 10)
		words = get_bits(data, 21, 11) + 1;
	else
		words = kbps[get_bits(data, 34, 5)] * 96000 / rate +
			(rate == 44100 && data[4] & 1);
	frame->size = 2 * (size_t)words;
	frame->kind = rate + version;
	return words >= 32;
}

static bool read_transport_packet(const uint8_t *data, struct frame *frame)
{
	*frame = (struct frame){ .size = 188 };
	return data[0] == 'G' && !(data[1] & 0x80) && (data[3] & 0xd0) == 0x10;
}

/* As steady PCM does, and compressed data all but never. */
static bool repeats_itself(const uint8_t *data, size_t size)
{
	return size > 8 && memmem(data + 1, size - 1, data, 4);
}

static enum match match_run(const struct input *input, frame_reader *read_frame)
{
	struct frame first = { 0 }, frame;
	size_t at = 0;
	int count;

	for (count = 0; count < FRAMES_TO_BE_SURE; count++, at += frame.size) {
		struct input rest = input_from(input, at);

		if (rest.size < FRAME_START)
			break;
		if (!read_frame(rest.data, &frame))
			return count > 1 && is_id(rest.data, "TAG") ?
				       MATCH_YES :
				       MATCH_NO;
		if (!count)
			first = frame;
		if (frame.kind != first.kind ||
		    (count == 1 && repeats_itself(input->data, first.size)))
			return MATCH_NO;
	}
	if (count == FRAMES_TO_BE_SURE ||
	    (count > 1 && input->state != INPUT_FLOWING))
		return MATCH_YES;
	return MATCH_MAYBE;
}

enum match match_mpeg(const struct input *input)
{
	struct frame frame;

	if (input->size >= 4 && !read_mpeg_header(input->data, &frame))
		return MATCH_NO;
	if (input->size >= 2 &&
	    (input->data[1] < 0xe2 || input->data[1] > 0xfd))
		return MATCH_NO;
	return match_run(input, read_mpeg_frame);
}

enum match match_adts(const struct input *input)
{
	if (input->size >= 2 && (input->data[1] & 0xf6) != 0xf0)
		return MATCH_NO;
	return match_run(input, read_adts_frame);
}

enum match match_ac3(const struct input *input)
{
	return match_run(input, read_ac3_frame);
}

enum match match_transport_stream(const struct input *input)
{
	return match_run(input, read_transport_packet);
}

static enum match match_opening_name(const struct input *frame)
{
	struct input name = input_from(frame, 4 + side_info_size(frame->data));
	enum match xing = MATCH(&name, "Xing");

	return xing ? xing : MATCH(&name, "Info");
}

/* An encoder's first frame has no sound, but the length and the padding. */
static bool opens_a_file(const uint8_t *data, size_t size)
{
	const struct input frame = { data, size, INPUT_ENDED };

	return is_layer3(data) && match_opening_name(&frame) == MATCH_YES;
}

/* Stricter than opens_a_file(), since samples are searched for this. */
enum match match_mpeg_opening(const struct input *input)
{
	const uint8_t *data = input->data;
	size_t name_at;

	if (input->size >= 2 && (get_be(data, 2) & 0xffe6) != 0xffe2)
		return MATCH_NO;
	if (input->size >= 3 && data[2] >> 4 == 15)
		return MATCH_NO;
	if (input->size < 4)
		return MATCH_MAYBE;
	name_at = 4 + side_info_size(data);
	/* The side information is empty, but for a CRC in its first two bytes. */
	for (size_t at = 6; at < input_up_to(input, name_at); at++)
		if (data[at])
			return MATCH_NO;
	return match_opening_name(input);
}

/* Its frames give no bit rate, and so no size. */
enum match match_free_format(const struct input *input)
{
	if (input->size >= 3 && input->data[2] >> 4)
		return MATCH_NO;
	return match_mpeg_opening(input);
}

/* Counts the opening frame too.  Gives ENDLESS if that does not say. */
static uint64_t frames_in_file(const uint8_t *data, size_t size)
{
	size_t at = 4 + side_info_size(data);
	uint64_t count;

	if (!opens_a_file(data, size) || at + 12 > size || !(data[at + 7] & 1))
		return ENDLESS;
	count = get_be(data + at + 8, 4);
	return count ? count + 1 : ENDLESS;
}

static int step_mpeg_frame(struct parser *parser, const struct input *input,
			   struct piece *piece)
{
	struct input inside;
	struct frame frame;
	size_t intact;
	bool cut_short;

	/* The decoder stops at the stated length, so the rest needs another. */
	if ((parser->decoding && !parser->left) ||
	    (!input->size && input->state != INPUT_FLOWING))
		return end_coded(parser, piece, step_between_sounds);
	if (input->size < 4)
		return 0;
	if (!read_mpeg_header(input->data, &frame) ||
	    frame.kind != parser->mpeg_kind)
		return end_coded(parser, piece, step_between_sounds);
	if (input->size < frame.size)
		return 0;
	if (parser->decoding && opens_a_file(input->data, frame.size))
		return end_coded(parser, piece, step_mpeg_frame);

	/* Past its own header, which may be one that opens a file. */
	inside = (struct input){ input->data + 1, frame.size - 1, INPUT_ENDED };
	intact = 1 + bytes_before_header(&inside, &cut_short);
	if (cut_short)
		return go(parser, step_mpeg_frame, intact);
	if (!parser->decoding)
		parser->left = frames_in_file(input->data, frame.size);
	parser->left--;
	return emit(piece, PIECE_CODED, frame.size);
}

int start_mpeg(struct parser *parser, const struct input *input,
	       struct piece *piece)
{
	struct frame frame = { 0 };

	read_mpeg_header(input->data, &frame);
	parser->mpeg_kind = frame.kind;
	return go(parser, step_mpeg_frame, 0);
}
