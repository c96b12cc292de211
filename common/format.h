/* SPDX-License-Identifier: MIT */
/* Facts about sample formats that libdrender and drenderd must agree on. */
#ifndef COMMON_FORMAT_H
#define COMMON_FORMAT_H

#include <drender/drender.h>

/* 0 for a format that does not exist. */
size_t sample_bytes(enum drender_sample sample);

/* Returns -EINVAL, with the error text set, for what cannot be played. */
int format_check(const struct drender_format *format);

/* Fills in an all-zero map.  The format must have passed format_check(). */
void format_fill_map(struct drender_format *format);

#endif
