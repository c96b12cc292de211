// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>

#include "common/error.h"
#include "daemon/server/typed.h"

static const struct {
	const char *typed;
	const char *plain;
} replacements[] = {
	{ "\r\n", "\n" },
	{ "\r", "\n" },
	{ "\t", " " },
	{ "\x1a", "" }, /* DOS's end of file */
	{ "\xef\xbb\xbf", "" }, /* byte-order mark */
	{ "\xe2\x80\x8b", "" }, /* zero-width space */
	{ "\xc2\xa0", " " }, /* no-break space */
	{ "\xe2\x80\xaf", " " }, /* narrow no-break space */
	{ "\xe3\x80\x80", " " }, /* ideographic space */
	{ "\xe2\x88\x92", "-" }, /* minus sign */
	{ "\xe2\x80\x93", "-" }, /* en dash */
	{ "\xe2\x80\x98", "'" }, /* curly quotes */
	{ "\xe2\x80\x99", "'" },
	{ "\xe2\x80\x9c", "\"" },
	{ "\xe2\x80\x9d", "\"" },
};

static char *put_utf8(char *to, unsigned int code)
{
	if (code < 0x80) {
		*to++ = (char)code;
		return to;
	}
	if (code < 0x800) {
		*to++ = (char)(0xc0 | code >> 6);
	} else {
		*to++ = (char)(0xe0 | code >> 12);
		*to++ = (char)(0x80 | (code >> 6 & 0x3f));
	}
	*to++ = (char)(0x80 | (code & 0x3f));
	return to;
}

/* Returns which byte of a pair is the high one, or -1 if this is not UTF-16. */
static int utf16_high_byte(const unsigned char *bytes, size_t size)
{
	if (size < 2 || size % 2)
		return -1;
	if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
		return 1;
	if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]))
		return 0;
	return -1;
}

static void make_plain(char *text)
{
	char *to = text;

	while (*text) {
		size_t i = 0;

		while (i < ARRAY_SIZE(replacements) &&
		       strncmp(text, replacements[i].typed,
			       strlen(replacements[i].typed)) != 0)
			i++;
		if (i == ARRAY_SIZE(replacements)) {
			*to++ = *text++;
			continue;
		}
		text += strlen(replacements[i].typed);
		if (*replacements[i].plain)
			*to++ = *replacements[i].plain;
	}
	*to = '\0';
}

int typed_text_decode(const char *bytes, size_t size, char **result)
{
	const unsigned char *in = (const unsigned char *)bytes;
	int high = utf16_high_byte(in, size);
	char *text = malloc(size / 2 * 3 + 2), *end = text;

	if (!text)
		return failed(-ENOMEM, "drenderd is out of memory");
	if (high < 0)
		end = mempcpy(text, bytes, size);
	else
		for (size_t i = 0; i < size; i += 2)
			end = put_utf8(end, in[i + high] << 8 | in[i + !high]);
	if (memchr(text, '\0', end - text)) {
		free(text);
		return failed(-EINVAL, "it has zero bytes, so it is not text");
	}
	*end = '\0';
	make_plain(text);
	*result = text;
	return 0;
}
