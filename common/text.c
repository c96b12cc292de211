// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <stdio.h>
#include <strings.h>

#include "common/text.h"

bool text_is_one_of(const char *word, const char *list)
{
	size_t wanted = strlen(word);

	while (*list) {
		size_t length = strcspn(list, " ");

		if (length == wanted && !strncasecmp(word, list, length))
			return true;
		list += length + (list[length] == ' ');
	}
	return false;
}

const char *text_to_thousandths(const char *text, int64_t *thousandths)
{
	int64_t sign = *text == '-' ? -1 : 1, value = 0;
	bool any_digit = false;

	if (*text == '-' || *text == '+')
		text++;
	for (; isdigit((unsigned char)*text); text++) {
		value = value * 10 + (*text - '0') * 1000LL;
		if (value > 1000 * 1000000000LL)
			return NULL;
		any_digit = true;
	}
	if (*text == '.') {
		int64_t weight = 100;

		for (text++; isdigit((unsigned char)*text); text++) {
			value += (*text - '0') * weight;
			weight /= 10;
			any_digit = true;
		}
	}
	*thousandths = sign * value;
	return any_digit ? text + strspn(text, " \t") : NULL;
}

size_t text_utf8_length(const char *text)
{
	static const uint32_t lowest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const unsigned char *bytes = (const unsigned char *)text;
	size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
	uint32_t code = bytes[0] & (0x7f >> length);

	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
		return 0;
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3f);
	}
	if (code < lowest[length] || code > 0x10ffff ||
	    (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return length;
}

static bool is_control(const unsigned char *c)
{
	/* U+0080 to U+009F start escape sequences too. */
	return c[0] < ' ' || c[0] == 0x7f || (c[0] == 0xc2 && c[1] < 0xa0);
}

char *text_escape(char *buffer, size_t size, const char *text)
{
	size_t used = 0;

	while (*text) {
		size_t length = text_utf8_length(text);
		char piece[8] = { 0 };

		if (*text == '\n' || *text == '"' || *text == '\\') {
			piece[0] = '\\';
			piece[1] = (char)(*text == '\n' ? 'n' : *text);
		} else if (!length || is_control((const unsigned char *)text)) {
			snprintf(piece, sizeof(piece), "\\x%02x",
				 (unsigned char)*text);
			length = 1;
		} else {
			memcpy(piece, text, length);
		}
		if (used + strlen(piece) >= size)
			break;
		used = stpcpy(buffer + used, piece) - buffer;
		text += length;
	}
	buffer[used] = '\0';
	return buffer;
}
