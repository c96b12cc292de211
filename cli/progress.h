/* SPDX-License-Identifier: MIT */
/* One line of progress on standard error, if that is a terminal. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

/*
 * Times are seconds of sound; a total of 0 is unknown and gives no bar.  Call it
 * as often as is convenient: it redraws at most ten times a second.
 */
void progress_show(const char *label, double done, double total);

/* Rubs the line out, if there is one. */
void progress_end(void);

/* The size of the terminal on fd, or 80 by 24. */
void terminal_size(int fd, int *columns, int *rows);

#endif
