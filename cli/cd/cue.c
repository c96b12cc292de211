// SPDX-License-Identifier: GPL-3.0-or-later
/*
 * libcdio's own cue reader takes a single file, finds it by the sheet's name and
 * not the one inside, and does not say what is wrong with a sheet.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/cd/cue.h"
#include "common/error.h"
#include "common/text.h"

#define BLANKS " \t\r\x1a"
#define DIGITS "0123456789"
/* Keeps the longest track within what a WAV file can hold. */
#define MAX_BLOCKS 1800000

#define faulty(...) failed(-EBADMSG, __VA_ARGS__)

struct parser {
	struct cue *cue;
	char *rest; /* of the line */
	struct drender_cd_track *track; /* NULL before the first */
	unsigned int block_bytes;
	int index; /* the track's latest; -1 before its first */
	int64_t block; /* of the file's latest index; -1 before its first */
};

static char *next_word(struct parser *parser)
{
	char *word = parser->rest + strspn(parser->rest, BLANKS);

	parser->rest = word + strcspn(word, BLANKS);
	if (*parser->rest)
		*parser->rest++ = '\0';
	return word;
}

/* Quoted text runs to the last quote on the line, since none can be escaped. */
static int next_text(struct parser *parser, char *unquoted_end, char **text)
{
	char *start = parser->rest + strspn(parser->rest, BLANKS);
	char *end = *start == '"' ? strrchr(++start, '"') : unquoted_end;

	if (!end)
		return faulty("a quote is not closed");
	if (end < start)
		end = start;
	parser->rest = *end ? end + 1 : end;
	*end = '\0';
	*text = start;
	return 0;
}

/* -1 unless it is a number of up to four digits, followed by end. */
static int read_number(const char **text, char end)
{
	size_t digits = strspn(*text, DIGITS);
	int number;

	if (!digits || digits > 4 || (*text)[digits] != end)
		return -1;
	number = strtol(*text, NULL, 10);
	*text += digits + 1;
	return number;
}

static int next_number(struct parser *parser)
{
	const char *word = next_word(parser);

	return read_number(&word, '\0');
}

/* Returns blocks. */
static int next_time(struct parser *parser)
{
	const char *word = next_word(parser), *at = word;
	int minutes = read_number(&at, ':');
	int seconds = read_number(&at, ':');
	int frames = read_number(&at, '\0');

	if (minutes < 0 || seconds < 0 || seconds >= 60 || frames < 0 ||
	    frames >= DRENDER_CD_BLOCKS_PER_SECOND)
		return faulty(
			"\"%s\" is not a time: MM:SS:FF, with SS below 60 and FF below 75",
			QUOTED(word));
	return (minutes * 60 + seconds) * DRENDER_CD_BLOCKS_PER_SECOND + frames;
}

static int read_file(struct parser *parser)
{
	static const char *const types[] = { "BINARY", "MOTOROLA", "WAVE" };
	struct cue *cue = parser->cue;
	char *last_space = strrchr(parser->rest, ' '), *name;
	int err = next_text(parser, last_space ?: strchr(parser->rest, '\0'),
			    &name);
	const char *type = next_word(parser);

	if (err)
		return err;
	if (!*name || !*type)
		return faulty("FILE needs a name and a type");
	if (cue->file_count == CUE_MAX_FILES)
		return faulty("too many files");
	parser->block = -1;
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (strcasecmp(type, types[i]) != 0)
			continue;
		cue->files[cue->file_count++] = (struct cue_file){ .name = name,
								   .type = i };
		return 0;
	}
	return faulty("file type \"%s\" is not BINARY, MOTOROLA or WAVE",
		      QUOTED(type));
}

static int finish_track(const struct parser *parser)
{
	if (parser->track && parser->index < 1)
		return faulty("track %u has no INDEX 01",
			      parser->cue->contents.disc.last_track);
	return 0;
}

static int block_bytes_of(const char *mode)
{
	if (text_is_one_of(mode, "AUDIO MODE1/2352 MODE2/2352 CDI/2352"))
		return DRENDER_CD_BLOCK_BYTES;
	if (text_is_one_of(
		    mode,
		    "MODE1/2048 MODE2/2048 MODE2/2324 MODE2/2336 CDI/2336"))
		return strtol(strchr(mode, '/') + 1, NULL, 10);
	return faulty("unknown track type \"%s\"", QUOTED(mode));
}

