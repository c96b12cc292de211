// SPDX-License-Identifier: MIT
/* The summary of an EDID that a graphics driver leaves with the sound card. */
#include "common/error.h"
#include "common/file.h"
#include "lib/hdmi/sink.h"

#define NAME_AT 20
#define MAX_NAME_BYTES 16
#define VERSION_CEA_861D 2
#define VERSION_PARTIAL 31

int drender_hdmi_parse_eld(const struct drender_hdmi **hdmi, const void *data,
			   size_t size)
{
	const uint8_t *eld = data;
	size_t name_bytes, count, needed;
	struct sink *sink;

	*hdmi = NULL;
	if (size < NAME_AT)
		return failed(-EBADMSG,
			      "the ELD is truncated: %zu bytes of at least %d",
			      size, NAME_AT);
	if (eld[0] >> 3 != VERSION_CEA_861D && eld[0] >> 3 != VERSION_PARTIAL)
		return failed(-EBADMSG, "the ELD has unknown version %d",
			      eld[0] >> 3);
	name_bytes = eld[4] & 31;
	count = eld[5] >> 4;
	needed = NAME_AT + name_bytes + count * SAD_BYTES;
	if (name_bytes > MAX_NAME_BYTES)
		return failed(-EBADMSG,
			      "the ELD's monitor name is too long: %zu bytes",
			      name_bytes);
	if (needed > size)
		return failed(
			-EBADMSG,
			"the ELD is truncated: its %zu audio descriptors need %zu bytes, not %zu",
			count, needed, size);

	sink = sink_new(count * SAD_BYTES);
	if (!sink)
		return -ENOMEM;
	sink->public.flags = DRENDER_HDMI_FROM_ELD | DRENDER_HDMI_BASIC_AUDIO;
	sink->public.speakers = eld[7];
	if (eld[7])
		sink->public.flags |= DRENDER_HDMI_HAS_SPEAKERS;
	sink_set_product(sink, eld + 16);
	sink_set_name(sink, eld + NAME_AT, name_bytes);
	for (size_t i = 0; i < count; i++)
		sink_add_format(sink,
				eld + NAME_AT + name_bytes + i * SAD_BYTES);
	*hdmi = &sink->public;
	return 0;
}
