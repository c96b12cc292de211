/* SPDX-License-Identifier: MIT */
/* Text in columns that are as wide as their contents. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "common/util.h"

struct table;

/* Tabs separate the headings.  One that starts with '>' is aligned right. */
struct table *table_new(const char *headings);

/* Adds the next cell, row by row.  The text is escaped here. */
__printf(2, 3) void table_cell(struct table *table, const char *format, ...);

/* Writes the table to standard output and frees it. */
void table_print(struct table *table);

#endif