static int read_track(struct parser *parser)
{
	struct drender_cd_disc *disc = &parser->cue->contents.disc;
	int number = next_number(parser), err = finish_track(parser), bytes;
	const char *mode = next_word(parser);

	if (err)
		return err;
	if (!parser->cue->file_count)
		return faulty("TRACK comes before any FILE");
	if (number < 1 || number > CD_MAX_TRACKS)
		return faulty("a track number must be from 1 to 99");
	if (parser->track && (uint32_t)number != disc->last_track + 1)
		return faulty("track %d is out of order after track %u", number,
			      disc->last_track);
	bytes = block_bytes_of(mode);
	if (bytes < 0)
		return bytes;
	if (!parser->track)
		disc->first_track = number;
	disc->last_track = number;
	parser->track = &parser->cue->contents.tracks[number];
	parser->track->flags = text_is_one_of(mode, "AUDIO") ? 0 :
							       DRENDER_CD_DATA;
	parser->block_bytes = bytes;
	parser->index = -1;
	return 0;
}

static int read_index(struct parser *parser)
{
	struct cue *cue = parser->cue;
	int index = next_number(parser), block = next_time(parser);

	if (index < 0)
		return faulty("INDEX needs a number and a time");
	if (block < 0)
		return block;
	if (index <= parser->index || (index > 1 && parser->index < 1))
		return faulty("INDEX %02d is out of order", index);
	if (block < parser->block)
		return faulty(
			"INDEX %02d of track %u is earlier than the index before it",
			index, cue->contents.disc.last_track);
	parser->index = index;
	parser->block = block;
	if (index > 1)
		return 0;
	cue->marks[cue->mark_count++] = (struct cue_mark){
		.file = cue->file_count - 1,
		.block = block,
		.silence = cue->silence,
		.block_bytes = parser->block_bytes,
		.track = index ? cue->contents.disc.last_track : 0,
	};
	cue->silence = 0;
	return 0;
}

static int read_gap(struct parser *parser)
{
	int blocks = next_time(parser);

	if (blocks < 0)
		return blocks;
	parser->cue->silence = min64(parser->cue->silence + blocks,
				     MAX_BLOCKS + 1);
	return 0;
}

static int read_flags(struct parser *parser)
{
	for (const char *flag; *(flag = next_word(parser));) {
		if (text_is_one_of(flag, "DCP"))
			parser->track->flags |= DRENDER_CD_COPY_PERMITTED;
		else if (text_is_one_of(flag, "PRE"))
			parser->track->flags |= DRENDER_CD_PRE_EMPHASIS;
		else if (text_is_one_of(flag, "4CH"))
			parser->track->flags |= DRENDER_CD_FOUR_CHANNELS;
	}
	return 0;
}

/* A byte that is not UTF-8 is taken as Latin-1, as old rippers wrote it. */
static int read_text(struct parser *parser, char *to, size_t size)
{
	char *text;
	int err = next_text(parser, strchr(parser->rest, '\0'), &text);
	size_t used = 0;

	while (!err && *text && used + 4 < size) {
		size_t length = text_utf8_length(text);

		if (!length) {
			to[used++] = 0xc0 | (uint8_t)*text >> 6;
			to[used++] = 0x80 | (*text++ & 0x3f);
		}
		while (length--)
			to[used++] = *text++;
	}
	to[used] = '\0';
	return err;
}

static int read_title(struct parser *parser)
{
	return read_text(parser,
			 parser->track ? parser->track->title :
					 parser->cue->contents.disc.title,
			 DRENDER_NAME_SIZE);
}

static int read_performer(struct parser *parser)
{
	return read_text(parser,
			 parser->track ? parser->track->performer :
					 parser->cue->contents.disc.performer,
			 DRENDER_NAME_SIZE);
}

static int read_catalogue(struct parser *parser)
{
	struct drender_cd_disc *disc = &parser->cue->contents.disc;
	const char *digits = next_word(parser);

	digits += *digits == '"';
	snprintf(disc->catalogue, sizeof(disc->catalogue), "%.*s",
		 (int)strspn(digits, DIGITS), digits);
	return 0;
}

static const struct keyword {
	const char *word;
	int (*read)(struct parser *parser);
	bool needs_track;
} keywords[] = {
	{ "FILE", read_file, false },
	{ "TRACK", read_track, false },
	{ "INDEX", read_index, true },
	{ "PREGAP", read_gap, true },
	{ "POSTGAP", read_gap, true },
	{ "FLAGS", read_flags, true },
	{ "TITLE", read_title, false },
	{ "PERFORMER", read_performer, false },
	{ "CATALOG", read_catalogue, false },
};

