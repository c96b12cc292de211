// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>

#include "common/decode/source.h"
#include "common/error.h"

#define LEAST_CAPACITY 4096
/* A buffer that has grown beyond this is given back once it is empty. */
#define KEPT_CAPACITY (256 << 10)

static void stop_decoder(struct source *source)
{
	if (source->decoder && source->before_close)
		source->before_close(source);
	decoder_free(source->decoder);
	source->decoder = NULL;
}

void source_release(struct source *source)
{
	stop_decoder(source);
	free(source->buffer);
	*source = (struct source){ .before_close = source->before_close };
}

void source_reset(struct source *source, const struct drender_format *raw,
		  enum detection detection)
{
	source_release(source);
	parser_init(&source->parser, raw, detection);
}

static int make_room(struct source *source, size_t size)
{
	size_t kept = source_buffered(source), capacity;
	uint8_t *buffer;

	if (kept)
		memmove(source->buffer, source->buffer + source->start, kept);
	source->start = 0;
	source->end = kept;
	/* Spare room in proportion keeps the moving rare. */
	capacity = 2 * kept + size + LEAST_CAPACITY;
	if (kept + kept / 2 + size <= source->capacity &&
	    (kept || source->capacity <= KEPT_CAPACITY))
		return 0;
	buffer = realloc(source->buffer, capacity);
	if (!buffer)
		return failed(-ENOMEM, "no memory for %zu bytes of sound",
			      capacity);
	source->buffer = buffer;
	source->capacity = capacity;
	return 0;
}

int source_put(struct source *source, const void *data, size_t size)
{
	if (!size)
		return 0;
	if (source_buffered(source) < 64 ||
	    source->end + size > source->capacity) {
		int err = make_room(source, size);

		if (err)
			return err;
	}
	if (data)
		memcpy(source->buffer + source->end, data, size);
	else
		memset(source->buffer + source->end, 0, size);
	source->end += size;
	source->state = INPUT_FLOWING;
	return 0;
}

static void advance(struct source *source, size_t size)
{
	source->piece.size -= size;
	if (source->piece.kind != PIECE_CODED_HEADER)
		source->start += size;
}

/* Returns how many bytes of the piece a decoder took, starting one if need be. */
static ssize_t send_piece(struct source *source)
{
	const struct parser *parser = &source->parser;
	const struct piece *piece = &source->piece;
	const uint8_t *data = source->buffer + source->start;

	if (!source->decoder) {
		int err = decoder_start(&source->decoder);

		if (err)
			return err;
	}
	if (piece->kind == PIECE_CODED_HEADER)
		data = parser->header + parser->header_size - piece->size;
	return (ssize_t)decoder_send(source->decoder, data, piece->size);
}

static struct input unparsed(const struct source *source)
{
	const uint8_t *buffer = source->buffer ?: (const uint8_t *)"";

	return (struct input){ buffer + source->start, source_buffered(source),
			       source->state };
}

/* Parses until there is PCM, input runs out, or the decoder must catch up. */
static int parse(struct source *source)
{
	struct piece *piece = &source->piece;

	while (!source->decoder || source->decoder->input >= 0) {
		ssize_t result;

		if (!piece->size) {
			struct input input = unparsed(source);

			result = parser_next(&source->parser, &input, piece);
			if (result <= 0)
				return (int)result;
		}
		if (piece->kind == PIECE_PCM)
			break;
		if (piece->kind == PIECE_SKIP) {
			advance(source, piece->size);
		} else if (piece->kind != PIECE_CODED_END) {
			result = send_piece(source);
			if (result <= 0)
				return (int)result;
			advance(source, result);
		} else if (source->decoder) {
			if (source->before_close)
				source->before_close(source);
			decoder_end_input(source->decoder);
		}
	}
	return 0;
}

static int peek_decoded(struct source *source, struct pcm *pcm)
{
	const struct drender_format *layout = &source->parser.format;
	struct decoder *decoder = source->decoder;

	if (decoder->used == decoder->size)
		return !source->piece.size && decoder->input >= 0 &&
				       (decoder->hungry || decoder->done) ?
			       SOURCE_HUNGRY :
			       SOURCE_DECODING;
	pcm->format = decoder->packet.format;
	if (layout->channels == pcm->format.channels)
		memcpy(pcm->format.map, layout->map, sizeof(layout->map));
	pcm->data = decoder->packet.data + decoder->used;
	pcm->frames = (decoder->size - decoder->used) /
		      drender_frame_bytes(&pcm->format);
	return SOURCE_READY;
}

int source_peek(struct source *source, struct pcm *pcm)
{
	for (;;) {
		int err = parse(source);

		if (err)
			return err;
		if (!source->decoder)
			break;
		err = decoder_receive(source->decoder);
		if (err)
			return err;
		if (source->decoder->done &&
		    source->decoder->bytes_ignored > MAX_JUNK)
			return too_much_junk();
		if (!source->decoder->done || source->decoder->input >= 0)
			return peek_decoded(source, pcm);
		stop_decoder(source);
	}
	if (!source->piece.size)
		return SOURCE_HUNGRY;
	pcm->format = source->parser.format;
	pcm->data = source->buffer + source->start;
	pcm->frames = source->piece.size / drender_frame_bytes(&pcm->format);
	return SOURCE_READY;
}

void source_consume(struct source *source, size_t frames)
{
	struct decoder *decoder = source->decoder;

	if (decoder)
		decoder->used += frames *
				 drender_frame_bytes(&decoder->packet.format);
	else
		advance(source,
			frames * drender_frame_bytes(&source->parser.format));
}

void source_poll(const struct source *source, struct pollfd fds[2])
{
	const struct decoder *decoder = source->decoder;

	fds[0] = (struct pollfd){ .fd = -1, .events = POLLIN };
	fds[1] = (struct pollfd){ .fd = -1, .events = POLLOUT };
	if (decoder && !decoder->done)
		fds[0].fd = decoder->output;
	if (decoder && source->piece.size)
		fds[1].fd = decoder->input;
}

int source_check_complete(const struct source *source)
{
	const struct decoder *decoder = source->decoder;

	if (source->parser.incomplete)
		return failed(-EBADMSG,
			      "broken %s file: it ends before its sound begins",
			      source->parser.incomplete);
	if (decoder && !decoder->gave_sound && !decoder->done)
		return failed(-EBADMSG,
			      "broken file: it ends before its sound begins");
	return 0;
}
