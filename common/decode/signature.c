// SPDX-License-Identifier: MIT
/* Tells kinds of file by their first bytes. */
#include "common/decode/steps.h"

#define PATTERN(text) text, sizeof(text) - 1
/* Keeps the search for a header short, whatever the size of the input. */
#define SEARCH_WINDOW (32 << 10)

static enum match match_id3(const struct input *input)
{
	const uint8_t *tag = input->data;

	if (tag[3] < 2 || tag[3] > 4 || tag[5] & 0x0f)
		return MATCH_NO;
	return (tag[6] | tag[7] | tag[8] | tag[9]) & 0x80 ? MATCH_NO :
							    MATCH_YES;
}

/* The first that matches wins. */
static const struct signature signatures[] = {
	{ "WAV", start_wav, PATTERN("RIFF????WAVE"), NULL },
	{ "WAV", start_wav, PATTERN("RIFX????WAVE"), NULL },
	{ "WAV", start_wav, PATTERN("RF64????WAVE"), NULL },
	{ "WAV", start_wav, PATTERN("BW64????WAVE"), NULL },
	{ "AIFF", start_aiff, PATTERN("FORM????AIFF"), NULL },
	{ "AIFF", start_aiff, PATTERN("FORM????AIFC"), NULL },
	{ "8SVX", start_8svx, PATTERN("FORM????8SVX"), NULL },
	{ "8SVX", start_8svx, PATTERN("FORM????16SV"), NULL },
	{ "AU", start_au, PATTERN(".snd"), NULL },
	{ "AU", start_au, PATTERN("dns.??\0\0"), NULL },
	{ "FLAC", start_flac, PATTERN("fLaC"), NULL },
	{ "Ogg", start_ogg, PATTERN("OggS"), NULL },
	{ "MP3", start_id3, PATTERN("ID3?\0?????"), match_id3 },
	{ "MP3", start_mpeg, PATTERN("\xff"), match_mpeg },
	{ "free-format MP3", NULL, PATTERN("\xff"), match_free_format },
	{ "Wave64", start_opaque, PATTERN("riff\x2e\x91\xcf\x11"), NULL },
	{ "CAF", start_opaque, PATTERN("caff\0\1"), NULL },
	{ "NIST SPHERE", start_opaque, PATTERN("NIST_1A\n"), NULL },
	{ "VOC", NULL, PATTERN("Creative Voice"), NULL },
	{ "MP4", NULL, PATTERN("\0\0??ftyp"), NULL },
	{ "MP4", NULL, PATTERN("\0\0??moov"), NULL },
	{ "MP4", NULL, PATTERN("\0\0??styp"), NULL },
	{ "MP4", NULL, PATTERN("\0\0??moof"), NULL },
	{ "MP4", NULL, PATTERN("\0\0\0?wide"), NULL },
	{ "Matroska or WebM", NULL, PATTERN("\x1a\x45\xdf\xa3"), NULL },
	{ "WMA", NULL, PATTERN("\x30\x26\xb2\x75\x8e\x66\xcf\x11"), NULL },
	{ "MIDI", NULL, PATTERN("MThd"), NULL },
	{ "MIDI", NULL, PATTERN("RIFF????RMID"), NULL },
	{ "AVI", NULL, PATTERN("RIFF????AVI "), NULL },
	{ "a RIFF file that is not WAV", NULL, PATTERN("RIFF????****"), NULL },
	{ "an IFF file of this kind", NULL, PATTERN("FORM????****"), NULL },
	{ "AAC", NULL, PATTERN("\xff"), match_adts },
	{ "AC-3", NULL, PATTERN("\x0b\x77"), match_ac3 },
	{ "MPEG-TS", NULL, PATTERN("G@"), match_transport_stream },
	{ "MPEG video", NULL, PATTERN("\0\0\1\xba????????\0\0\1"), NULL },
	{ "MPEG video", NULL, PATTERN("\0\0\1\xba??????????\0\0\1"), NULL },
	{ "AMR", NULL, PATTERN("#!AMR"), NULL },
	{ "WavPack", NULL, PATTERN("wvpk"), NULL },
	{ "Monkey's Audio", NULL, PATTERN("MAC ?\x0f"), NULL },
	{ "Musepack", NULL, PATTERN("MPCK"), NULL },
	{ "True Audio", NULL, PATTERN("TTA1"), NULL },
	{ "DSD", NULL, PATTERN("DSD \x1c"), NULL },
	{ "DSD", NULL, PATTERN("FRM8\0"), NULL },
	{ "RealMedia", NULL, PATTERN(".RMF\0"), NULL },
	{ "Flash video", NULL, PATTERN("FLV\1?\0\0\0"), NULL },
	{ "a tracker module", NULL, PATTERN("Extended Module"), NULL },
	/* What a download, or an album's folder, may hold instead. */
	{ "a playlist", refuse_non_sound, PATTERN("#EXTM3U"), NULL },
	{ "a playlist", refuse_non_sound, PATTERN("[playlist]"), NULL },
	{ "a web page", refuse_non_sound, PATTERN("<!DOCTYPE"), NULL },
	{ "a web page", refuse_non_sound, PATTERN("<!doctype"), NULL },
	{ "a web page", refuse_non_sound, PATTERN("<html*"), NULL },
	{ "XML", refuse_non_sound, PATTERN("<?xml "), NULL },
	{ "a picture", refuse_non_sound, PATTERN("\xff\xd8\xff???JFIF"), NULL },
	{ "a picture", refuse_non_sound, PATTERN("\xff\xd8\xff???Exif"), NULL },
	{ "a picture", refuse_non_sound, PATTERN("\x89PNG\r\n"), NULL },
	{ "a PDF document", refuse_non_sound, PATTERN("%PDF-"), NULL },
	{ "a ZIP archive", refuse_non_sound, PATTERN("PK\3\4?\0"), NULL },
};

