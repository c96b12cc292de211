// SPDX-License-Identifier: MIT
/* Finds the audio in an EDID: in CTA-861 blocks, and inside DisplayID ones. */
#include "common/error.h"
#include "common/file.h"
#include "lib/hdmi/sink.h"

#define BLOCK_BYTES 128
#define CHECKSUM_AT 127
#define EXTENSION_COUNT_AT 126
#define EXTENSION_CTA 0x02
#define EXTENSION_DISPLAYID 0x70
#define DISPLAYID_CTA 0x81
#define CTA_AUDIO 1
#define CTA_SPEAKERS 4
#define DESCRIPTOR_NAME 0xfc

static const uint8_t header[] = { 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0 };

static int read_data_block(struct sink *sink, int tag, const uint8_t *data,
			   size_t length)
{
	if (tag == CTA_AUDIO && length % SAD_BYTES)
		return failed(
			-EBADMSG,
			"an audio data block's length is %zu, not a multiple of 3",
			length);
	for (size_t at = 0; tag == CTA_AUDIO && at < length; at += SAD_BYTES)
		sink_add_format(sink, data + at);
	if (tag == CTA_SPEAKERS) {
		sink->public.flags |= DRENDER_HDMI_HAS_SPEAKERS;
		sink->public.speakers |= get_le(data, min64(length, 3));
	}
	return 0;
}

/* Displays ship with a last data block that runs on into the timings. */
static int read_collection(struct sink *sink, const uint8_t *block, size_t at,
			   size_t end)
{
	int err = 0;

	while (!err && at < end) {
		size_t length = block[at] & 31;

		if (at + 1 + length > CHECKSUM_AT)
			return failed(
				-EBADMSG,
				"the data block at byte %zu has length %zu, and overruns the block",
				at, length);
		if (at + 1 + length > end)
			snprintf(
				sink->public.warning,
				sizeof(sink->public.warning),
				"a data block at byte %zu has length %zu, and overruns the data's end at byte %zu",
				at, length, end);
		err = read_data_block(sink, block[at] >> 5, block + at + 1,
				      length);
		at += 1 + length;
	}
	return err;
}

static int read_cta(struct sink *sink, const uint8_t *block)
{
	unsigned int revision = block[1], timings_at = block[2];

	if (revision >= 2 && block[3] & BIT(6))
		sink->public.flags |= DRENDER_HDMI_BASIC_AUDIO;
	if (revision < 3 || !timings_at)
		return 0;
	if (timings_at < 4 || timings_at > CHECKSUM_AT)
		return failed(
			-EBADMSG,
			"the offset of its timings, %u, is outside the block",
			timings_at);
	return read_collection(sink, block, 4, timings_at);
}

/* Each of its blocks starts with a tag, a revision and a length. */
static int read_displayid(struct sink *sink, const uint8_t *block)
{
	size_t end = min64(5 + block[2], CHECKSUM_AT);
	int err = 0;

	for (size_t at = 5; !err && at + 3 <= end; at += 3 + block[at + 2]) {
		size_t stop = at + 3 + block[at + 2];

		if (block[at] != DISPLAYID_CTA)
			continue;
		if (stop > end)
			return failed(
				-EBADMSG,
				"the CTA block at byte %zu overruns its DisplayID section",
				at);
		err = read_collection(sink, block, at + 3, stop);
	}
	return err;
}

static void read_base(struct sink *sink, const uint8_t *block)
{
	sink_set_product(sink, block + 8);
	sink->public.dpms = block[24] >> 5;
	for (size_t at = 54; at < EXTENSION_COUNT_AT; at += 18)
		if (!get_le(block + at, 3) && block[at + 3] == DESCRIPTOR_NAME)
			sink_set_name(sink, block + at + 5, 13);
}

static int read_block(struct sink *sink, const uint8_t *edid, size_t number)
{
	const uint8_t *block = edid + number * BLOCK_BYTES;
	uint8_t sum = 0;

	for (int i = 0; i < BLOCK_BYTES; i++)
		sum += block[i];
	/* Blocks beyond the count are HDMI 2.1's, or the rest of the EEPROM. */
	if (sum && number > edid[EXTENSION_COUNT_AT])
		return 0;
	if (sum)
		return failed(-EBADMSG,
			      "its checksum is 0x%02x, but should be 0x%02x",
			      block[CHECKSUM_AT],
			      (uint8_t)(block[CHECKSUM_AT] - sum));
	if (!number)
		read_base(sink, block);
	else if (block[0] == EXTENSION_CTA)
		return read_cta(sink, block);
	else if (block[0] == EXTENSION_DISPLAYID)
		return read_displayid(sink, block);
	return 0;
}