static int read_line(struct parser *parser)
{
	char *end = strchr(parser->rest, '\0');
	const char *word;

	while (end > parser->rest && strchr(BLANKS, end[-1]))
		*--end = '\0';
	word = next_word(parser);
	if (!*word || *word == ';' ||
	    text_is_one_of(
		    word,
		    "REM ISRC SONGWRITER CDTEXTFILE COMPOSER ARRANGER MESSAGE GENRE DISC_ID UPC_EAN"))
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++) {
		if (strcasecmp(word, keywords[i].word) != 0)
			continue;
		if (keywords[i].needs_track && !parser->track)
			return faulty("%s comes before any TRACK",
				      keywords[i].word);
		return keywords[i].read(parser);
	}
	return faulty("\"%s\" is not a cue sheet command", QUOTED(word));
}

int cue_parse(struct cue *cue, char *text)
{
	const char *line_end = strchr(text, '\n') ? "\n" : "\r";
	struct parser parser = { .cue = cue };

	if (!strncmp(text, "\xef\xbb\xbf", 3))
		text += 3;
	for (int line = 1; (parser.rest = strsep(&text, line_end)); line++)
		if (read_line(&parser))
			return faulty("line %d: %s", line,
				      drender_last_error());
	if (!parser.track)
		return faulty("the cue sheet has no TRACK");
	return finish_track(&parser);
}

static int add_extent(struct cue *cue, int file, uint64_t offset,
		      uint64_t blocks)
{
	uint32_t *end = &cue->contents.disc.blocks;

	if (blocks > MAX_BLOCKS - *end)
		return faulty("the disc would be too long: over %d blocks",
			      MAX_BLOCKS);
	if (blocks)
		cue->extents[cue->extent_count++] =
			(struct cue_extent){ *end, blocks, file, offset };
	*end += blocks;
	return 0;
}

/* Sound before a file's first mark goes on from the file before. */
static int lay_out_file(struct cue *cue, unsigned int number,
			unsigned int *block_bytes)
{
	const struct cue_file *file = &cue->files[number];
	uint64_t offset = 0, left;
	uint32_t block = 0;

	for (unsigned int i = 0; i < cue->mark_count; i++) {
		const struct cue_mark *mark = &cue->marks[i];
		uint64_t blocks = mark->block - block;

		if (mark->file != number)
			continue;
		if (offset + blocks * *block_bytes > file->bytes)
			return faulty(
				"an INDEX at block %u is beyond the end of %s, which may be truncated",
				mark->block, QUOTED(file->name));
		if (add_extent(cue, number, offset, blocks) ||
		    add_extent(cue, CUE_SILENCE, 0, mark->silence))
			return -EBADMSG;
		if (mark->track)
			cue->contents.tracks[mark->track].start =
				cue->contents.disc.blocks;
		offset += blocks * *block_bytes;
		block = mark->block;
		*block_bytes = mark->block_bytes;
	}
	left = file->bytes - offset;
	if (left % *block_bytes && file->type != CUE_WAVE)
		return faulty(
			"%s is truncated: its size is not a whole number of %u-byte blocks",
			QUOTED(file->name), *block_bytes);
	return add_extent(cue, number, offset,
			  (left + *block_bytes - 1) / *block_bytes);
}

int cue_lay_out(struct cue *cue)
{
	struct drender_cd_disc *disc = &cue->contents.disc;
	unsigned int block_bytes = cue->marks[0].block_bytes;
	uint32_t end;

	for (unsigned int file = 0; file < cue->file_count; file++)
		if (lay_out_file(cue, file, &block_bytes))
			return -EBADMSG;
	if (add_extent(cue, CUE_SILENCE, 0, cue->silence))
		return -EBADMSG;
	end = disc->blocks;
	for (uint32_t number = disc->last_track; number >= disc->first_track;
	     number--) {
		struct drender_cd_track *track = &cue->contents.tracks[number];

		if (track->start == end)
			return faulty("track %u is empty: it starts where %s",
				      number,
				      end == disc->blocks ? "the image ends" :
							    "the next does");
		track->blocks = end - track->start;
		end = track->start;
	}
	return 0;
}