/*
 * What may cut a file's data short.  Hours of samples are searched for
 * these, so they are longer than the signatures.
 */
static const struct {
	const char *pattern;
	size_t length;
} headers[] = {
	{ PATTERN("RIFF????WAVE") },  { PATTERN("RIFX????WAVE") },
	{ PATTERN("RF64????WAVE") },  { PATTERN("FORM????AIF*") },
	{ PATTERN("FORM????8SVX") },  { PATTERN(".snd\0\0??????\0\0\0") },
	{ PATTERN("fLaC?\0\0\x22") }, { PATTERN("OggS\0\2\0\0") },
	{ PATTERN("ID3\3\0\0\0") },   { PATTERN("ID3\4\0\0\0") },
	{ PATTERN("LIST????INFO") },  { PATTERN("LIST????adtl") },
	{ PATTERN("id3 ????ID3") },
};

static const char header_initials[] = "RF.fOILi";

enum match match_pattern(const struct input *input, const char *pattern,
			 size_t length)
{
	for (size_t i = 0; i < length; i++) {
		uint8_t byte, wanted = pattern[i];

		if (i == input->size)
			return MATCH_MAYBE;
		byte = input->data[i];
		if (wanted == '*' ? byte < ' ' || byte > '~' :
				    wanted != '?' && wanted != byte)
			return MATCH_NO;
	}
	return MATCH_YES;
}

enum match match_signature(const struct input *input,
			   const struct signature **signature)
{
	for (size_t i = 0; i < ARRAY_SIZE(signatures); i++) {
		const struct signature *kind = &signatures[i];
		enum match match = match_pattern(input, kind->pattern,
						 kind->length);

		if (match == MATCH_YES && kind->confirm)
			match = kind->confirm(input);
		if (match) {
			*signature = kind;
			return match;
		}
	}
	return MATCH_NO;
}

static enum match match_header(const struct input *input)
{
	enum match best = MATCH_NO;

	for (size_t i = 0; i < ARRAY_SIZE(headers); i++) {
		enum match match;

		if (input->size > 1 &&
		    input->data[1] != (uint8_t)headers[i].pattern[1])
			continue;
		match = match_pattern(input, headers[i].pattern,
				      headers[i].length);
		best = match > best ? match : best;
	}
	return best;
}

/* The first header that has been seen, or the first that may yet be one. */
struct search {
	const struct input *input;
	const uint8_t *end;
	bool found;
};

static void try_at(struct search *search, const uint8_t *at,
		   enum match (*matcher)(const struct input *input))
{
	const struct input *input = search->input;
	struct input rest = input_from(input, at - input->data);
	enum match match = matcher(&rest);

	if (match == MATCH_YES || (match && input->state == INPUT_FLOWING)) {
		search->found = match == MATCH_YES;
		search->end = at;
	}
}

/*
 * MP3's initial, 0xff, is too common in samples to search for.  So it is sought
 * only behind the "in" of "Xing" or the "In" of "Info", and where a search ends.
 */
static void try_mpeg_behind(struct search *search, const uint8_t *place)
{
	const uint8_t *at = place - min64(place - search->input->data,
					  MPEG_OPENING_SIZE);

	for (; at < place && at < search->end; at++)
		if (*at == 0xff)
			try_at(search, at, match_mpeg_opening);
}

size_t bytes_before_header(const struct input *input, bool *found)
{
	const uint8_t *limit = input->data + input->size;
	struct search search = {
		.input = input,
		.end = input->data + input_up_to(input, SEARCH_WINDOW),
	};

	for (const char *initial = header_initials; *initial; initial++) {
		for (const uint8_t *at = input->data;
		     at < search.end &&
		     (at = memchr(at, *initial, search.end - at));
		     at++) {
			bool has_second = at + 1 < limit;

			/* The range of the headers' second bytes. */
			if (has_second && (at[1] < 'D' || at[1] > 's'))
				continue;
			if (has_second && at[1] == 'n') /* as no header's is */
				try_mpeg_behind(&search, at);
			else
				try_at(&search, at, match_header);
		}
	}
	try_mpeg_behind(&search, search.end);
	*found = search.found;
	return search.end - input->data;
}
