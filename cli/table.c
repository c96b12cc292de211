// SPDX-License-Identifier: MIT
#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

#include "cli/command.h"
#include "cli/table.h"

#define MAX_COLUMNS 16
#define CELL_SIZE 512

struct table {
	size_t columns;
	bool right_aligned[MAX_COLUMNS];
	int widths[MAX_COLUMNS];
	size_t count;
	char **cells;
};

struct table *table_new(const char *headings)
{
	struct table *table = must_allocate(calloc(1, sizeof(*table)));

	table->columns = 1;
	for (const char *c = headings; *c; c++)
		table->columns += *c == '\t';
	assert(table->columns <= MAX_COLUMNS);

	for (size_t i = 0; i < table->columns; i++) {
		int length;

		table->right_aligned[i] = *headings == '>';
		headings += table->right_aligned[i];
		length = (int)strcspn(headings, "\t");
		table_cell(table, "%.*s", length, headings);
		headings += length + 1;
	}
	return table;
}

static int count_characters(const char *text)
{
	int count = 0;

	for (; *text; text++)
		count += (*text & 0xc0) != 0x80;
	return count;
}

void table_cell(struct table *table, const char *format, ...)
{
	int *width = &table->widths[table->count % table->columns];
	char text[CELL_SIZE], escaped[CELL_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	text_escape(escaped, sizeof(escaped), text);

	table->cells = must_allocate(
		reallocarray(table->cells, table->count + 1, sizeof(char *)));
	table->cells[table->count++] = must_allocate(strdup(escaped));
	*width = (int)max64(*width, count_characters(escaped));
}

void table_print(struct table *table)
{
	int spaces = 0; /* held back, so that no line ends with them */

	for (size_t i = 0; i < table->count; i++) {
		size_t column = i % table->columns;
		bool right = table->right_aligned[column];
		char *cell = table->cells[i];
		int padding = table->widths[column] - count_characters(cell);

		spaces += right ? padding : 0;
		if (*cell) {
			printf("%*s%s", spaces, "", cell);
			spaces = 0;
		}
		spaces += right ? 2 : padding + 2;
		if (column == table->columns - 1) {
			putchar('\n');
			spaces = 0;
		}
		free(cell);
	}
	free(table->cells);
	free(table);
}