static int parse_binary(const struct drender_hdmi **hdmi, const uint8_t *edid,
			size_t size)
{
	size_t blocks = size / BLOCK_BYTES;
	struct sink *sink;

	if (size >= sizeof(header) && memcmp(edid, header, sizeof(header)) != 0)
		return failed(
			-EBADMSG,
			"not an EDID: its header is not 00 ff ff ff ff ff ff 00");
	if (!blocks || size % BLOCK_BYTES)
		return failed(
			-EBADMSG,
			"the EDID is truncated: %zu bytes are not whole blocks of 128",
			size);
	sink = sink_new(size);
	if (!sink)
		return -ENOMEM;
	for (size_t number = 0; number < blocks; number++) {
		int err = read_block(sink, edid, number);

		if (err) {
			free(sink);
			return failed(err, "EDID block %zu: %s", number,
				      drender_last_error());
		}
	}
	/* Some displays count an extension that they do not have. */
	if (blocks <= edid[EXTENSION_COUNT_AT])
		snprintf(
			sink->public.warning, sizeof(sink->public.warning),
			"the EDID is truncated: its extension count is %u, but %zu follow",
			edid[EXTENSION_COUNT_AT], blocks - 1);
	*hdmi = &sink->public;
	return 0;
}

/* Appends a word such as "00ff" or "0xff".  Returns false if it is not hex. */
static bool read_hex_word(const char *word, uint8_t *bytes, size_t *count)
{
	size_t digits;

	if (!strncasecmp(word, "0x", 2))
		word += 2;
	digits = strspn(word, "0123456789abcdefABCDEF");
	if (word[digits] || digits % 2)
		return false;
	for (; *word; word += 2)
		bytes[(*count)++] = strtoul((char[]){ word[0], word[1], 0 },
					    NULL, 16);
	return true;
}

/* A dump has an offset before its 16 bytes, and their characters after them. */
static void read_hex_line(char *line, uint8_t *bytes, size_t *count)
{
	char *colon = strchr(line, ':'), *rest;
	size_t limit = SIZE_MAX;

	if (colon && line + strspn(line, " \t0123456789abcdefx") == colon) {
		line = colon + 1;
		limit = *count + 16;
	}
	for (char *word = strtok_r(line, " \t\r,", &rest);
	     word && *count < limit && read_hex_word(word, bytes, count);
	     word = strtok_r(NULL, " \t\r,", &rest))
		continue;
}

/* Takes the first run of hex lines that starts with the header. */
static size_t read_hex(char *text, uint8_t *bytes)
{
	size_t count = 0;
	char *line;

	while ((line = strsep(&text, "\n"))) {
		size_t before = count;

		if (!line[strspn(line, " \t\r")])
			continue;
		read_hex_line(line, bytes, &count);
		if (memcmp(bytes, header, min64(count, sizeof(header))) != 0)
			count = 0;
		else if (count == before && count >= sizeof(header))
			break;
	}
	return count;
}

/* A binary EDID starts with a zero. */
static bool is_text(const uint8_t *data, size_t size)
{
	uint32_t mark = size >= 2 ? get_le(data, 2) : 0;

	return mark == 0xfeff || mark == 0xfffe ||
	       (size && !memchr(data, 0, size));
}

/* Hex needs nothing else, so this deals with UTF-16 and byte-order marks. */
static char *copy_ascii(const uint8_t *data, size_t size)
{
	char *text = calloc(1, size + 1), *to = text;

	for (size_t i = 0; text && i < size; i++)
		if (data[i] && data[i] < 0x80)
			*to++ = (char)data[i];
	return text;
}

int drender_hdmi_parse_edid(const struct drender_hdmi **hdmi, const void *data,
			    size_t size)
{
	uint8_t *bytes;
	char *text;
	int err;

	*hdmi = NULL;
	if (!is_text(data, size))
		return parse_binary(hdmi, data, size);
	text = copy_ascii(data, size);
	bytes = malloc(size);
	if (text && bytes) {
		size = read_hex(text, bytes);
		err = size ? parse_binary(hdmi, bytes, size) :
			     failed(-EBADMSG,
				    "not an EDID: there is no header, in binary or in hex");
	} else {
		err = failed(-ENOMEM, "no memory for an EDID");
	}
	free(text);
	free(bytes);
	return err;
}
