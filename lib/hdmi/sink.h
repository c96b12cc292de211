/* SPDX-License-Identifier: MIT */
/* What stands behind a struct drender_hdmi. */
#ifndef LIB_HDMI_SINK_H
#define LIB_HDMI_SINK_H

#include <drender/hdmi.h>

#include "common/util.h"

#define SAD_BYTES 3 /* a short audio descriptor */

struct sink {
	struct drender_hdmi public;
	unsigned int count;
	struct drender_hdmi_format formats[];
};

/* With room for as many descriptors as fit in bytes.  NULL: no memory. */
struct sink *sink_new(size_t bytes);
void sink_add_format(struct sink *sink, const uint8_t *raw);
/* From the two bytes of the manufacturer and the two of the product. */
void sink_set_product(struct sink *sink, const uint8_t *bytes);
void sink_set_name(struct sink *sink, const uint8_t *text, size_t length);

#endif
