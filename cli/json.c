// SPDX-License-Identifier: MIT
#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "cli/json.h"
#include "common/text.h"

static char closers[32];
static int depth;
static bool level_is_empty;

static void put_string(const char *text)
{
	putchar('"');
	while (*text) {
		const unsigned char *c = (const unsigned char *)text;
		size_t length = text_utf8_length(text);

		if (!length)
			fputs("\\ufffd", stdout);
		else if (c[0] == '"' || c[0] == '\\')
			printf("\\%c", c[0]);
		else if (c[0] < ' ' || c[0] == 0x7f)
			printf("\\u%04x", c[0]);
		else if (c[0] == 0xc2 && c[1] < 0xa0)
			printf("\\u%04x", c[1]);
		else
			fwrite(text, 1, length, stdout);
		text += length ?: 1;
	}
	putchar('"');
}

static void begin_value(const char *key)
{
	if (depth)
		printf("%s\n%*s", level_is_empty ? "" : ",", 2 * depth, "");
	level_is_empty = false;
	if (key) {
		put_string(key);
		fputs(": ", stdout);
	}
}

static void open_level(const char *key, char opener, char closer)
{
	assert(depth < (int)ARRAY_SIZE(closers));
	begin_value(key);
	putchar(opener);
	closers[depth++] = closer;
	level_is_empty = true;
}

void json_object(const char *key)
{
	open_level(key, '{', '}');
}

void json_array(const char *key)
{
	open_level(key, '[', ']');
}

void json_end(void)
{
	assert(depth > 0);
	depth--;
	if (!level_is_empty)
		printf("\n%*s", 2 * depth, "");
	level_is_empty = false;
	putchar(closers[depth]);
	if (!depth)
		putchar('\n');
}

void json_string(const char *key, const char *value)
{
	begin_value(key);
	if (value)
		put_string(value);
	else
		fputs("null", stdout);
}

void json_integer(const char *key, int64_t value)
{
	begin_value(key);
	printf("%" PRId64, value);
}

void json_number(const char *key, double value)
{
	begin_value(key);
	if (isfinite(value))
		printf("%.10g", value);
	else
		fputs("null", stdout);
}

void json_bool(const char *key, bool value)
{
	begin_value(key);
	fputs(value ? "true" : "false", stdout);
}
